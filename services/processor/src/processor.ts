// Runs the machine in this process: boots it or replays its journal, journals its inputs, and takes checkpoints.

import type { Cancel, ServiceContext } from '@gecos/bus';
import type { Executive } from '@gecos/executive';
import { CORE_BLOCK_WORDS, Words } from '@gecos/ge600';
import { type Checkpoint, type EndedDeck, hasProcessorFiles, isUnfinished, ProcessorFiles } from '@gecos/journal';
import { type Folder, ifPossible } from '@gecos/media';
import type { ProgramLibrary, SystemPrograms } from '@gecos/programs';
import { type InstallationReport, type News, newsTopic } from '@gecos/protocol';
import { descriptionOf } from '@gecos/site';
import type { Input, RunOptions } from './machine/inputs.ts';
import { Machine, type MachineHost, type MachineState, type SavedMachine } from './machine/machine.ts';
import { UnitLink } from './machine/unit-link.ts';
import { CHECKPOINT_BYTES, CheckpointTimer } from './restart/checkpoint-timer.ts';
import { JournalWriter } from './restart/journal-writer.ts';
import { replay } from './restart/replay.ts';
import { chooseStart, type StartMode, whyJournalIsShort } from './restart/start-choice.ts';
import { workToTakeOver } from './restart/take-over.ts';
import { callRoll, type Presence } from './roll-call.ts';
import { UnitListener } from './unit-listener.ts';

/** An unattended run must end, so it waits only this long for room for its journal. */
const LONGEST_BLOCKED_MS = 30_000;

/** A stop waits only for a disk that has been full for less than this. */
const LONGEST_BLOCKED_STOP_MS = 5000;

/** What clients are told of each state of the machine. */
const REPORTED: Record<MachineState, InstallationReport['state']> = {
  booting: 'booting',
  running: 'running',
  pausing: 'stopping',
  paused: 'stopped',
  stopping: 'stopping',
  stopped: 'stopped',
  failed: 'failed',
};

export interface MachineOptions extends RunOptions {
  library?: ProgramLibrary;
  folder: Folder;
  /** True to keep a journal. One is also kept if the folder holds work that must be set aside. */
  journal?: boolean;
  /** What to do with the work that the folder holds. The default is `anew`. */
  start?: StartMode;
  /** Identifies this build of gecos. A journal is replayed only by the build that wrote it. */
  build?: string;
  /** Identifies this boot of the host, where that can be known. Writes that were not synced may not outlast it. */
  hostBoot?: string;
  /** Kept in the checkpoint, for the next launcher. */
  setup?: unknown;
  /** The length of journal at which a checkpoint is due, if not the usual one. */
  checkpointBytes?: number;
}

/** What the processor tells the code around it. */
export interface ProcessorHooks extends Pick<MachineHost, 'events' | 'onAnswer'> {
  /** Called before the machine takes up work in this process, and again if a cold boot replaces it. */
  onStart(how: 'boot' | 'replay', epoch: number): void;
  /** Called before the journal is cut. No replay will pass on the events so far again. */
  beforeCheckpoint(): void;
  /** Called when the machine has halted, and will send nothing more to any unit. */
  onHalt(): void;
  /** Called after each turn, with whether the debugger has stopped the machine. */
  setStopped(isStopped: boolean): void;
  /** Called when a connect is sent again for want of an answer. */
  onResend(unit: string): void;
}

export class Processor {
  /** The state as far as the journal has it. It is `booting` during a replay. */
  state: InstallationReport['state'] = 'booting';
  failure: string | undefined;
  /** The machine is replaced at each checkpoint, and by a cold boot. */
  machine: Machine;
  isReplaying = false;
  private readonly context: ServiceContext;
  private readonly options: MachineOptions;
  private readonly hooks: ProcessorHooks;
  /** Every machine in turn has this core. A new one at each checkpoint would pile up until a full garbage collection. */
  private readonly core: Words;
  private readonly checkpoints: CheckpointTimer;
  private files: ProcessorFiles | undefined;
  private writer: JournalWriter | undefined;
  private links = new Map<string, UnitLink>();
  /** Cancels what the processor is waiting for: a roll call, a replay, or the units' messages. */
  private cancelPhase: Cancel = () => {};
  /** True while the machine finishes the stop that an earlier launcher began. A boot follows. */
  private isFinishingStop = false;
  private isStopAsked = false;
  /** True if the last boot had not closed, so that no summary lists its jobs yet. */
  private readonly wasLeftOpen: boolean;

