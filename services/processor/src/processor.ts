// The machine, from its roll call to its stop. It connects the executive to the bus, and keeps machine time.

import type { Cancel, ServiceContext } from '@gecos/bus';
import { Executive, type Platform } from '@gecos/executive';
import type { IoEntry } from '@gecos/ios';
import { type ProgramLibrary, SystemPrograms } from '@gecos/programs';
import {
  type Action,
  type ActionResult,
  type InstallationReport,
  interruptTopic,
  newsTopic,
  reportTopic,
} from '@gecos/protocol';
import { callback, spawn, type Task } from '@gecos/task';
import { heldResources } from './held-resources.ts';
import { MachineClock } from './machine-clock.ts';
import { Port, type SharedByPorts } from './port.ts';
import { type EventSink, Recorder } from './recorder.ts';
import { ResendTimer } from './resend-timer.ts';
import { callRoll } from './roll-call.ts';
import { UnitLink } from './unit-link.ts';

export interface MachineOptions {
  /** A multiple of the original hardware's speed. */
  speed: number | 'max';
  /** True if a person is at the console. */
  attended: boolean;
  /** True if there is no automatic operator to mount reels and answer GEPR. */
  manual?: boolean;
  /** True if no terminal can ever call, as when no port is open for calls. */
  isCutOff?: boolean;
  library?: ProgramLibrary;
}

/** What the machine tells the code that runs it. */
export interface MachineHooks {
  events: EventSink;
  /** Called when the machine has halted, and will send nothing more to any unit. */
  onHalt(): void;
}

export class Processor {
  state: InstallationReport['state'] = 'booting';
  failure: string | undefined;
  /** The number of this boot. It is 0 until every unit that answered the roll call has done its `begin` action. */
  epoch = 0;
  readonly executive: Executive;
  readonly programs: SystemPrograms;
  readonly machine: MachineClock;
  private readonly context: ServiceContext;
  private readonly options: MachineOptions;
  private readonly hooks: MachineHooks;
  private readonly recorder: Recorder;
  private readonly ports = new Map<string, Port>();
  private readonly cancels: Cancel[] = [];
  private readonly refusedUnits = new Set<string>();
  private readonly timers = new Set<Cancel>();

  constructor(context: ServiceContext, options: MachineOptions, hooks: MachineHooks) {
    this.context = context;
    this.options = options;
    this.hooks = hooks;
    const fail = (reason: string): void => this.end('failed', reason);
    this.machine = new MachineClock(context.clock, 'max', () =>
      fail('machine time has run for a century; start again'),
    );
    const { attended, manual = false, isCutOff = false, library = {} } = options;
    this.recorder = new Recorder(
      hooks.events,
      () => this.machine.now,
      () => this.executive.ios,
    );
    this.executive = new Executive(context.site, this.platform(), { attended, manual, isCutOff, fail });
    this.programs = new SystemPrograms(this.executive, library);
    this.cancels.push(callRoll(context, (present, epoch) => this.boot(present, epoch)));
  }

  beginStop(): void {
    if (this.state === 'booting') this.end('stopped');
    if (this.state !== 'running') return;
    this.enter('stopping');
    this.machine.fromOutside(() => {
      // At the printer's own speed, the listings that are held for stations could take hours.
      if (this.programs.stations.listings.length > 0) this.machine.speed = 'max';
      spawn(this.executive.stop(), (loss) => {
        const { events } = this.hooks;
        const numberOf = (entry: IoEntry): number => this.recorder.numberOf(entry);
        if (events.isListening())
          events.onEvent(heldResources(this.executive, this.programs, this.machine.now, numberOf));
        this.end(loss === undefined ? 'stopped' : 'failed', loss);
      });
    });
  }

  halt(): void {
    this.machine.halt();
    for (const cancel of [...this.cancels.splice(0), ...this.timers]) cancel();
    for (const port of this.ports.values()) port.stop();
    this.hooks.onHalt();
  }

  /** Sends an operator's action to a unit, on behalf of someone outside the machine. */
  act(unit: string, action: Action, done: (result: ActionResult) => void): void {
    this.machine.fromOutside(() => this.portOf(unit).actions.add(action, done));
  }

  /** Whether this is the unit's outstanding connect. */
  awaits(unit: string, number: number): boolean {
    return this.portOf(unit).awaits(number);
  }

