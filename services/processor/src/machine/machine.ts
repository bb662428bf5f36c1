// The deterministic part of the processor: core, IOS, the executive, the resident programs and the ports. It changes only
// by `apply` and by its own events, and it reaches the outside only through its outbox. So the same inputs, at the same
// places among its events, always bring it to the same state.

import type { ServiceContext } from '@gecos/bus';
import {
  Executive,
  restoreExecutive,
  resumeExecutive,
  type SavedExecutive,
  saveExecutive,
  stopExecutive,
} from '@gecos/executive';
import type { Words } from '@gecos/ge600';
import { NO_WORK, type StoredWork } from '@gecos/journal';
import { isMountedDeck, type ProgramLibrary, type SavedPrograms, SystemPrograms } from '@gecos/programs';
import type { ActionResult, News } from '@gecos/protocol';
import { unitsOf } from '@gecos/site';
import { spawn } from '@gecos/task';
import type { EventPosition } from '@gecos/trace';
import { Debugger, type DebuggerState } from '../debugger/debugger.ts';
import { Boot } from './boot.ts';
import { CommandResults, type SavedResults } from './command-results.ts';
import { heldResources } from './held-resources.ts';
import type { BootInput, Input, RunOptions } from './inputs.ts';
import { LivenessTimers } from './liveness-timers.ts';
import { MachineClock, type TurnHooks } from './machine-clock.ts';
import { Outbox } from './outbox.ts';
import { beginPause } from './pause.ts';
import { platformOf } from './platform.ts';
import { Port, type SavedPort, type SharedByPorts } from './port.ts';
import { type EventSink, Recorder } from './recorder.ts';
import type { UnitLink } from './unit-link.ts';

/** A stop that finds work unfinished is a pause, if there is a journal. Only a pause can be gone on from. */
export type MachineState = 'booting' | 'running' | 'pausing' | 'paused' | 'stopping' | 'stopped' | 'failed';

/** What the machine needs of the process that runs it. */
export interface MachineHost extends Pick<TurnHooks, 'afterTurn' | 'onException'> {
  /** The machine clears it, so the machine that had it before must have halted. */
  core: Words;
  isJournalled: boolean;
  library: ProgramLibrary;
  events: EventSink;
  linkTo(unit: string): UnitLink;
  /** Gives the machine an input, by way of the journal. */
  input(input: Input): void;
  /** Called with all news as it arises, in a replay too. */
  onNews(news: News): void;
  /** Called when a unit has answered an order of the director's, in a replay too. */
  onAnswer(number: number, result: ActionResult): void;
}

/** The numbers and settings that the machine itself keeps. */
interface Registers {
  /** The number of this boot, or 0 before it. */
  epoch: number;
  /** The options of the last start. `speed` is the one in force, which the panel may have changed. */
  options: RunOptions;
  speed: number | 'max';
  /** The number of the director's last order that was sent to a unit. */
  lastOrder: number;
  filesSetAside: number;
}

export interface SavedMachine {
  registers: Registers;
  now: number;
  turns: [channel: number, turn: number][];
  ports: Record<string, SavedPort>;
  recorder: Recorder['counts'];
  executive: SavedExecutive;
  programs: SavedPrograms;
  debugger: DebuggerState;
  commands?: SavedResults;
}

export class Machine {
  state: MachineState = 'booting';
  failure: string | undefined;
  /** True while the machine is paused, if every unit has synced its files. */
  isSynced = false;
  readonly registers: Registers = {
    epoch: 0,
    options: { speed: 'max', attended: false },
    speed: 'max',
    lastOrder: 0,
    filesSetAside: 0,
  };
  readonly clock: MachineClock;
  readonly outbox: Outbox;
  readonly ports = new Map<string, Port>();
  readonly executive: Executive;
  readonly programs: SystemPrograms;
  readonly debugger: Debugger;
  readonly commands: CommandResults;
  private readonly context: ServiceContext;
  private readonly host: MachineHost;
  private readonly recorder: Recorder;
  private readonly timers: LivenessTimers;
  private readonly shared: SharedByPorts;
  private readonly attendance = { attended: false, isCutOff: false };
  /** What the boot was given, until the resident programs have it. */
  private bootWork: StoredWork | undefined = NO_WORK;
  private booting: Boot | undefined;
  private cancelPause = (): void => {};