  constructor(context: ServiceContext, options: MachineOptions, hooks: ProcessorHooks) {
    const { folder, journal, start: mode = 'anew', checkpointBytes = CHECKPOINT_BYTES } = options;
    this.context = context;
    this.options = options;
    this.hooks = hooks;
    this.core = new Words(context.site.coreK * CORE_BLOCK_WORDS);
    this.checkpoints = new CheckpointTimer(
      context.clock,
      (isHeld) => this.input({ kind: 'hold', isHeld }),
      checkpointBytes,
    );
    const files = journal || hasProcessorFiles(folder) ? new ProcessorFiles(folder) : undefined;
    this.files = files;
    this.wasLeftOpen = files?.catalogue?.isClosed === false;
    this.writer = files && new JournalWriter(context, files, options.hostBoot, () => this.commit());
    this.machine = this.newMachine();
    try {
      const choice = files
        ? chooseStart(files, { ...options, mode, site: descriptionOf(context.site) })
        : { mode: 'anew' as const };
      if (choice.mode === 'go-on') this.replay(files as ProcessorFiles);
      else this.boot(choice.mode, choice.reason);
    } catch (error) {
      files?.close();
      throw error;
    }
  }

  /** The number of this boot. It is 0 until the machine is running. */
  get epoch(): number {
    return this.state === 'booting' ? 0 : this.machine.registers.epoch;
  }

  get executive(): Executive {
    return this.machine.executive;
  }

  get programs(): SystemPrograms {
    return this.machine.programs;
  }

  /** True while the machine is ahead of its journal, so that clients must not be told how its jobs stand. */
  get isBlocked(): boolean {
    return this.writer?.blocked !== undefined;
  }

  /** Why the journal cannot be written, while `isBlocked`. */
  get blockage(): string | undefined {
    return this.writer?.blocked?.cause;
  }

  /** Undefined if the processor keeps no journal. */
  get history(): ProcessorFiles['history'] | undefined {
    return this.files?.history;
  }

  get journalBytes(): number {
    return this.files?.journal.bytes ?? 0;
  }

  /** Journals the inputs that have led to no message yet, so that a kill cannot take back a count that is reported now. */
  flush(): void {
    if (this.state !== 'running' || this.isBlocked || !this.writer?.hasUnwrittenInputs) return;
    this.machine.outbox.add(() => {});
    this.commit();
  }

  /** Journals the time that a paced machine has spent idle. */
  journalTime(): void {
    const { clock } = this.machine;
    if (this.writer && this.state === 'running' && clock.pacedNow > clock.now) this.inputFromClient({ kind: 'time' });
  }

  /** Returns the jobs of a deck that ended before the last checkpoint. */
  endedJobsOf(deck: string): EndedDeck | undefined {
    return ifPossible(() => this.files?.history.find(deck));
  }

  input(input: Input): void {
    this.machine.clock.fromOutside(() => this.apply(input));
  }

  /** Like `input`, for one that a client is told has been taken. It is journalled even if it sends nothing. */
  inputFromClient(input: Input): void {
    this.machine.outbox.add(() => {});
    this.input(input);
  }

  beginStop(): void {
    this.isStopAsked = true;
    if (this.state === 'running' && this.machine.state === 'running') this.input({ kind: 'stop' });
    // A machine that is being replayed may have accounts to write, so it is stopped when the client asks again.
    else if (this.state === 'booting' && !this.isReplaying && !this.isFinishingStop) this.end('stopped');
  }

  /** Stops at once, as a kill would, and closes the files. */
  halt(): void {
    this.haltMachine();
    this.files?.close();
    this.hooks.onHalt();
  }

  /** Ends a turn of the machine: writes the journal, lets the messages out, and acts on the machine's new state. */
  commit(): void {
    const { machine, writer, files } = this;
    if (this.state === 'stopped' || this.state === 'failed') return;
    if (writer && !writer.commit(machine)) return void this.checkPatience(writer);
    if (machine.isClosed && this.isFinishingStop) this.boot('cold');
    else if (REPORTED[machine.state] !== this.state && !this.isFinishingStop)
      this.enter(REPORTED[machine.state], machine.failure);
    else if (files && this.checkpoints.isDue(machine, files.journal.bytes)) this.tryCheckpoint(files);
  }

