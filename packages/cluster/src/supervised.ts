// One child process, started again whenever it dies.

import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Signallable } from '@gecos/faults';
import { InstallationError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';

/** So many crashes in a row fail the installation. A life of STEADY_MS ends the row. */
const FATAL_CRASHES = 5;
const STEADY_MS = 30_000;
const FIRST_RESTART_MS = 50;
const LONGEST_RESTART_MS = 5000;

/** How long a child may take over SIGTERM. Its media are whole after SIGKILL too. */
const STOP_MS = 3000;

/** What a line of a child's log means to the launcher. */
export interface LogLineMeaning {
  isReady?: boolean;
  /** It would explain a death. */
  complaint?: string;
}

export interface ChildProgram {
  name: string;
  /** Why it cannot be started again, if it cannot. */
  irreplaceable?: string;
  /** Once it has run, it is started again however often it crashes. */
  isAwaited?: boolean;
  spawn(): ChildProcess;
  interpret(line: string): LogLineMeaning;
}

export interface SupervisorEvents {
  /** A process was started or has gone. */
  onProcessChange(): void;
  onReady(): void;
  onLine(name: string, line: string): void;
  onRestart(notice: string): void;
  onFailure(error: InstallationError): void;
}

/** Each child has a session of its own, so that Ctrl-C reaches the launcher alone and the stop is in order. */
export function spawnChild(command: readonly string[], env: NodeJS.ProcessEnv, { ipc = false } = {}): ChildProcess {
  const [file, ...args] = command;
  return spawn(file, args, {
    env: { ...process.env, ...env },
    detached: true,
    stdio: ipc ? ['ignore', 'ignore', 'pipe', 'ipc'] : ['ignore', 'ignore', 'pipe'],
  });
}

export class SupervisedProcess implements Signallable {
  readonly name: string;
  /** Resolves when it is ready for the first time. */
  readonly ready: Promise<void>;
  /** The id that it had when it was last ready. */
  readyPid: number | undefined;
  private readonly program: ChildProgram;
  private readonly events: SupervisorEvents;
  private announceReady = (): void => {};
  private child: ChildProcess | undefined;
  private gone: Promise<void> = Promise.resolve();
  private restartTimer: NodeJS.Timeout | undefined;
  private pauseTimer: NodeJS.Timeout | undefined;
  private isUp = false;
  /** What waits for it to be ready again. */
  private awaitingReady: (() => void)[] = [];
  /** How long an injected kill keeps it down. */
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
    const bornMs = performance.now();
    const child = this.program.spawn();
    let complaint: string | undefined;
    this.child = child;
    this.events.onProcessChange();
    createInterface({ input: child.stderr as Readable }).on('line', (line) => {
      this.events.onLine(this.name, line);
      const meaning = this.program.interpret(line);
      complaint = meaning.complaint ?? complaint;
      if (!meaning.isReady || this.isStopping) return;
      this.readyPid = child.pid;
      this.events.onReady();
      this.announceReady();
      this.isUp = true;
      for (const go of this.awaitingReady.splice(0)) go();
    });
    child.on('error', (error) => {
      complaint = `${child.spawnfile}: ${systemCause(error)}`;
    });
    this.gone = new Promise((resolve) => {
      child.on('close', (code, signal) => {
        this.child = undefined;
        this.isUp = false;
        this.events.onProcessChange();
        resolve();
        if (performance.now() - bornMs > STEADY_MS) this.crashes = 0;
        if (!this.isStopping) this.afterDeath(code, signal, complaint);
      });
    });
  }

  kill(downMs: number, over: () => void): void {
    this.whenUp((child) => {
      this.isUp = false;
      this.downMs = downMs;
      this.awaitingReady.push(over);
      child.kill('SIGKILL');
    });
  }

  pause(ms: number, over: () => void): void {
    this.whenUp((child) => {
      child.kill('SIGSTOP');
      this.pauseTimer = setTimeout(() => {
        child.kill('SIGCONT');
        over();
      }, ms);
    });
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.pauseTimer);
    clearTimeout(this.restartTimer);
    this.child?.kill('SIGTERM');
    this.child?.kill('SIGCONT');
    const timer = setTimeout(() => this.child?.kill('SIGKILL'), STOP_MS);
    await this.gone;
    clearTimeout(timer);
  }

  private whenUp(signal: (child: ChildProcess) => void): void {
    if (this.isStopping) return;
    if (this.isUp && this.child) signal(this.child);
    else this.awaitingReady.push(() => this.whenUp(signal));
  }

  private afterDeath(code: number | null, signal: NodeJS.Signals | null, complaint: string | undefined): void {
    // Someone else's kill says nothing against the program, however often it comes.
    const isCrash = code !== 0 && signal !== 'SIGKILL' && signal !== 'SIGTERM';
    const how = signal ? `was killed by ${signal}` : `ended with exit code ${code}`;
    const why = isCrash && complaint ? `: ${complaint}` : '';
    const { name, irreplaceable, isAwaited } = this.program;
    const fail = (message: string): void => this.events.onFailure(new InstallationError(message));

    if (isCrash && this.readyPid === undefined) fail(`${name} could not start${why || `: it ${how}`}`);
    else if (irreplaceable) fail(`${name} ${how}${why}; ${irreplaceable}`);
    else if (isCrash && ++this.crashes >= FATAL_CRASHES && !isAwaited)
      fail(`${name} failed ${FATAL_CRASHES} times in a row${why}`);
    else {
      if (!isCrash || this.crashes <= FATAL_CRASHES) this.events.onRestart(`${name} ${how}${why}; starting it again`);
      const waitMs = this.downMs + Math.min(FIRST_RESTART_MS * 2 ** (isCrash ? this.crashes : 0), LONGEST_RESTART_MS);
      this.downMs = 0;
      this.restartTimer = setTimeout(() => this.start(), waitMs);
    }
  }
}
