// Tries every rule on a device, several at a time, each with a process and a folder of its own.

import { setMaxListeners } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { startReaper } from '@gecos/cluster';
import type { DeviceType } from '@gecos/devices';
import { type StartService, UsageError } from '@gecos/installation';
import { temporaryFolder } from '@gecos/installation/node';
import { makeSite, unitsOf } from '@gecos/site';
import { Attempts, type Verdict } from './attempts.ts';
import { commandLauncher } from './link/command-launcher.ts';
import type { Launcher } from './link/launcher.ts';
import { Patience } from './link/patience.ts';
import { serviceLauncher } from './link/service-launcher.ts';
import { judgeRandomSequences, RANDOM_RULE } from './random-rule.ts';
import type { RuleResult, VerifyResult } from './result.ts';
import { connectRules } from './rules/connects.ts';
import { actionRules, epochRules } from './rules/control.ts';
import { crashRules } from './rules/crashes.ts';
import { armingRules, faultRules } from './rules/faults.ts';
import { FIRST_RULES, messageRules, ONE_REPLY_RULE } from './rules/messages.ts';
import { SPECIAL_RULES } from './rules/specials.ts';
import type { Rule } from './trial/profile.ts';
import { PROFILES } from './types/index.ts';

export const VERIFY_DEFAULTS = { seed: 1, sequences: 3, timeoutSeconds: 10, workers: 4 };
export const VERIFY_LIMITS = { sequences: 10_000, timeoutSeconds: 600, workers: 64 };

export interface VerifyOptions extends Partial<typeof VERIFY_DEFAULTS> {
  type: DeviceType;
  /** The shell command that starts the device. */
  command: string;
  /** Our own service of that type, which random sequences are played beside. */
  model: StartService;
  /** Only the rules whose names hold one of these texts are tried, and the first two. */
  rules?: readonly string[];
  /** Called for each rule, in the order of the list. */
  onRule?(result: RuleResult): void;
  signal?: AbortSignal;
}

const SITE = makeSite();

const unitNames = (type: DeviceType): string[] => unitsOf(SITE, type).map(({ name }) => name);

/** The plainest rules come first, so that the first failure of a device is the one that says most. */
function laterRules(type: DeviceType): Rule[] {
  const profile = PROFILES[type];
  return [
    ONE_REPLY_RULE,
    ...connectRules(profile),
    ...messageRules(profile),
    ...epochRules(profile),
    ...actionRules(profile, unitNames(type)),
    ...SPECIAL_RULES,
    ...crashRules(profile, unitNames(type)),
    ...profile.rules,
    ...faultRules(profile),
    ...armingRules(profile, unitNames(type)),
  ];
}

/** With `wanted`, it returns only the names that hold one of those texts, and refuses a text that none holds. */
export function ruleNames(type: DeviceType, wanted: readonly string[] = []): string[] {
  const names = [...[...FIRST_RULES, ...laterRules(type)].map(({ name }) => name), RANDOM_RULE];
  const holds = (name: string, text: string): boolean => name.toLowerCase().includes(text.toLowerCase());
  const stray = wanted.find((text) => !names.some((name) => holds(name, text)));
  if (stray !== undefined)
    throw new UsageError(
      `no rule for a ${type} has '${stray}' in its name; \`gecos verify ${type} --list\` lists them`,
    );
  return names.filter((name) => wanted.length === 0 || wanted.some((text) => holds(name, text)));
}

interface Task {
  name: string;
  judge(): Promise<Verdict>;
}

const secondsSince = (startMs: number): number => Math.round(performance.now() - startMs) / 1000;

async function resultOf({ name, judge }: Task): Promise<RuleResult> {
  const startMs = performance.now();
  return { name, ...(await judge()), seconds: secondsSince(startMs) };
}

/** Reports the results in the order of the tasks. It settles only when no task is running. */
async function runTogether(tasks: Task[], workers: number, report: (result: RuleResult) => void): Promise<void> {
  const results = new Map<number, RuleResult>();
  const waiting = [...tasks.entries()];
  let reported = 0;
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      results.set(next[0], await resultOf(next[1]));
      for (let due = results.get(reported); due; due = results.get(++reported)) report(due);
    }
  };
  for (const end of await Promise.allSettled(Array.from({ length: workers }, work)))
    if (end.status === 'rejected') throw end.reason;
}

export async function verify(options: VerifyOptions): Promise<VerifyResult> {
  const { type, command } = options;
  const { seed = VERIFY_DEFAULTS.seed, sequences = VERIFY_DEFAULTS.sequences } = options;
  const { timeoutSeconds = VERIFY_DEFAULTS.timeoutSeconds, workers = VERIFY_DEFAULTS.workers } = options;
  const wanted = ruleNames(type, options.rules);

  const startMs = performance.now();
  const signal = AbortSignal.any(options.signal ? [options.signal] : []);
  setMaxListeners(0, signal);
  const units = unitNames(type);
  const root = temporaryFolder('gecos-verify-');
  const reaper = startReaper([root]);
  const attemptsOf = (launch: Launcher, name: string): Attempts => {
    const patience = { start: new Patience(1000 * timeoutSeconds), reply: new Patience(1000 * timeoutSeconds) };
    return new Attempts({ type, units, launch, patience, signal }, join(root, name));
  };
  const device = attemptsOf(commandLauncher({ command, site: SITE.name, units, reaper }), 'device');
  const taskOf = ({ name, check }: Rule): Task => ({ name, judge: () => device.judge(check) });
  const model = attemptsOf(serviceLauncher(options.model, SITE), 'model');
  const random = { profile: PROFILES[type], device, model, seed, sequences };
  const tasks = [
    ...laterRules(type).map(taskOf),
    { name: RANDOM_RULE, judge: () => judgeRandomSequences(random) },
  ].filter(({ name }) => wanted.includes(name));

  const rules: RuleResult[] = [];
  const report = (result: RuleResult): void => {
    rules.push(result);
    options.onRule?.(result);
  };
  try {
    const untried = [...FIRST_RULES.map(taskOf), ...tasks];
    const failure = (): RuleResult | undefined => rules.find((it) => it.outcome === 'failed');
    while (rules.length < FIRST_RULES.length && !failure()) report(await resultOf(untried.shift() as Task));
    const obstacle = failure();
    if (!obstacle) await runTogether(untried, workers, report);
    else
      for (const { name } of untried)
        report({ name, outcome: 'failed', message: `not tried: ${obstacle.got}`, seconds: 0 });
    return { outcome: failure() ? 'failed' : 'passed', type, seconds: secondsSince(startMs), rules };
  } finally {
    await reaper.dismiss();
    rmSync(root, { recursive: true, force: true });
  }
}
