// The director decides when faults strike, and logs each strike. It runs in the processor's process, which sends every
// connect, so its counts are exact. It wraps the machine: it is the first to receive the machine's events, and the
// machine uses the director's Bus in place of the real one.
//
// It is no part of the journal. It commits its own state before each strike, so that none is made twice, and after a
// restart it catches up by counting the replayed events that came later.
//
// A device decides its own faults, since only it knows which kinds a connect can have. The director only logs those.

import { RefusedError, type ServiceContext } from '@gecos/bus';
import { DEVICE_FAULT_KINDS } from '@gecos/devices';
import {
  type ArmedFault,
  BUS_FAULT_KINDS,
  chance,
  type FaultPlan,
  type FaultReport,
  type FaultSpec,
  MAX_SEED,
  type MessageFault,
  newsTopic,
  type StrikeReport,
} from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import type { EventPosition, FaultEvent, InterruptEvent, MachineEvent, Observer } from '@gecos/trace';
import type { DirectorStore } from './director-store.ts';
import { FaultList, isExhausted, type TrackedFault } from './fault-list.ts';
import {
  canonicalTarget,
  millisecondsOf,
  PROCESS_KINDS,
  problemWith,
  type Reach,
  targetsOf,
  whyOutOfReach,
} from './kinds.ts';
import { type Outage, OutageOrders } from './outages.ts';
import { FaultyProcessorBus, type Hop } from './processor-bus.ts';
import { followRequest, NOTHING_REPEATED } from './recovery.ts';
import { type NewStrike, StrikeLog } from './strike-log.ts';

/** Only this many strikes of one bus fault are listed, since thousands of them would hide all the others. */
const MAX_LISTED_BUS_STRIKES = 100;

/** The last step in the report of each kind of outage. */
const LAST_STEPS: Record<string, string> = {
  kill: 'the process was started again',
  pause: 'the process was let go on',
  partition: 'the partition healed',
};

/** What the director uses of the machine. */
export interface DirectedMachine {
  /** Machine time. */
  now(): number;
  /** Whether the machine is waiting for the interrupt of this connect. */
  awaits(unit: string, number: number): boolean;
  /** Sends a fault to a unit as an operator's action, unless it has been sent. The answer goes to `onArmed`. */
  arm(unit: string, fault: ArmedFault & { number: number }): void;
  /** The number of the last fault that has been sent to a unit. */
  lastArmed(): number;
  /** The position of the machine's last event, whether or not the director was listening. */
  position(): EventPosition;
}

export interface DirectorOptions {
  plan: FaultPlan;
  reach: Reach;
  /** Receives the machine's events, with a `fault` event among them for each listed strike. */
  observe?: Observer;
  /** Absent if the processor keeps no journal. */
  store?: DirectorStore;
}

export class Director {
  /** The Bus that the machine is to use. */
  readonly bus: FaultyProcessorBus;
  log = this.newLog();
  private readonly context: ServiceContext;
  private readonly machine: DirectedMachine;
  private readonly options: DirectorOptions;
  private list: FaultList;
  private readonly outages: OutageOrders;
  /** By unit: the targets whose `after` counts its connects. */
  private readonly targetsByUnit: Map<string, string[]>;
  /** The units whose latest connect is to get a counterparity interrupt. */
  private counterparities = new Set<string>();
  private position: EventPosition = { epoch: 0, number: 0 };
  /** Until `start`, the director only counts. */
  private isStarted = false;

  constructor(context: ServiceContext, machine: DirectedMachine, options: DirectorOptions) {
    this.context = context;
    this.machine = machine;
    this.options = options;
    const earlier = options.store?.earlier;
    this.list = new FaultList(options.plan, earlier?.state.list);
    this.bus = new FaultyProcessorBus(context, {
      faultFor: (hop, unit, isAwaited) => this.messageFaultFor(hop, unit, isAwaited),
      hasCounterparity: (unit) => this.counterparities.has(unit),
      awaits: machine.awaits,
    });
    this.outages = new OutageOrders(
      context,
      () => this.bus.epoch,
      (outage) => this.onOutageOver(outage),
    );
    const everywhere = ['ioc', 'processor', 'nats', 'bus'];
    this.targetsByUnit = new Map(context.site.units.map(({ name, type }) => [name, [name, type, ...everywhere]]));
    if (!earlier) return;
    this.position = earlier.state.position;
    this.counterparities = new Set(earlier.state.counterparities);
    this.log.restore(earlier.state.log, earlier.strikes);
    for (const outage of earlier.state.outages) this.outages.add(outage);
  }

  /** Empty until the machine's roll call is over, since no fault is armed before that. */
  get faults(): FaultReport[] {
    if (this.bus.epoch === 0) return [];
    return this.list.all.filter((it) => it.refusal === undefined).map((it) => this.reportOf(it));
  }