  fail(reason: string): void {
    this.end('failed', reason);
  }

  bootCold(reason: string): void {
    this.boot('cold', reason);
  }

  private boot(mode: 'cold' | 'anew', reason?: string): void {
    const { context } = this;
    this.haltMachine();
    this.isReplaying = false;
    this.isFinishingStop = false;
    if (this.state !== 'booting') this.enter('booting');
    if (reason) context.log.error({}, `cold boot: ${reason}`);
    if (reason && !this.files?.catalogue) {
      context.log.error(
        {},
        'the job catalogue is lost too, so no deck is run; held listings cannot be found on the discs',
      );
    }
    this.cancelPhase = callRoll(context, 'boot', (present) => this.begin(mode, reason !== undefined, present));
  }

  /** Begins a new epoch, once the roll call is over. */
  private begin(mode: 'cold' | 'anew', isForced: boolean, present: Map<string, Presence>): void {
    const { context, files, options } = this;
    const { catalogue } = files ?? {};
    const ended = files?.history.tail(catalogue?.endedBytes) ?? { bytes: 0, epoch: 0 };
    const epoch = 1 + Math.max(catalogue?.epoch ?? 0, ended.epoch, ...[...present.values()].map((it) => it.epoch));
    const work = workToTakeOver(catalogue, mode, {
      reader: this.executive.peripherals.reader.unit.name,
      hasMovedOn: (unit) => (present.get(unit)?.epoch ?? 0) > (catalogue?.epoch ?? 0),
      notify: (message) => context.log.error({}, message),
    });
    const isUnfinishedWork = catalogue !== undefined && isUnfinished(catalogue.work);
    if (isForced || isUnfinishedWork) ifPossible(() => files?.setJournalAside());
    if (!options.journal && work.leftovers.length + work.accounts.length === 0) {
      files?.remove(ended.bytes);
      this.files = undefined;
      this.writer = undefined;
    }
    const keepsEnded = mode === 'cold' && (isForced || isUnfinishedWork || this.wasLeftOpen);
    const endedFrom = keepsEnded && catalogue ? Math.min(catalogue.endedFrom, ended.bytes) : ended.bytes;
    this.writer?.startFrom(this.checkpointOf(options.setup, endedFrom, ended.bytes));
    this.links = new Map();
    this.machine = this.newMachine();
    for (const unit of present.keys()) this.linkTo(unit).hasAnsweredRollCall = true;
    this.cancelPhase = new UnitListener(context, this, epoch).stop;
    this.hooks.onStart('boot', epoch);
    this.start([{ kind: 'boot', epoch, present: [...present.keys()], options: this.runOptions, work }]);
  }

  private replay(files: ProcessorFiles): void {
    const { context } = this;
    const checkpoint = files.checkpoint as Checkpoint;
    this.isReplaying = true;
    files.history.startAt(checkpoint);
    this.machine = this.newMachine(checkpoint.machine as SavedMachine | undefined);
    this.cancelPhase = replay(this.machine, files.journal.read(checkpoint.number), context.clock, (failure) => {
      const problem = failure ?? whyJournalIsShort(files);
      // With no epoch, the process was killed before the boot had sent anything.
      if (problem || this.machine.registers.epoch === 0) this.boot('cold', problem);
      else this.cancelPhase = callRoll(context, 'restart', (present) => this.goOn(present));
    });
  }

  /** Carries on from the end of the journal, if the units agree with it. */
  private goOn(present: Map<string, Presence>): void {
    const { machine, options } = this;
    const { epoch, options: before } = machine.registers;
    const listener = new UnitListener(this.context, this, epoch);
    this.cancelPhase = listener.stop;
    const problem = [...present.values()].map((report) => listener.check(report)).find(Boolean);
    if (problem) return void this.boot('cold', problem);

    const isNewLaunch = options.launch === undefined || options.launch !== before.launch;
    this.isReplaying = false;
    this.isFinishingStop = isNewLaunch && (machine.state === 'stopping' || machine.isClosed);
    if (!this.isFinishingStop) this.hooks.onStart('replay', epoch);
    // The kill may have come between the journal and the catalogue.
    machine.outbox.isWorkChanged = true;
    const inputs: Input[] = [
      { kind: 'hold', isHeld: false },
      ...[...present.values()].flatMap((it) => listener.missedDecks(it)),
    ];
    this.start(
      isNewLaunch && !this.isFinishingStop ? [{ kind: 'resume', options: this.runOptions }, ...inputs] : inputs,
    );
  }

