// Supervises one child process, and restarts it whenever it exits.

import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Signallable } from '@gecos/faults';
import { InstallationError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { howEnded, signalGroup } from './command-process.ts';

/** This many crashes in a row fail the installation. The count resets when a process has run for STEADY_MS. */
const FATAL_CRASHES = 5;
const STEADY_MS = 30_000;
const FIRST_RESTART_MS = 50;
const LONGEST_RESTART_MS = 5000;

/** How long a child has to exit after SIGTERM before it gets SIGKILL, which also leaves its media intact. */
const STOP_MS = 3000;

/** What a line of a child's log means to the launcher. */
export interface LogLineMeaning {
  isReady?: boolean;
  /** An error message, which is reported as the cause if the child then exits. */
  errorText?: string;
}

interface ChildEvents {
  onReady(): void;
  onLine(line: string): void;
}

interface StartedChild {
  child: ChildProcess;
  /** Returns undefined if the child's end was no crash, and otherwise its cause, which may be empty. */
  crashOf(signal: NodeJS.Signals | null, code: number | null): string | undefined;
}

export interface ChildProgram {
  name: string;
  /** If this is true, the program is restarted however often it crashes, provided that it has been ready once. */
  alwaysRestart?: boolean;
  spawn(events: ChildEvents): StartedChild;
}

export interface SupervisorEvents {
  /** Called when a process has started or exited. */
  onProcessChange(): void;
  onReady(): void;
  onLine(name: string, line: string): void;
  onRestart(notice: string): void;
  onFailure(error: InstallationError): void;
}

/**
 * Starts a child in its own session, so that Ctrl-C reaches only the launcher, which then stops the children in order.
 */
export function spawnChild(
  [file, ...args]: readonly string[],
  options: { env: NodeJS.ProcessEnv; ipc?: boolean; interpret(line: string): LogLineMeaning },
  events: ChildEvents,
): StartedChild {
  const child = spawn(file, args, {
    env: { ...process.env, ...options.env },
    detached: true,
    stdio: options.ipc ? ['ignore', 'ignore', 'pipe', 'ipc'] : ['ignore', 'ignore', 'pipe'],
  });
  let errorText = '';
  createInterface({ input: child.stderr as Readable }).on('line', (line) => {
    events.onLine(line);
    const meaning = options.interpret(line);
    errorText = meaning.errorText ?? errorText;
    if (meaning.isReady) events.onReady();
  });
  child.on('error', (error) => {
    errorText = `${child.spawnfile}: ${systemCause(error)}`;
  });
  // Being killed from outside does not count as a crash, however often it happens.
  const isCrash = (signal: string | null, code: number | null): boolean =>
    code !== 0 && signal !== 'SIGKILL' && signal !== 'SIGTERM';
  return { child, crashOf: (signal, code) => (isCrash(signal, code) ? errorText : undefined) };
}

export class SupervisedProcess implements Signallable {
  readonly name: string;
  /** Resolves when the child is ready for the first time. */
  readonly ready: Promise<void>;
  /** The process id that the child had when it was last ready. */
  readyPid: number | undefined;
  private readonly program: ChildProgram;
  private readonly events: SupervisorEvents;
  private announceReady = (): void => {};
  private child: ChildProcess | undefined;
  private gone: Promise<void> = Promise.resolve();
  private restartTimer: NodeJS.Timeout | undefined;
  private pauseTimer: NodeJS.Timeout | undefined;
  private isUp = false;
  /** Callbacks to run the next time that the child is ready. */
  private awaitingReady: (() => void)[] = [];
  /** The extra delay before the next restart, set by an injected kill. */
  private downMs = 0;
  private crashes = 0;
  private isStopping = false;

  constructor(program: ChildProgram, events: SupervisorEvents) {
    this.name = program.name;
    this.program = program;
    this.events = events;
    this.ready = new Promise((resolve) => {
      this.announceReady = resolve;
    });
  }

  get livePid(): number | undefined {
    return this.child?.pid;
  }

  start(): void {
    const startedMs = performance.now();
    const { child, crashOf } = this.program.spawn({
      onLine: (line) => this.events.onLine(this.name, line),
      onReady: () => {
        if (this.isStopping) return;
        this.readyPid = child.pid;
        this.events.onReady();
        this.announceReady();
        this.isUp = true;
        for (const go of this.awaitingReady.splice(0)) go();
      },
    });
    this.child = child;
    this.events.onProcessChange();
    this.gone = new Promise((resolve) => {
      child.on('close', (code, signal) => {
        this.child = undefined;
        this.isUp = false;
        this.events.onProcessChange();
        resolve();
        if (performance.now() - startedMs > STEADY_MS) this.crashes = 0;
        if (!this.isStopping) this.afterExit(code, signal, crashOf(signal, code));
      });
    });
  }

  kill(downMs: number, onRecovered: () => void): void {
    this.whenUp((child) => {
      this.isUp = false;
      this.downMs = downMs;
      this.awaitingReady.push(onRecovered);
      signalGroup(child, 'SIGKILL');
    });
  }

  pause(ms: number, onRecovered: () => void): void {
    this.whenUp((child) => {
      signalGroup(child, 'SIGSTOP');
      this.pauseTimer = setTimeout(() => {
        signalGroup(child, 'SIGCONT');
        onRecovered();
      }, ms);
    });
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.pauseTimer);
    clearTimeout(this.restartTimer);
    const signal = (name: NodeJS.Signals): void => this.child && signalGroup(this.child, name);
    signal('SIGTERM');
    signal('SIGCONT');
    const timer = setTimeout(() => signal('SIGKILL'), STOP_MS);
    await this.gone;
    clearTimeout(timer);
  }

  private whenUp(signal: (child: ChildProcess) => void): void {
    if (this.isStopping) return;
    if (this.isUp && this.child) signal(this.child);
    else this.awaitingReady.push(() => this.whenUp(signal));
  }

  private afterExit(code: number | null, signal: NodeJS.Signals | null, crash: string | undefined): void {
    const isCrash = crash !== undefined;
    const how = howEnded(code, signal);
    const why = crash ? `: ${crash}` : '';
    const { name, alwaysRestart } = this.program;
    const fail = (message: string): void => this.events.onFailure(new InstallationError(message));

    if (isCrash && this.readyPid === undefined) fail(`${name} could not start${why || `: it ${how}`}`);
    else if (isCrash && ++this.crashes >= FATAL_CRASHES && !alwaysRestart)
      fail(`${name} failed ${FATAL_CRASHES} times in a row${why}`);
    else {
      if (!isCrash || this.crashes <= FATAL_CRASHES) this.events.onRestart(`${name} ${how}${why}; starting it again`);
      const waitMs = this.downMs + Math.min(FIRST_RESTART_MS * 2 ** (isCrash ? this.crashes : 0), LONGEST_RESTART_MS);
      this.downMs = 0;
      this.restartTimer = setTimeout(() => this.start(), waitMs);
    }
  }
}