  /** False while neither the director nor its observer needs the machine's events. */
  get isListening(): boolean {
    return this.list.all.length > 0 || this.log.isFollowing || this.options.observe !== undefined;
  }

  /** Call it before the machine sends anything. A boot starts the plan afresh, unless it comes in the middle of a run. */
  start(how: 'boot' | 'replay', epoch: number): void {
    const { plan, store, observe } = this.options;
    const isSameRun = this.isStarted || store?.earlier?.isSameLaunch;
    if (how === 'boot' && !isSameRun) {
      this.list = new FaultList(plan);
      this.log = this.newLog();
      store?.clearStrikes();
    }
    this.isStarted = true;
    this.bus.epoch = epoch;
    if (how === 'boot') this.counterparities.clear();
    else this.list.skipTo(this.machine.lastArmed());
    this.position = { epoch, number: this.machine.position().number };
    // The kill may have come between the commit of a strike and its event, or its order.
    for (const strike of isSameRun ? this.log.last(1) : []) observe?.(faultEvent(strike, this.machine.now()));
    for (const outage of this.outages.all) {
      if (how === 'replay' && isSameRun && outage.kind !== 'partition') this.outages.order(outage);
      else this.outages.end(outage.target);
    }
    this.commit();
    this.context.clock.soon(() => {
      for (const tracked of this.list.all) if (tracked.isArming) this.arm(tracked);
      this.strikeImmediateFaults();
    });
  }

  /** Takes an event of the machine, and passes it on to the observer. */
  onEvent(event: MachineEvent, position?: EventPosition): void {
    const { observe, store } = this.options;
    if (!this.isStarted && (!position || !store?.earlier || !isAfter(position, this.position)))
      return void observe?.(event, position);
    const hasDecided = event.event === 'connect' && this.beforeConnect(event.unit);
    this.position = position ?? this.position;
    if (hasDecided) this.commit();
    observe?.(event, position);
    this.log.onEvent(event);
    if (event.event === 'interrupt' && event.fault !== undefined) this.logHardwareStrike(event, event.fault);
  }

  /** Takes a unit's answer to `arm`: its reason, if it has refused the fault. */
  onArmed(number: number, error: string | undefined): void {
    const tracked = this.list.all.find((it) => it.number === number && it.isArming);
    if (!tracked) return;
    tracked.isArming = false;
    tracked.refusal = error;
    this.commit();
    if (this.isStarted) this.context.bus.publish(newsTopic, { kind: 'fault' });
  }

  /** The director calls it before each strike. Call it also before the journal is cut. */
  commit(): void {
    if (!this.isStarted) return;
    this.options.store?.commit({
      position: this.position,
      list: this.list.save(),
      log: this.log.save(),
      outages: this.outages.all,
      counterparities: [...this.counterparities],
    });
  }

  /** Adds a fault to a running installation, and returns its state. A retry with the same id adds nothing. */
  inject(id: string, given: FaultSpec, seed: number): FaultReport {
    const tracked = this.list.all.find((it) => it.id === id) ?? this.addInjected(id, given, seed);
    if (tracked.refusal !== undefined) throw new RefusedError(tracked.refusal);
    return this.reportOf(tracked);
  }

  stop(): void {
    this.bus.stop();
    this.outages.stop();
  }

  private newLog(): StrikeLog {
    return new StrikeLog((strike) => {
      this.options.store?.addStrike(strike);
      if (this.isStarted) this.context.bus.publish(newsTopic, { kind: 'fault', strike });
    });
  }

  /**
   * Counts a connect that is about to be sent, and starts the outages that are due. Returns true if it decides on
   * counterparity.
   */
  private beforeConnect(unit: string): boolean {
    const targets = this.targetsByUnit.get(unit) as string[];
    let isCounterparity = false;
    for (const tracked of this.isStarted ? this.list.all : []) {
      const { target, kind } = tracked.fault;
      if (kind === 'counterparity') isCounterparity ||= this.list.decide(tracked);
      else if (PROCESS_KINDS.includes(kind) && targets.includes(target)) this.tryOutage(tracked);
    }
    this.list.countConnect(targets);
    if (isCounterparity) this.counterparities.add(unit);
    else this.counterparities.delete(unit);
    return isCounterparity;
  }

  /** Returns the first bus fault that is due for this message, and logs the strike. */
  private messageFaultFor(hop: Hop, unit: string, isAwaited: boolean): MessageFault | undefined {
    for (const tracked of this.list.all) {
      const kind = tracked.fault.target === 'bus' && BUS_FAULT_KINDS.find((it) => it === tracked.fault.kind);
      if (!kind || !this.list.decide(tracked)) continue;
      if (tracked.struck < MAX_LISTED_BUS_STRIKES) {
        this.strike(tracked, {
          target: 'bus',
          kind,
          message: `${unit} ${hop}`,
          affected: isAwaited ? { what: 'connect', unit } : undefined,
          defaultRecovery: isAwaited
            ? NOTHING_REPEATED
            : 'such a message is repeated until it is answered, and takes effect once',
        });
      } else {
        tracked.struck++;
        this.log.countUnlisted();
        this.commit();
      }
      return { kind, ms: millisecondsOf(tracked.fault) };
    }
    return undefined;
  }

