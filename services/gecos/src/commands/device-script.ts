// The body of `gecos device`: reads a script, runs it, and reports the result.

import { dirname } from 'node:path';
import {
  ExpectationError,
  NO_RESTART,
  readScript,
  ScriptError,
  SilenceError,
  type StepReport,
  timeText,
} from '@gecos/device-test';
import { Exit, UsageError, unlessAborted } from '@gecos/installation';
import { printable } from '@gecos/media';
import type { Site } from '@gecos/site';
import { readTextFile } from '../inputs/text-file.ts';
import { plainAnswer } from '../library/plain-answer.ts';
import { type DeviceTest, type DeviceTestOptions, setUpDeviceTest } from '../services/device-under-test.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

type Request = Pick<DeviceTestOptions, 'site' | 'mounts' | 'out' | 'server'>;
type Script = ReturnType<typeof readScript>;

const EXITS = { passed: Exit.normal, failed: Exit.jobFailed, silent: Exit.installationFailed };

interface Verdict {
  outcome: keyof typeof EXITS;
  message?: string;
}

function scriptAt(path: string, site: Site, noRestart: string | undefined): Script {
  try {
    return readScript(readTextFile(path, 'a device script'), path, site, noRestart);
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
  site: Site,
  report: (step: StepReport) => void,
): Promise<Verdict> {
  let hint = `; is a ${script.unit.type} service of site ${site.name} on that server?`;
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

/** Returns the exit code. */
export async function runScript(path: string, request: Request, terminal: UserTerminal): Promise<number> {
  const script = scriptAt(path, request.site, request.server && NO_RESTART);
  const { name: unit, type } = script.unit;
  const signal = catchInterrupts();
  const notice = (message: string): void => terminal.notice(message);
  const test = await setUpDeviceTest({ ...request, heading: script, base: dirname(path), signal, notice });

  const steps: object[] = [];
  const report = (step: StepReport): void => {
    const { line, text, answer } = step;
    if (terminal.mode.json) steps.push({ line, text, answer: answer && plainAnswer(type, answer) });
    else if (terminal.wantsPaper) void terminal.result(transcriptOf(step));
  };
  let verdict: Verdict;
  try {
    verdict = await test.harness.drive(unlessAborted(verdictOn(script, test, request.site, report), signal));
  } finally {
    test.close();
  }

  const { at } = test.driver;
  if (terminal.mode.json) {
    await terminal.result(`${JSON.stringify({ script: path, unit, ...verdict, machineSeconds: at / 1e6, steps })}\n`);
  } else if (terminal.wantsPaper) {
    // The write may be empty, but awaiting it still flushes the transcript.
    await terminal.result(verdict.message ? '' : `${unit} passed, in ${timeText(at)} of machine time\n`);
  }
  if (verdict.message) terminal.error(`gecos: ${verdict.message}`);
  return EXITS[verdict.outcome];
}