  /** The machine stands still until `start`. Without `saved`, its first input must be a boot. */
  constructor(context: ServiceContext, host: MachineHost, saved?: SavedMachine) {
    this.context = context;
    this.host = host;
    const fail = (reason: string): void => this.end('failed', reason);
    const { afterTurn, onException } = host;
    const onLimit = (): void => fail('machine time has run for a century; start again');
    const afterEvent = (): void => this.debugger.afterEvent();
    this.clock = new MachineClock(context.clock, 'max', { afterTurn, afterEvent, onException, onLimit });
    this.debugger = new Debugger(this.clock, (process, abort) => this.executive.dispatcher.abort(process, abort));
    this.commands = new CommandResults(saved?.commands);
    this.outbox = new Outbox(host.isJournalled);
    this.timers = new LivenessTimers(context.clock, (number) => host.input({ kind: 'timer', number }));
    this.recorder = new Recorder(host.events, this.outbox, {
      now: () => this.clock.now,
      epoch: () => this.registers.epoch,
      ios: () => this.executive.ios,
    });
    const { clock, outbox, timers, recorder, registers } = this;
    const platform = platformOf({
      bus: context.bus,
      clock,
      outbox,
      timers,
      recorder,
      registers,
      portOf: (unit) => this.portOf(unit),
      onNews: host.onNews,
      notify: (message) => this.notify(message),
    });
    const { core } = host;
    core.clear(0, core.length);
    this.executive = new Executive(context.site, platform, {
      core,
      attendance: this.attendance,
      fail,
      onProgramStart: (process) => this.debugger.attach(process),
    });
    this.programs = new SystemPrograms(this.executive, host.library);
    this.shared = {
      core,
      turns: new Map(saved?.turns),
      interrupt: (interrupt, unit, remark) => {
        this.debugger.afterTransfer(unit);
        this.executive.interrupt(interrupt, unit, remark);
      },
    };
    if (saved) this.restore(saved);
  }

  /** True once the boot is over for good. */
  get isClosed(): boolean {
    return this.state === 'stopped' || this.state === 'failed';
  }

  get position(): EventPosition {
    return this.recorder.position;
  }

  /** What the job catalogue is to hold. A clean stop has printed the held listings, and the next boot has its own mounts. */
  get work(): StoredWork {
    const work = this.bootWork ?? this.programs.work;
    if (this.state !== 'stopped') return work;
    return { ...NO_WORK, canReread: true, decks: work.decks.filter(({ id }) => !isMountedDeck(id)) };
  }

  /** Lets time run from the next input on. After a replay, it also sends again whatever is outstanding. */
  start(): void {
    this.timers.start();
    for (const port of this.ports.values()) port.repeatOutstanding();
    this.clock.paceFromNow();
  }

  halt(): void {
    this.clock.halt();
    this.timers.stop();
    for (const port of this.ports.values()) port.stop();
  }

  /** Returns the data for a checkpoint, or undefined if anything is under way. */
  save(): SavedMachine | undefined {
    const { registers, clock, ports, recorder } = this;
    if (this.state !== 'running' || !clock.isIdle || [...ports.values()].some((port) => port.isBusy)) return undefined;
    const executive = saveExecutive(this.executive);
    const programs = executive && this.programs.save();
    if (!executive || !programs) return undefined;
    const savedPorts = Object.fromEntries([...ports].map(([unit, port]) => [unit, port.save()]));
    return {
      registers,
      now: clock.now,
      turns: [...this.shared.turns],
      ports: savedPorts,
      recorder: recorder.counts,
      executive,
      programs,
      debugger: this.debugger.state,
      commands: this.commands.save(),
    };
  }

  /** Returns true if the news that a unit has been silent too long would change anything. */
  heedsSilence(unit: string): boolean {
    return this.portOf(unit).heedsSilence || (this.state !== 'booting' && this.executive.outages.canBegin(unit));
  }

  /** Call it only inside `clock.fromOutside`, or in a replay. */
  apply(input: Input): void {
    const { executive, registers } = this;
    switch (input.kind) {
      case 'boot':
        return void this.boot(input);
      case 'resume':
        return void this.resume(input.options);
      case 'interrupt':
        return void this.portOf(input.interrupt.unit).onInterrupt(input.interrupt, input.waitedMicros);
      case 'done':
        return void this.portOf(input.unit).actions.onDone(input.result);
      case 'present':
        return void this.portOf(input.unit).enrol();
      case 'slow-connect':
        return void this.portOf(input.unit).releaseHold();
      case 'slow-action':
        return void this.portOf(input.unit).actions.releaseHold();
      case 'lost':
        return void this.portOf(input.unit).raiseLostInterrupt();
      case 'silent':
        this.portOf(input.unit).giveUp();
        if (this.state !== 'booting') executive.outages.begin(input.unit, 'silent');
        return;
      case 'timer':
        return void this.timers.fire(input.number);
      case 'time':
        return;
      case 'settings':
        registers.speed = input.speed ?? registers.speed;
        this.clock.speed = registers.speed;
        if (input.isManual !== undefined) executive.operator.setAutomatic(!input.isManual);
        return;
      case 'order':
        return void this.order(input);
      case 'command':
        return void this.operate(input.id, input.line);
      case 'hold':
        return void executive.jobs.hold(input.isHeld);
      case 'debug':
        return void this.debugger.obey(input.command);
      case 'stop':
        return void (this.host.isJournalled && this.programs.hasUnfinishedJobs ? this.pause() : this.stop());
    }
  }