  /** Logs a strike that a device or the IOC made, and reported in an interrupt. */
  private logHardwareStrike(interrupt: InterruptEvent, kind: string): void {
    const { unit, connectedAt } = interrupt;
    const { type } = this.context.site.units.find(({ name }) => name === unit) as Unit;
    const targets = this.targetsByUnit.get(unit) as string[];
    this.strike(this.list.causeOf(targets, kind, interrupt.faultNumber), {
      target: kind === 'counterparity' ? 'ioc' : unit,
      kind,
      at: connectedAt,
      ...followRequest(interrupt, type, kind),
    });
  }

  /** Checks and lists a fault that a client has injected. A device's fault is sent on to one of its units. */
  private addInjected(id: string, given: FaultSpec, seed: number): TrackedFault {
    const { site, clock } = this.context;
    const targets = targetsOf(site);
    const fault = { ...given, target: canonicalTarget(given.target, targets), kind: given.kind.toLowerCase() };
    const problem = problemWith(fault, targets)?.message ?? whyOutOfReach(fault, this.options.reach);
    if (problem) throw new RefusedError(problem);

    if (!this.isListening) this.position = this.machine.position();
    const tracked = this.list.add(id, fault, seed);
    tracked.isArming = DEVICE_FAULT_KINDS.some((it) => it === fault.kind);
    this.commit();
    if (tracked.isArming) this.arm(tracked);
    // Reply before injecting: the fault may cut the link that the reply needs.
    else clock.soon(() => this.strikeImmediateFaults());
    return tracked;
  }

  private arm({ fault: { target, kind, after, times, rate }, faultSeed: [seed], number }: TrackedFault): void {
    const unit = this.context.site.units.find(({ name, type }) => name === target || type === target) as Unit;
    this.machine.arm(unit.name, { target, kind: kind as ArmedFault['kind'], after, times, rate, seed, number });
  }

  /** Starts each outage that a client has injected without `after` or `rate`. Its first strike waits for no connect. */
  private strikeImmediateFaults(): void {
    for (const tracked of this.list.all) {
      const { kind, rate, after = 0 } = tracked.fault;
      const isFirst = tracked.id !== undefined && tracked.decided === 0;
      if (isFirst && PROCESS_KINDS.includes(kind) && rate === undefined && after === 0) this.tryOutage(tracked);
    }
  }

  /**
   * Starts a kill, a pause or a partition if it is due. A process that has not recovered from the last one is skipped.
   */
  private tryOutage(tracked: TrackedFault): void {
    const { target, kind } = tracked.fault;
    if (!this.outages.isFree(target) || !this.list.decide(tracked)) return;
    const units = [...this.targetsByUnit].flatMap(([unit, targets]) => (targets.includes(target) ? unit : []));
    const seed = Math.floor(chance(...tracked.faultSeed, tracked.decided, 0) * MAX_SEED);
    const outage = { number: this.log.count + 1, target, kind, ms: millisecondsOf(tracked.fault), seed };
    this.outages.add(outage);
    this.strike(tracked, { target, kind, affected: { what: 'process', units }, defaultRecovery: NOTHING_REPEATED });
    this.outages.order(outage);
  }

  private onOutageOver({ number, kind }: Outage): void {
    this.log.closeNumber(number, this.machine.now(), LAST_STEPS[kind]);
    this.commit();
    this.strikeImmediateFaults();
  }

  private strike(tracked: TrackedFault | undefined, details: Omit<NewStrike, 'at'> & { at?: number }): void {
    const now = this.machine.now();
    if (tracked) tracked.struck++;
    this.log.open({ at: now, ...details, fault: tracked?.number });
    this.commit();
    this.options.observe?.(faultEvent({ ...details, number: this.log.count }, now));
  }

  private reportOf(tracked: TrackedFault): FaultReport {
    const { number, fault, struck, isArming } = tracked;
    const isOver = isExhausted(tracked) && !this.log.follows(number);
    return { number, ...fault, struck, state: isArming ? 'arming' : isOver ? 'over' : 'armed' };
  }
}

const isAfter = (a: EventPosition, b: EventPosition): boolean => (a.epoch - b.epoch || a.number - b.number) > 0;

function faultEvent(
  { number, target, kind }: Pick<StrikeReport, 'number' | 'target' | 'kind'>,
  at: number,
): FaultEvent {
  return { event: 'fault', at, target, kind, strike: number };
}
