// The debugger. It is part of the deterministic machine, and each command is an input, so a replay of the journal comes
// back to the same stop with the same breakpoints and deposits. A stop is of the whole machine: no event runs until the
// next command lets it go on.

import { type Abort, type BatchJob, describeAbort, type Process } from '@gecos/executive';
import { MachineCode } from '@gecos/programs';
import type { DebugCommand, DebugReply } from '@gecos/protocol';
import { runCommand } from './commands.ts';
import { nameOf, sourceLine } from './source.ts';
import { Target } from './target.ts';

const QUIT: Abort = { code: 'X2', detail: 'quit in the debugger' };
const INTERRUPTED = 'interrupted';

/** The debugger forgets a deck once this many later ones have been submitted to it. */
const MAX_DECKS = 100;

/** What outlasts a checkpoint. */
export interface DebuggerState {
  /** For every deck, as under `gecos debug`. After `quit`, each program is aborted as it starts. */
  mode: 'off' | 'on' | 'quit';
  /** The decks whose programs stop even while the mode is `off`. */
  decks: string[];
  lastDeck?: string;
  /** The id of the last command, and the reply to it. */
  id?: string;
  reply: DebugReply;
}

export class Debugger {
  state: DebuggerState = { mode: 'off', decks: [], reply: { lines: [], hasResumed: false } };
  private readonly clock: { isStopped: boolean };
  private readonly abort: (process: Process, abort: Abort) => void;
  private targets: Target[] = [];
  /** The stops that the user has yet to leave. One event can stop several programs, which are shown in turn. */
  private stops: { target: Target; lines: string[] }[] = [];
  /** The program of the last stop. */
  private current: Target | undefined;
  private readonly jobsQuit = new WeakSet<BatchJob>();
  /** True while the installation pauses. A stop would hold that up, so it is put off until the next start. */
  private isPutOff = false;

  constructor(clock: { isStopped: boolean }, abort: (process: Process, abort: Abort) => void) {
    this.clock = clock;
    this.abort = abort;
  }

  /** Why and where the machine is stopped, if it is. */
  get stop(): string[] | undefined {
    return this.stops.at(0)?.lines;
  }

  /** The program at which the machine is stopped, if it is. */
  get stopped(): Target | undefined {
    return this.stops.at(0)?.target;
  }

  /** During a stop: the reason to refuse a client's command that needs the machine to run. */
  get refusal(): string | undefined {
    const job = this.stopped?.job.snumb;
    return job && `the debugger has stopped the machine in job ${job}; let that job continue, or quit it`;
  }

  /** The program that commands apply to. */
  get shown(): Target | undefined {
    return this.stopped ?? this.targets.find((it) => it === this.current) ?? this.targets.at(0);
  }

  find(id: string): Target | undefined {
    return [this.stopped, ...this.targets].find((it) => it?.id === id);
  }

  /** Called at each start by a new launcher. A deck stays in the debugger only if a person is there to go on with it. */
  begin({ debug, attended }: { debug?: boolean; attended: boolean }): void {
    this.isPutOff = false;
    if (this.state.mode !== 'off' || !attended) this.detach();
    this.state.mode = debug ? 'on' : 'off';
  }

  /** Called before a program's first turn, and again before its wrap-up routine's. */
  attach(process: Process): void {
    const { code } = process;
    const { mode, decks } = this.state;
    if (!(code instanceof MachineCode) || process.isEnding) return;
    const job = process.program.job as BatchJob;
    if (mode === 'quit' || this.jobsQuit.has(job)) return void this.abort(process, QUIT);
    const earlier = this.targets.find((it) => it.process === process);
    if (earlier) return void earlier.step(0, false, 'the wrap-up routine is at its first instruction');
    if (mode === 'off' && !decks.includes(job.deck.id)) return;
    const target: Target = new Target(process, code, (reasons) => this.stopAt(target, reasons));
    target.step(0, false, `job ${job.snumb}, activity ${job.activity + 1}, is at its first instruction`);
    this.targets.push(target);
  }

  /** Lets every program run on without the debugger. */
  detach(): void {
    if (this.state.mode === 'on') this.state.mode = 'off';
    this.state.decks = [];
    this.release(() => true);
  }

  /** Lets the installation pause. A program that is stopped runs no further, and stops again at the next start. */
  putOff(): void {
    if (this.state.mode !== 'off') return void this.detach();
    this.isPutOff = true;
    for (const { target } of this.stops.splice(0)) target.step(0, false, 'the installation has been started again');
    this.clock.isStopped = false;
    for (const target of this.targets) target.giveUpSlice();
  }

  /** Called when a unit's words have been stored, before IOS has the interrupt. */
  afterTransfer(unit: string): void {
    for (const target of this.targets) {
      const changes = target.changes(() => {
        const entry = target.process.program
          .entriesInUse()
          .find((it) => it.sct.unit.name === unit && it.state === 'in-transmission');
        if (entry?.sequence === undefined) return `stored by a read from ${unit}`;
        const request = sourceLine(target.object, target.cpu.memory, entry.sequence - 1);
        return `stored by a read of file ${target.fileCodeOf(entry.sequence, entry)} from ${unit}, requested at ${request}`;
      });
      if (changes.length > 0) this.stopAt(target, changes);
    }
  }

