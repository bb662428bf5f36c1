// One run of a user's shell command. When it ends, so does every process that it has started.

import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { systemCause } from '@gecos/installation/node';

const KEPT_CHARACTERS = 2000;
const KEPT_LINES = 10;
/** Later output is left out of the log, so that a command in a loop does not fill the disk. */
const MAX_LOGGED_CHARACTERS = 1_000_000;
/** A process that has escaped the kill may hold the pipe open, so the end is reported after this long anyway. */
const LAST_OUTPUT_MS = 1000;

/** A process that leaves its group, as a daemon does, is found by this variable. Each run adds its own id to the launcher's. */
const LAUNCHER_ID = randomUUID();
export const RUN_MARK = `GECOS_RUN_ID=${LAUNCHER_ID}`;

export const howEnded = (code: number | null, signal: string | null): string =>
  signal ? `was killed by ${signal}` : `ended with exit code ${code}`;

/** Signals a child that was started in a session of its own, and all that it has started there. */
export function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid !== undefined) signalIfAlive(-pid, signal);
}

function signalIfAlive(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {}
}

/** Returns the processes that have inherited this variable. Only Linux tells. */
function processesWith(variable: string): number[] {
  const pids = process.platform === 'linux' ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  return pids.map(Number).filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`).includes(variable);
    } catch {
      return false;
    }
  });
}

export class CommandProcess {
  readonly child: ChildProcess;
  /** Resolves when all its processes are gone, to words that follow "it", such as `ended with exit code 1`. */
  readonly ended: Promise<string>;
  private output = '';
  private unlogged = '';
  private logged = 0;

  /** `onLine` gets each line of its standard error and standard output. */
  constructor(command: string, env: NodeJS.ProcessEnv, onLine: (line: string) => void = () => {}) {
    const id = `${LAUNCHER_ID}-${randomUUID()}`;
    const child = spawn('/bin/sh', ['-c', `exec >&2; ${command}`], {
      env: { ...process.env, ...env, GECOS_RUN_ID: id },
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    this.child = child;
    child.stderr?.setEncoding('utf8').on('data', (text: string) => this.take(text, onLine));
    child.on('exit', () => {
      signalGroup(child, 'SIGKILL');
      for (const pid of processesWith(`GECOS_RUN_ID=${id}`)) signalIfAlive(pid, 'SIGKILL');
      setTimeout(() => child.stderr?.destroy(), LAST_OUTPUT_MS).unref();
    });
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(`could not be started: ${systemCause(error)}`));
      child.on('close', (code, signal) => resolve(howEnded(code, signal)));
    });
  }

  /** The last lines that it has written. They are the user's text, and may hold control characters. */
  get lastLines(): string[] {
    return this.output
      .split('\n')
      .filter((line) => line.trim())
      .slice(-KEPT_LINES);
  }

  /** Sends SIGKILL at once. Resolves when all its processes are gone. */
  async kill(): Promise<void> {
    if (this.child.exitCode === null && this.child.signalCode === null) signalGroup(this.child, 'SIGKILL');
    await this.ended;
  }

  private take(text: string, onLine: (line: string) => void): void {
    this.output = (this.output + text).slice(-KEPT_CHARACTERS);
    if (this.logged > MAX_LOGGED_CHARACTERS) return;
    this.logged += text.length;
    const lines = (this.unlogged + text).split('\n');
    this.unlogged = lines.pop() as string;
    for (const line of lines) onLine(line);
  }
}