  private boot(present: Set<string>, epoch: number): void {
    const { context, executive, machine, recorder } = this;
    // Machine time counts from here, however long the roll call took.
    machine.speed = this.options.speed;
    const shared: SharedByPorts = {
      core: executive.ios.core,
      turns: new Map(),
      interrupt: (interrupt, unit, remark) => executive.interrupt(interrupt, unit, remark),
    };
    this.listen(epoch);
    for (const { name: unit } of context.site.units) {
      const resendTimer = new ResendTimer(context.clock, () => {
        if (this.state !== 'booting') machine.fromOutside(() => executive.outages.begin(unit, 'silent'));
      });
      const answered = { connect: 0, action: 0, special: 0 };
      const link = new UnitLink(context.bus, unit, present.has(unit));
      const port = new Port({ log: context.log, machine, link, recorder, epoch, unit, resendTimer, answered }, shared);
      this.ports.set(unit, port);
      port.actions.add({ do: 'begin', attended: this.options.attended }, ({ error }) => {
        if (!present.delete(unit)) return;
        if (error !== undefined) return this.end('failed', error);
        if (present.size > 0) return;
        this.epoch = epoch;
        executive.start(this.programs);
        this.enter('running');
      });
    }
  }

  private portOf(unit: string): Port {
    return this.ports.get(unit) as Port;
  }

  private listen(epoch: number): void {
    const { bus } = this.context;
    const { machine, ports } = this;
    this.cancels.push(
      bus.subscribe(interruptTopic, (interrupt) => {
        const port = ports.get(interrupt.unit);
        if (!port || interrupt.epoch !== epoch) return;
        machine.fromOutside(() => {
          if (interrupt.kind === 'special') port.onSpecial(interrupt);
          else if (interrupt.kind === 'working') port.onWorking(interrupt.number);
          else port.onEnding(interrupt);
        });
      }),
      bus.subscribe(reportTopic, (report) => {
        const port = ports.get(report.unit);
        if (!port) return;
        if (report.kind === 'done' && report.epoch === epoch) {
          machine.fromOutside(() => port.actions.onDone(report.number, report.result));
        } else if (report.kind === 'started') {
          port.acknowledge(0);
        } else if (report.kind === 'refusal' && report.refused === epoch) {
          this.end('failed', `${report.unit} belongs to a later boot; is another processor running on this site?`);
        } else if (report.kind === 'present' && !port.link.hasAnsweredRollCall) {
          if (report.epoch < epoch) port.link.hasAnsweredRollCall = true;
          else this.refuseLateUnit(report.unit);
        }
      }),
    );
  }

  /**
   * Handles a unit that answers the roll call late, and remembers this epoch or a later one. It would treat every
   * message as a duplicate. An unattended run fails; in an attended one, the unit stays out of service.
   */
  private refuseLateUnit(unit: string): void {
    const cause = `${unit} missed the roll call, and remembers another boot; start the processor again`;
    if (!this.options.attended) this.end('failed', cause);
    else if (!this.refusedUnits.has(unit)) this.context.log.error({ unit }, cause);
    this.refusedUnits.add(unit);
  }

  private platform(): Platform {
    const portOf = (unit: string): Port => this.portOf(unit);
    return {
      now: () => this.machine.now,
      after: (micros, run) => this.machine.at(this.machine.now + micros, run),
      quietMicros: () => this.machine.quietMicros,
      connect: (request) => portOf(request.unit).connect(request),
      act: (unit: string, action: Action) => callback<ActionResult>((done) => portOf(unit).actions.add(action, done)),
      actWhenever: (unit, action) => callback<ActionResult>((done) => portOf(unit).actions.addPatiently(action, done)),
      afterLiveness: (ms, run) => {
        const cancel = (): void => {
          this.timers.delete(cancel);
          cancelTimer();
        };
        const cancelTimer = this.context.clock.after(ms, () => {
          this.timers.delete(cancel);
          this.machine.fromOutside(run);
        });
        this.timers.add(cancel);
        return cancel;
      },
      *fence(unit: string): Task {
        yield* callback<ActionResult>((done) => portOf(unit).fence(done));
      },
      isSilent: (unit) => portOf(unit).isSilent,
      announce: (news) => this.context.bus.publish(newsTopic, news),
      trace: (routine, outcome, entry) => this.recorder.routine(routine, outcome, entry),
    };
  }

  private end(state: 'stopped' | 'failed', failure?: string): void {
    if (this.state === 'stopped' || this.state === 'failed') return;
    this.failure = failure;
    this.halt();
    this.enter(state);
  }

  private enter(state: InstallationReport['state']): void {
    this.state = state;
    this.context.bus.publish(newsTopic, { kind: 'state', state });
  }
}
