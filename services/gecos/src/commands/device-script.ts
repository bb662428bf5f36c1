// The body of `gecos device`: reads the scripts, runs each on a fresh device, and reports the results.

import { dirname, join, parse } from 'node:path';
import { ExpectationError, readScript, ScriptError, SilenceError, type StepReport, timeText } from '@gecos/device-test';
import { counted } from '@gecos/ge600';
import { Exit, InterruptedError, messageOf, UsageError, unlessAborted } from '@gecos/installation';
import { printable } from '@gecos/media';
import { readTextFile } from '../inputs/text-file.ts';
import { plainAnswer } from '../library/plain-answer.ts';
import { type JunitCase, openJunit } from '../reports/junit.ts';
import {
  type DeviceTest,
  type DeviceTestOptions,
  obstaclesOf,
  setUpDeviceTest,
} from '../services/device-under-test.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

type Request = Pick<DeviceTestOptions, 'site' | 'mounts' | 'out' | 'server' | 'command'> & { junit?: string };
type Script = ReturnType<typeof readScript>;

const EXITS = { passed: Exit.normal, failed: Exit.jobFailed, silent: Exit.installationFailed };

interface Verdict {
  outcome: keyof typeof EXITS;
  message?: string;
}

function scriptAt(path: string, request: Request): Script {
  try {
    return readScript(readTextFile(path, 'a device script'), path, request.site, obstaclesOf(request));
  } catch (error) {
    throw error instanceof ScriptError ? new UsageError(error.message) : error;
  }
}

function transcriptOf({ line, text, notes }: StepReport): string {
  const lines = [`${String(line).padStart(4)}  ${text}`, ...notes.map((note) => `        ${note}`)];
  return `${lines.map(printable).join('\n')}\n`;
}

async function verdictOn(
  script: Script,
  { runner }: DeviceTest,
  { site, server }: Request,
  report: (step: StepReport) => void,
): Promise<Verdict> {
  let hint = server ? `; is a ${script.unit.type} service of site ${site.name} on that server?` : '';
  try {
    await runner.boot();
    hint = '';
    await runner.run(script, report);
    return { outcome: 'passed' };
  } catch (error) {
    if (error instanceof ExpectationError) return { outcome: 'failed', message: error.message };
    if (error instanceof SilenceError) return { outcome: 'silent', message: error.message + hint };
    throw error;
  }
}

/** Runs one script, and prints its transcript or its line of JSON. */
async function runScript(
  script: Script,
  request: Request,
  terminal: UserTerminal,
  signal: AbortSignal,
): Promise<Verdict & { output: string }> {
  const { name: unit, type } = script.unit;
  const notice = (message: string): void => terminal.notice(message);
  const test = await setUpDeviceTest({ ...request, heading: script, base: dirname(script.name), signal, notice });

  const steps: object[] = [];
  let output = '';
  let skips = 0;
  const report = (step: StepReport): void => {
    const { line, text, answer, skipped } = step;
    if (skipped) skips++;
    if (request.junit !== undefined) output += transcriptOf(step);
    if (terminal.mode.json) steps.push({ line, text, answer: answer && plainAnswer(type, answer), skipped });
    else if (terminal.wantsPaper) void terminal.result(transcriptOf(step));
  };
  let verdict: Verdict;
  try {
    verdict = await test.harness.drive(unlessAborted(verdictOn(script, test, request, report), signal));
  } finally {
    await test.close();
  }

  const { at } = test.driver;
  if (terminal.mode.json) {
    const result = { script: script.name, unit, ...verdict, machineSeconds: at / 1e6, steps };
    await terminal.result(`${JSON.stringify(result)}\n`);
  } else if (terminal.wantsPaper) {
    // The write may be empty, but awaiting it still flushes the transcript.
    await terminal.result(verdict.message ? '' : `${unit} passed, in ${timeText(at)} of machine time\n`);
  }
  if (skips > 0) {
    const skipped = counted(skips, 'statement');
    notice(`${script.name}: skipped ${skipped} that --nats cannot run; --command runs them all`);
  }
  if (verdict.message) terminal.error(`gecos: ${verdict.message}`);
  return { ...verdict, output };
}

/** Gives each of several scripts a folder under `out`, so that none finds the reels or the discs of another. */
function foldersOf(paths: readonly string[], { out, server }: Request): (string | undefined)[] {
  if (out === undefined || server || paths.length === 1) return paths.map(() => out);
  const taken = new Set(['.', '..']);
  return paths.map((path) => {
    const stem = parse(path).name;
    let name = stem;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem}-${number}`;
    taken.add(name.toLowerCase());
    return join(out, name);
  });
}

/** Returns the highest exit code of the scripts. A mistake in any of them throws before the first runs. */
export async function runScripts(paths: readonly string[], request: Request, terminal: UserTerminal): Promise<number> {
  const writeJunit = request.junit === undefined ? undefined : openJunit(request.junit);
  const cases = paths.map((name): JunitCase => ({ name, outcome: 'skipped', message: 'it was not run' }));
  const show = async (text: string): Promise<void> => {
    if (paths.length > 1 && terminal.wantsPaper) await terminal.result(text);
  };
  let current = 0;
  try {
    const scripts = paths.map((path, index) => {
      current = index;
      return scriptAt(path, request);
    });
    const signal = catchInterrupts();
    let exitCode: number = Exit.normal;
    for (const [index, out] of foldersOf(paths, request).entries()) {
      current = index;
      const name = paths[index];
      await show(`${printable(name)}\n`);
      const startMs = performance.now();
      const { outcome, message, output } = await runScript(scripts[index], { ...request, out }, terminal, signal);
      const seconds = (performance.now() - startMs) / 1000;
      cases[index] = { name, outcome: outcome === 'passed' ? outcome : 'failed', message, output, seconds };
      exitCode = Math.max(exitCode, EXITS[outcome]);
      await show('\n');
    }
    const failed = cases.filter((it) => it.outcome === 'failed').map(({ name }) => printable(name));
    const names = failed.length > 0 ? `; failed: ${failed.join(', ')}` : '';
    await show(`${paths.length - failed.length} of ${paths.length} scripts passed${names}\n`);
    return exitCode;
  } catch (error) {
    if (!(error instanceof InterruptedError))
      cases[current] = { name: paths[current], outcome: 'failed', message: messageOf(error) };
    throw error;
  } finally {
    writeJunit?.([{ name: 'gecos device', cases }]);
  }
}