  afterEvent(): void {
    for (const target of this.targets) {
      const { process, job } = target;
      target.noteRequests();
      const isOver = job.process !== process;
      const reasons = isOver ? [] : target.changes(() => 'stored by the supervisor');
      if (process.abort && !target.abortsShown.has(process.abort)) {
        target.abortsShown.add(process.abort);
        reasons.push(...abortLines(target, process.abort));
      }
      if (reasons.length > 0) this.stopAt(target, reasons);
      if (isOver) this.targets = this.targets.filter((it) => it !== target);
    }
  }

  obey({ id, action }: DebugCommand): void {
    if (id === this.state.id) return;
    const before = this.stops.at(0);
    let lines: string[] = [];
    if (action === 'detach') this.runOn();
    else if (action === 'pause') this.pause();
    else if (action === 'quit') this.quit();
    else if ('deck' in action) this.addDeck(action.deck);
    else lines = this.command(action.line);
    Object.assign(this.state, { id, reply: { lines, hasResumed: !before || this.stops.at(0) !== before } });
  }

  private addDeck(deck: string): void {
    this.state.decks = [...this.state.decks, deck].slice(-MAX_DECKS);
    this.state.lastDeck = deck;
  }

  private command(line: string): string[] {
    const { shown } = this;
    if (!shown) return ['no program is in the debugger'];
    const outcome = runCommand(shown, line, this.clock.isStopped);
    if (outcome === 'resume') this.leave(this.stops.slice(1));
    else if (outcome === 'quit') this.quit();
    else return outcome;
    return [];
  }

  /** Leaves every stop but these. The machine goes on if there is none. */
  private leave(kept: Debugger['stops']): void {
    this.stops = kept;
    if (kept.length > 0) return;
    this.clock.isStopped = false;
    for (const target of this.targets) target.resume();
  }

  /** Takes the programs of these jobs out of the debugger. */
  private release(isReleased: (job: BatchJob) => boolean): void {
    const released = this.targets.filter(({ job }) => isReleased(job));
    this.targets = this.targets.filter(({ job }) => !isReleased(job));
    for (const target of released) {
      target.detach();
      target.resume();
    }
    this.leave(this.stops.filter(({ target }) => !isReleased(target.job)));
  }

  private runOn(): void {
    if (this.state.mode !== 'off') return void this.detach();
    const deck = this.shown?.job.deck.id;
    this.state.decks = this.state.decks.filter((it) => it !== deck);
    this.release((job) => job.deck.id === deck);
  }

  private quit(): void {
    const { state, shown } = this;
    if (state.mode === 'on') state.mode = 'quit';
    if (shown) this.jobsQuit.add(shown.job);
    const isQuit = (job: BatchJob): boolean => state.mode === 'quit' || this.jobsQuit.has(job);
    for (const { job, process } of this.targets) if (isQuit(job)) this.abort(process, QUIT);
    this.release(isQuit);
  }

  /** Stops at the next instruction of any program, or at once if all of them wait. */
  private pause(): void {
    if (this.clock.isStopped) return;
    const live = this.targets.filter(({ process }) => !process.isEnding);
    const running = live.filter(({ process }) => !process.program.waiting && !process.isInMasterMode);
    const choices = running.length > 0 ? running : live;
    const target = choices.find((it) => it === this.current) ?? choices.at(0);
    if (!target) return;
    if (running.length === 0) this.stopAt(target, ['interrupted while the program waits']);
    for (const it of running) it.step(0, false, INTERRUPTED);
  }

  private stopAt(target: Target, reasons: string[]): void {
    if (this.isPutOff) return void target.step(0, false, reasons.join('; '));
    const { object, cpu, job, process } = target;
    const { isSwapped, isInCall } = process.program;
    const isSwitch = this.current !== undefined && this.current.job !== job && !reasons[0]?.startsWith('job ');
    const place = isSwapped ? `${nameOf(object, cpu.ic)}, swapped out` : sourceLine(object, cpu.memory, cpu.ic);
    const lines = [
      ...(isSwitch ? [`in job ${job.snumb}`] : []),
      ...reasons,
      `at ${place}${isInCall ? ', in a courtesy call' : ''}`,
    ];
    for (const it of reasons.includes(INTERRUPTED) ? this.targets : [target]) it.cancelStep();
    target.registersAtStops = [...target.registersAtStops.slice(-1), cpu.registers];
    this.current = target;
    this.stops.push({ target, lines });
    this.clock.isStopped = true;
  }
}

function abortLines({ object, cpu, process }: Target, abort: Abort): string[] {
  const { sequence } = abort;
  if (sequence === undefined || process.program.isSwapped) return [describeAbort(abort)];
  return [describeAbort(abort), `requested at ${sourceLine(object, cpu.memory, sequence - 1)}`];
}