  private boot({ epoch, present, options, work }: BootInput): void {
    const { executive, outbox } = this;
    Object.assign(this.registers, { epoch, options, speed: options.speed });
    this.debugger.begin(options);
    this.bootWork = work;
    outbox.isWorkChanged = true;
    this.openPorts();
    this.booting = new Boot(
      {
        ports: this.ports,
        reader: executive.peripherals.reader.unit.name,
        keepsDecks: outbox.isJournalled,
        attendance: this.attendance,
        notify: (message) => this.notify(message),
        fail: (reason) => this.end('failed', reason),
        finish: (programs) => {
          executive.start(this.programs);
          // Only now, so that the first accounting reel is mounted automatically even when a person is the operator.
          executive.operator.setAutomatic(!this.registers.options.manual);
          this.startPrograms(programs);
          outbox.isWorkChanged = true;
        },
      },
      work,
    );
    this.booting.start(present);
  }

  private restore(saved: SavedMachine): void {
    Object.assign(this.registers, saved.registers);
    this.debugger.state = saved.debugger;
    this.clock.now = saved.now;
    this.recorder.counts = saved.recorder;
    this.openPorts();
    for (const [unit, port] of this.ports) port.restore(saved.ports[unit]);
    this.recorder.routine('CHECKPOINT', 'restored', undefined);
    restoreExecutive(this.executive, this.programs, saved.executive);
    this.startPrograms(saved.programs);
  }

  private startPrograms(saved: SavedPrograms): void {
    this.programs.start(saved);
    this.bootWork = undefined;
    this.state = 'running';
  }

  private openPorts(): void {
    const { context, host, clock, outbox, recorder } = this;
    const { epoch, options, speed } = this.registers;
    Object.assign(this.attendance, { attended: options.attended, isCutOff: options.isCutOff ?? false });
    // At a boot, machine time counts from here, however long the roll call took.
    clock.speed = speed;
    for (const { name: unit } of context.site.units) {
      const portContext = {
        log: context.log,
        clock,
        outbox,
        recorder,
        epoch,
        unit,
        link: host.linkTo(unit),
        input: host.input,
      };
      this.ports.set(unit, new Port(portContext, this.shared));
    }
  }

  /** Goes on after a pause. An option takes effect only if it has changed, so that the panel's settings last. */
  private resume(options: RunOptions): void {
    const { executive, registers } = this;
    const before = registers.options;
    registers.options = options;
    this.debugger.begin(options);
    this.outbox.isWorkChanged = true;
    if (options.speed !== before.speed) registers.speed = options.speed;
    this.clock.speed = registers.speed;
    const { attended, isCutOff = false } = options;
    Object.assign(this.attendance, { attended, isCutOff });
    for (const { name } of attended === before.attended ? [] : unitsOf(this.context.site, 'typewriter')) {
      this.portOf(name).actions.addPatiently({ do: 'begin', attended }, () => {});
    }
    if (this.state === 'booting') return;
    this.cancelPause();
    this.isSynced = false;
    this.state = 'running';
    if (!attended || options.manual !== before.manual) executive.operator.setAutomatic(!options.manual);
    resumeExecutive(executive);
  }

  /** The director may repeat an order after a restart, so one that has been sent is ignored. */
  private order({ unit, number, action, holdsBoot }: Extract<Input, { kind: 'order' }>): void {
    if (number <= this.registers.lastOrder) return;
    this.registers.lastOrder = number;
    const onAnswer = holdsBoot && this.state === 'booting' ? this.booting?.hold() : undefined;
    this.portOf(unit).actions.add(action, (result) => {
      this.outbox.add(() => this.host.onAnswer(number, result), true);
      onAnswer?.(result);
    });
  }

  private operate(id: string, line: string): void {
    this.commands.running.add(id);
    this.executive.operate(line, (result) => {
      this.commands.end(id, result);
      // The journal must have what led to the result before a client is told it.
      this.outbox.add(() => {});
    });
  }

  private pause(): void {
    this.debugger.putOff();
    this.state = 'pausing';
    this.cancelPause = beginPause(this.executive, this.clock, this.timers, (isSynced) => {
      this.state = 'paused';
      this.isSynced = isSynced;
      this.outbox.isWorkChanged = true;
    });
  }

  private stop(): void {
    const { executive, programs, recorder, clock } = this;
    this.debugger.detach();
    this.state = 'stopping';
    // At the printer's own speed, the listings that are held for stations could take hours.
    if (programs.stations.listings.length > 0) clock.speed = 'max';
    this.outbox.isWorkChanged = true;
    spawn(stopExecutive(executive), (loss) => {
      recorder.record(() => heldResources(executive, programs, clock.now, (entry) => recorder.numberOf(entry)));
      this.end(loss === undefined ? 'stopped' : 'failed', loss);
    });
  }

  private end(state: 'stopped' | 'failed', failure?: string): void {
    if (this.isClosed) return;
    this.state = state;
    this.failure = failure;
    this.outbox.isWorkChanged = true;
    this.halt();
  }

  private portOf(unit: string): Port {
    return this.ports.get(unit) as Port;
  }

  private notify(message: string): void {
    this.outbox.add(() => this.context.log.error({}, message));
  }
}
