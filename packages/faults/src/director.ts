// The director decides when faults strike, and logs each strike. It runs in the processor's process, which sends every
// connect and outlives the other processes, so its counts are exact whatever is killed. It wraps the machine: it is the
// first to receive the machine's events, and the machine uses the director's Bus in place of the real one.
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
} from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import type { EventPosition, InterruptEvent, MachineEvent, Observer } from '@gecos/trace';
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
import { OutageOrders } from './outages.ts';
import { FaultyProcessorBus, type Hop } from './processor-bus.ts';
import { followRequest, NOTHING_REPEATED } from './recovery.ts';
import { type FollowedStrike, type NewStrike, StrikeLog } from './strike-log.ts';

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
  /** Sends a fault to a unit as an operator's action. `done` receives the unit's reason, if it refuses. */
  arm(unit: string, fault: ArmedFault, done: (error: string | undefined) => void): void;
}

export interface DirectorOptions {
  plan: FaultPlan;
  reach: Reach;
  /** Receives the machine's events, with a `fault` event among them for each listed strike. */
  observe?: Observer;
}

export class Director {
  /** The Bus that the machine is to use. */
  readonly bus: FaultyProcessorBus;
  readonly log: StrikeLog;
  private readonly context: ServiceContext;
  private readonly machine: DirectedMachine;
  private readonly options: DirectorOptions;
  private readonly list: FaultList;
  private readonly outages: OutageOrders;
  /** By unit: the targets whose `after` counts its connects. */
  private readonly targetsByUnit: Map<string, string[]>;
  /** The units whose latest connect is to get a counterparity interrupt. */
  private readonly counterparities = new Set<string>();

  constructor(context: ServiceContext, machine: DirectedMachine, options: DirectorOptions) {
    this.context = context;
    this.machine = machine;
    this.options = options;
    this.list = new FaultList(options.plan);
    this.bus = new FaultyProcessorBus(context, {
      faultFor: (hop, unit, isAwaited) => this.messageFaultFor(hop, unit, isAwaited),
      hasCounterparity: (unit) => this.counterparities.has(unit),
      awaits: machine.awaits,
    });
    this.outages = new OutageOrders(context, () => this.bus.epoch);
    this.log = new StrikeLog((strike) => context.bus.publish(newsTopic, { kind: 'fault', strike }));
    const everywhere = ['ioc', 'processor', 'nats', 'bus'];
    this.targetsByUnit = new Map(context.site.units.map(({ name, type }) => [name, [name, type, ...everywhere]]));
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

  /** Takes an event of the machine, and passes it on to the observer. */
  onEvent(event: MachineEvent, position?: EventPosition): void {
    if (event.event === 'connect') this.beforeConnect(event.unit);
    this.options.observe?.(event, position);
    this.log.onEvent(event);
    if (event.event === 'interrupt' && event.fault !== undefined) this.logHardwareStrike(event, event.fault);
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

  /** Counts a connect that is about to be sent, starts the outages that are due, and decides on counterparity. */
  private beforeConnect(unit: string): void {
    const targets = this.targetsByUnit.get(unit) as string[];
    let isCounterparity = false;
    for (const tracked of this.list.all) {
      const { target, kind } = tracked.fault;
      if (kind === 'counterparity') isCounterparity ||= this.list.decide(tracked);
      else if (PROCESS_KINDS.includes(kind) && targets.includes(target)) this.tryOutage(tracked);
    }
    this.list.countConnect(targets);
    if (isCounterparity) this.counterparities.add(unit);
    else this.counterparities.delete(unit);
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
    const { site, bus, clock } = this.context;
    const targets = targetsOf(site);
    const fault = { ...given, target: canonicalTarget(given.target, targets), kind: given.kind.toLowerCase() };
    const problem = problemWith(fault, targets)?.message ?? whyOutOfReach(fault, this.options.reach);
    if (problem) throw new RefusedError(problem);

    const tracked = this.list.add(id, fault, seed);
    const { target, after, times, rate } = fault;
    const kind = DEVICE_FAULT_KINDS.find((it) => it === fault.kind);
    const unit = site.units.find(({ name, type }) => name === target || type === target);
    if (kind && unit) {
      tracked.isArming = true;
      this.machine.arm(unit.name, { target, kind, after, times, rate, seed, number: tracked.number }, (error) => {
        tracked.isArming = false;
        tracked.refusal = error;
        bus.publish(newsTopic, { kind: 'fault' });
      });
    } else {
      // Reply before injecting: the fault may cut the link that the reply needs.
      clock.soon(() => this.strikeImmediateFaults());
    }
    return tracked;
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
    const followed = this.strike(tracked, {
      target,
      kind,
      affected: { what: 'process', units },
      defaultRecovery: NOTHING_REPEATED,
    });
    const seed = Math.floor(chance(...tracked.faultSeed, tracked.decided, 0) * MAX_SEED);
    this.outages.begin(tracked.fault, seed, () => {
      this.log.close(followed, this.machine.now(), LAST_STEPS[kind]);
      this.strikeImmediateFaults();
    });
  }

  private strike(tracked: TrackedFault | undefined, details: Omit<NewStrike, 'at'> & { at?: number }): FollowedStrike {
    const now = this.machine.now();
    if (tracked) tracked.struck++;
    this.options.observe?.({ event: 'fault', at: now, target: details.target, kind: details.kind });
    return this.log.open({ at: now, ...details, fault: tracked?.number });
  }

  private reportOf(tracked: TrackedFault): FaultReport {
    const { number, fault, struck, isArming } = tracked;
    const isOver = isExhausted(tracked) && !this.log.follows(number);
    return { number, ...fault, struck, state: isArming ? 'arming' : isOver ? 'over' : 'armed' };
  }
}
