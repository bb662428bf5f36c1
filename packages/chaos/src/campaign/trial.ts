// A trial is one run of a scenario: write its input files, run an installation on them, and check the evidence.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DeckSource, NO_OUTPUT, type RunOutput } from '@gecos/client';
import { hostInstallation } from '@gecos/client/node';
import {
  InstallationError,
  isExpectedError,
  messageOf,
  plainMount,
  type RunningInstallation,
  type ServiceTable,
  type Setup,
} from '@gecos/installation';
import { openOutFolder, withPathInErrors } from '@gecos/installation/node';
import { MediaError } from '@gecos/media';
import { diskFolder, makeFolders } from '@gecos/media/node';
import { type EmbeddedInstallation, startSimulation } from '@gecos/simulator';
import { type MachineEvent, readTrace } from '@gecos/trace';
import type { Evidence } from '../evidence.ts';
import { judge, type Violation } from '../judge.ts';
import { readMedia } from '../read-media.ts';
import { DECK_FILE, inputsOf } from '../scenario/inputs.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { inMemoryDialer, socketDialer } from './dialers.ts';
import { type ClientEvidence, playScenario } from './play-scenario.ts';

/**
 * A run that passes any of these limits is reported as a hang. Each is many times what a seed needs. The real-time
 * limit also ends a loop in which simulated time does not advance.
 */
const HANG_LIMITS = { simulatedHours: 6, realMinutes: 5, events: 500_000 };

export interface TrialOptions {
  services: ServiceTable;
  folder: string;
  interrupt: AbortSignal;
  /** Starts a cluster of real processes. If it is omitted, the run is embedded. */
  startCluster?: (setup: Setup, output: RunOutput) => RunningInstallation | Promise<RunningInstallation>;
  trace?: string;
}

export interface Trial {
  evidence: Evidence;
  violations: Violation[];
  machineSeconds: number;
}

export async function runTrial(scenario: Scenario, options: TrialOptions): Promise<Trial> {
  const { services, folder, interrupt, startCluster } = options;
  const hang = new AbortController();
  const giveUp = (limit: string): void => hang.abort(new InstallationError(`it hangs: not finished after ${limit}`));
  let events: MachineEvent[] = [];
  const observe = (event: MachineEvent): void => {
    if (events.push(event) === HANG_LIMITS.events) giveUp(`${HANG_LIMITS.events} events`);
  };
  const { setup: common, deck } = writeInputs(scenario, folder);
  const trace = options.trace ?? (startCluster && join(folder, 'trace.json'));
  const setup: Setup = { ...common, trace, ...(startCluster ? { ports: { telnet: 0 } } : { observe }) };

  let embedded: EmbeddedInstallation | undefined;
  const start = (): RunningInstallation | Promise<RunningInstallation> => {
    if (startCluster) return startCluster(setup, NO_OUTPUT);
    embedded = startSimulation(setup, { services, openFolder: () => openOutFolder(setup), reportError() {} });
    embedded.clock.after(HANG_LIMITS.simulatedHours * 3_600_000, () =>
      giveUp(`${HANG_LIMITS.simulatedHours} simulated hours`),
    );
    return embedded;
  };
  const collected: ClientEvidence = { calls: [], jobs: [], stopAt: 0 };
  const timer = setTimeout(() => giveUp(`${HANG_LIMITS.realMinutes} minutes`), HANG_LIMITS.realMinutes * 60_000);
  const { summary, error } = await hostInstallation({ setup, decks: [deck], start }, async (installation, tracker) => {
    const dialer = embedded ? inMemoryDialer(embedded) : await socketDialer(installation);
    const signal = AbortSignal.any([interrupt, hang.signal]);
    await playScenario(installation, tracker, { scenario, deck, dialer, output: NO_OUTPUT, signal }, collected);
  }).finally(() => clearTimeout(timer));
  interrupt.throwIfAborted();

  if (startCluster && trace && existsSync(trace)) events = readTrace(readFileSync(trace, 'utf8'));
  const failure = error === undefined ? undefined : describe(error);
  const evidence = { ...collected, jobs: [...summary.jobs, ...collected.jobs], events, ...mediaOf(setup, failure) };
  return { evidence, violations: judge(scenario, evidence), machineSeconds: summary.machineSeconds };
}

function writeInputs(scenario: Scenario, folder: string): { setup: Setup; deck: DeckSource } {
  const inputs = inputsOf(scenario);
  withPathInErrors(folder, () => {
    makeFolders(folder);
    for (const { name, content } of inputs) writeFileSync(join(folder, name), content);
  });
  const mounts = inputs.flatMap(({ name, mount }) => (mount ? plainMount(mount, join(folder, name)) : []));
  return {
    setup: { site: scenario.site, out: join(folder, 'out'), mounts, speed: 'max', fsync: false, faults: scenario.plan },
    deck: { name: DECK_FILE, read: () => [readFileSync(join(folder, DECK_FILE))] },
  };
}

function mediaOf({ out, site }: Setup, failure: string | undefined): Pick<Evidence, 'lines' | 'reels' | 'failure'> {
  try {
    return { ...readMedia(diskFolder(out), site), failure };
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    return { lines: {}, reels: {}, failure: failure ?? error.message };
  }
}

/** Returns the error's message. For a broken invariant, it adds the name of the function that threw. */
function describe(error: unknown): string {
  const place = error instanceof Error && !isExpectedError(error) && /^\s+at (\S+) \(/m.exec(error.stack ?? '')?.[1];
  return messageOf(error) + (place ? `, in ${place}` : '');
}