  /** Lets the machine run, with these inputs in its first turn. */
  private start(inputs: readonly Input[]): void {
    const { machine } = this;
    if (machine.isClosed) return void this.commit();
    machine.start();
    machine.clock.fromOutside(() => {
      for (const input of inputs) this.apply(input);
    });
  }

  private apply(input: Input): void {
    this.writer?.note(this.machine, input);
    this.machine.apply(input);
  }

  /** The live machine is rebuilt from the checkpoint, so that it goes on exactly as a replay would. */
  private tryCheckpoint(files: ProcessorFiles): void {
    const state = this.machine.save();
    if (!state) return;
    const json = JSON.stringify(state);
    this.machine.halt();
    this.checkpoints.reset();
    this.hooks.beforeCheckpoint();
    this.writer?.startFrom({
      ...this.checkpointOf(files.checkpoint?.setup, files.history.from, files.history.bytes),
      machine: state,
    });
    this.machine = this.newMachine(JSON.parse(json));
    this.start([]);
  }

  private checkpointOf(setup: unknown, endedFrom: number, endedBytes: number): Omit<Checkpoint, 'number'> {
    return { build: this.options.build, site: descriptionOf(this.context.site), setup, endedFrom, endedBytes };
  }

  private get runOptions(): RunOptions {
    const { speed, attended, manual = false, isCutOff, debug, launch } = this.options;
    return { speed, attended, manual, isCutOff, debug, launch };
  }

  private newMachine(saved?: SavedMachine): Machine {
    const host: MachineHost = {
      core: this.core,
      isJournalled: this.writer !== undefined,
      library: this.options.library ?? {},
      events: this.hooks.events,
      onAnswer: this.hooks.onAnswer,
      linkTo: (unit) => this.linkTo(unit),
      input: (input) => this.input(input),
      onNews: (news) => this.noteEnded(news),
      afterTurn: () => {
        this.commit();
        this.hooks.setStopped(this.machine.clock.isStopped);
      },
      onException: (error) => this.onException(error),
    };
    return new Machine(this.context, host, saved);
  }

  private linkTo(unit: string): UnitLink {
    const onSilent = (): void => {
      if (this.machine.heedsSilence(unit)) this.input({ kind: 'silent', unit });
    };
    const link = this.links.get(unit) ?? new UnitLink(this.context, unit, onSilent, () => this.hooks.onResend(unit));
    this.links.set(unit, link);
    return link;
  }

  private noteEnded(news: News): void {
    const history = this.files?.history;
    if (news.kind === 'job' && news.job.state === 'ended')
      history?.add({ epoch: this.machine.registers.epoch, job: news.job, isAmended: news.isAmended });
    if (news.kind === 'deck') history?.add({ deck: news.deck, total: news.total });
  }

  /**
   * An exception ends the process. If the same one comes again after the restart, a cold boot is the way out, and if
   * the decks that it reads again bring it back, all work is set aside.
   */
  private onException(error: unknown): void {
    const count = this.writer?.noteException(String(error)) ?? 1;
    if (count === 1) throw error;
    this.boot(count === 2 ? 'cold' : 'anew', `the processor has failed ${count} times with ${error}`);
  }

  private checkPatience({ blocked }: JournalWriter): void {
    if (!blocked) return;
    const blockedMs = this.context.clock.now() - blocked.sinceMs;
    const isLate = !this.options.attended && blockedMs >= LONGEST_BLOCKED_MS;
    if (isLate || (this.isStopAsked && blockedMs >= LONGEST_BLOCKED_STOP_MS))
      this.fail(`${blocked.cause}; the unfinished work is kept`);
  }

  private haltMachine(): void {
    this.cancelPhase();
    this.checkpoints.reset();
    this.writer?.stop();
    this.machine.halt();
    this.hooks.setStopped(false);
  }

  private end(state: 'stopped' | 'failed', failure?: string): void {
    if (this.state !== 'stopped' && this.state !== 'failed') this.enter(state, failure);
  }

  private enter(state: InstallationReport['state'], failure?: string): void {
    this.state = state;
    this.failure = failure;
    if (state === 'stopped' || state === 'failed') {
      this.haltMachine();
      this.hooks.onHalt();
    }
    this.context.bus.publish(newsTopic, { kind: 'state', state });
  }
}
