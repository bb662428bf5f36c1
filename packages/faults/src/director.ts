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
  type Fault,
  type FaultPlan,
  type FaultReport,
  MAX_SEED,
  type MessageFault,
  newsTopic,
} from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import type { InterruptEvent, MachineEvent, Observer } from '@gecos/trace';
import { FaultList, isSpent, type KnownFault } from './fault-list.ts';
import { millisecondsOf, objectionTo, PROCESS_KINDS, type Reach, spelt, targetsOf, whyOutOfReach } from './kinds.ts';
import { Outages } from './outages.ts';
import { FaultyProcessorBus, type Hop } from './processor-bus.ts';
import { requestOpening, UNHARMED } from './recovery.ts';
import { type Opening, type Story, StrikeLog } from './strike-log.ts';

/** A fault of the bus may strike thousands of messages, which would bury all else. */
const MAX_LISTED_MISHAPS = 100;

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
  private readonly outages: Outages;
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
    this.outages = new Outages(context, () => this.bus.epoch);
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
  hear(event: MachineEvent): void {
    if (event.event === 'connect') this.beforeConnect(event.unit);
    this.options.observe?.(event);
    this.log.hear(event);
    if (event.event === 'interrupt' && event.fault !== undefined) this.logHardwareStrike(event, event.fault);
  }

  /** Adds a fault to a running installation, or tells how the one with this id stands. */
  inject(id: string, given: Fault, seed: number): FaultReport {
    const known = this.list.all.find((it) => it.id === id) ?? this.admit(id, given, seed);
    if (known.refusal !== undefined) throw new RefusedError(known.refusal);
    return this.reportOf(known);
  }

  stop(): void {
    this.bus.stop();
    this.outages.stop();
  }

  /** Counts a connect that is about to be sent, starts the outages that are due, and decides on counterparity. */
  private beforeConnect(unit: string): void {
    const targets = this.targetsByUnit.get(unit) as string[];
    let isCounterparity = false;
    for (const known of this.list.all) {
      const { target, kind } = known.fault;
      if (kind === 'counterparity') isCounterparity ||= this.list.decide(known);
      else if (PROCESS_KINDS.includes(kind) && targets.includes(target)) this.tryOutage(known);
    }
    this.list.countConnect(targets);
    if (isCounterparity) this.counterparities.add(unit);
    else this.counterparities.delete(unit);
  }

  /** Returns the first bus fault that is due for this message, and logs the strike. */
  private messageFaultFor(hop: Hop, unit: string, isAwaited: boolean): MessageFault | undefined {
    for (const known of this.list.all) {
      const kind = known.fault.target === 'bus' && BUS_FAULT_KINDS.find((it) => it === known.fault.kind);
      if (!kind || !this.list.decide(known)) continue;
      if (known.struck < MAX_LISTED_MISHAPS) {
        this.strike(known, {
          target: 'bus',
          kind,
          message: `${unit} ${hop}`,
          upset: isAwaited ? { what: 'connect', unit } : undefined,
          otherwise: isAwaited ? UNHARMED : 'such a message is repeated until it is answered, and takes effect once',
        });
      } else {
        known.struck++;
        this.log.tally();
      }
      return { kind, ms: millisecondsOf(known.fault) };
    }
    return undefined;
  }

  /** Logs a strike that a device or the IOC made, and reported in an interrupt. */
  private logHardwareStrike(interrupt: InterruptEvent, kind: string): void {
    const { unit, connectedAt } = interrupt;
    const { type } = this.context.site.units.find(({ name }) => name === unit) as Unit;
    const targets = this.targetsByUnit.get(unit) as string[];
    this.strike(this.list.blame(targets, kind, interrupt.faultNumber), {
      target: kind === 'counterparity' ? 'ioc' : unit,
      kind,
      at: connectedAt,
      ...requestOpening(interrupt, type, kind),
    });
  }

  private admit(id: string, given: Fault, seed: number): KnownFault {
    const { site, bus, clock } = this.context;
    const targets = targetsOf(site);
    const fault = { ...given, target: spelt(given.target, targets), kind: given.kind.toLowerCase() };
    const objection = objectionTo(fault, targets)?.message ?? whyOutOfReach(fault, this.options.reach);
    if (objection) throw new RefusedError(objection);

    const known = this.list.add(id, fault, seed);
    const { target, after, times, rate } = fault;
    const kind = DEVICE_FAULT_KINDS.find((it) => it === fault.kind);
    const unit = site.units.find(({ name, type }) => name === target || type === target);
    if (kind && unit) {
      known.isArming = true;
      this.machine.arm(unit.name, { target, kind, after, times, rate, seed, number: known.number }, (error) => {
        known.isArming = false;
        known.refusal = error;
        bus.publish(newsTopic, { kind: 'fault' });
      });
    } else {
      // The reply goes first, as the fault may be the end of its way.
      clock.soon(() => this.strikeUnprompted());
    }
    return known;
  }

  /** The first strike of a fault that someone has just asked for does not wait for a connect. */
  private strikeUnprompted(): void {
    for (const known of this.list.all) {
      const { kind, rate, after = 0 } = known.fault;
      const isFirst = known.id !== undefined && known.decided === 0;
      if (isFirst && PROCESS_KINDS.includes(kind) && rate === undefined && after === 0) this.tryOutage(known);
    }
  }

  /** A process that has yet to get over one strike is spared the next. */
  private tryOutage(known: KnownFault): void {
    const { target, kind } = known.fault;
    if (!this.outages.isFree(target) || !this.list.decide(known)) return;
    const units = [...this.targetsByUnit].flatMap(([unit, targets]) => (targets.includes(target) ? unit : []));
    const story = this.strike(known, { target, kind, upset: { what: 'process', units }, otherwise: UNHARMED });
    const seed = Math.floor(chance(...known.dice, known.decided, 0) * MAX_SEED);
    this.outages.begin(known.fault, seed, () => {
      this.log.close(story, this.machine.now(), LAST_STEPS[kind]);
      this.strikeUnprompted();
    });
  }

  private strike(known: KnownFault | undefined, opening: Omit<Opening, 'at'> & { at?: number }): Story {
    const now = this.machine.now();
    if (known) known.struck++;
    this.options.observe?.({ event: 'fault', at: now, target: opening.target, kind: opening.kind });
    return this.log.open({ at: now, ...opening, fault: known?.number });
  }

  private reportOf(known: KnownFault): FaultReport {
    const { number, fault, struck, isArming } = known;
    const isOver = isSpent(known) && !this.log.follows(number);
    return { number, ...fault, struck, state: isArming ? 'arming' : isOver ? 'over' : 'armed' };
  }
}
