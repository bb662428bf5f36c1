// The director of faults. It sits in the processor, which sees every connect and outlives every other process, so its
// counts are exact whatever is killed. A device strikes itself, since only it knows what a connect can suffer; the
// director decides all the rest, and keeps the log of both.

import { RefusedError, type ServiceContext } from '@gecos/bus';
import {
  type ArmedFault,
  BUS_FAULT_KINDS,
  chance,
  DEVICE_FAULT_KINDS,
  type Fault,
  type FaultPlan,
  type FaultReport,
  MAX_SEED,
  type Mishap,
  newsTopic,
} from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import type { FaultEvent, InterruptEvent } from '@gecos/trace';
import { FaultList, isSpent, type KnownFault } from './fault-list.ts';
import { millisecondsOf, objectionTo, PROCESS_KINDS, type Reach, spelt, targetsOf, whyOutOfReach } from './kinds.ts';
import { Outages } from './outages.ts';
import { requestOpening, UNHARMED } from './recovery.ts';
import { type Opening, type Story, StrikeLog } from './strike-log.ts';

/** A fault of the bus may strike thousands of messages, which would bury all else. */
const MAX_LISTED_MISHAPS = 100;

const LAST_STEPS: Record<string, string> = {
  kill: 'the process was started again',
  pause: 'the process was let go on',
  partition: 'the partition healed',
};

/** The messages between services: the four of an I/O, and what passes between the processor and a unit directly. */
type Hop = 'connect' | 'command' | 'status' | 'interrupt' | 'control' | 'report';

/** What the director needs of the processor. */
export interface Stage {
  epoch: number;
  reach: Reach;
  /** Machine time. */
  now(): number;
  /** Gives a fault to a unit, and tells why it would not take it. */
  arm(unit: string, fault: ArmedFault, done: (error: string | undefined) => void): void;
  observe(event: FaultEvent): void;
}

export class Director {
  readonly log: StrikeLog;
  private readonly context: ServiceContext;
  private readonly stage: Stage;
  private readonly list: FaultList;
  private readonly outages: Outages;
  /** By unit: every target that a connect for it counts for. */
  private readonly targetsOnWay: Map<string, string[]>;

  constructor(context: ServiceContext, plan: FaultPlan, stage: Stage) {
    this.context = context;
    this.stage = stage;
    this.list = new FaultList(plan);
    this.outages = new Outages(context, stage.epoch);
    this.log = new StrikeLog((strike) => context.bus.publish(newsTopic, { kind: 'fault', strike }));
    const everywhere = ['ioc', 'processor', 'nats', 'bus'];
    this.targetsOnWay = new Map(context.site.units.map(({ name, type }) => [name, [name, type, ...everywhere]]));
  }

  get faults(): FaultReport[] {
    return this.list.all.filter((it) => it.refusal === undefined).map((it) => this.reportOf(it));
  }

  /** Adds a fault to a running installation, or tells how the one with this id stands. */
  inject(id: string, given: Fault, seed: number): FaultReport {
    const known = this.list.all.find((it) => it.id === id) ?? this.admit(id, given, seed);
    if (known.refusal !== undefined) throw new RefusedError(known.refusal);
    return this.reportOf(known);
  }

  /** A connect is about to be sent. Strikes the processes that are due, and tells whether the IOC is to strike it. */
  beforeConnect(unit: string): boolean {
    if (this.list.all.length === 0) return false;
    const targets = this.targetsOnWay.get(unit) as string[];
    let isCounterparity = false;
    for (const known of this.list.all) {
      const { target, kind } = known.fault;
      if (kind === 'counterparity') isCounterparity ||= this.list.decide(known);
      else if (PROCESS_KINDS.includes(kind) && targets.includes(target)) this.tryOutage(known);
    }
    this.list.countConnect(targets);
    return isCounterparity;
  }

  /** What is to befall a message, if anything. `isAwaited` if the unit's outstanding connect depends on it. */
  mishapOn(hop: Hop, unit: string, isAwaited: boolean): Mishap | undefined {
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

  /** An interrupt has said that a fault struck its connect. */
  noteStruck(interrupt: InterruptEvent, kind: string): void {
    const { unit, connectedAt } = interrupt;
    const { type } = this.context.site.units.find(({ name }) => name === unit) as Unit;
    const targets = this.targetsOnWay.get(unit) as string[];
    this.strike(this.list.blame(targets, kind, interrupt.faultNumber), {
      target: kind === 'counterparity' ? 'ioc' : unit,
      kind,
      at: connectedAt,
      ...requestOpening(interrupt, type, kind),
    });
  }

  stop(): void {
    this.outages.stop();
  }

  private admit(id: string, given: Fault, seed: number): KnownFault {
    const { site, bus, clock } = this.context;
    const targets = targetsOf(site);
    const fault = { ...given, target: spelt(given.target, targets), kind: given.kind.toLowerCase() };
    const objection = objectionTo(fault, targets)?.message ?? whyOutOfReach(fault, this.stage.reach);
    if (objection) throw new RefusedError(objection);

    const known = this.list.add(id, fault, seed);
    const { target, after, times, rate } = fault;
    const kind = DEVICE_FAULT_KINDS.find((it) => it === fault.kind);
    const unit = site.units.find(({ name, type }) => name === target || type === target);
    if (kind && unit) {
      known.isArming = true;
      this.stage.arm(unit.name, { target, kind, after, times, rate, seed, number: known.number }, (error) => {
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
    const units = [...this.targetsOnWay].flatMap(([unit, targets]) => (targets.includes(target) ? unit : []));
    const story = this.strike(known, { target, kind, upset: { what: 'process', units }, otherwise: UNHARMED });
    const seed = Math.floor(chance(...known.dice, known.decided, 0) * MAX_SEED);
    this.outages.begin(known.fault, seed, () => {
      this.log.close(story, this.stage.now(), LAST_STEPS[kind]);
      this.strikeUnprompted();
    });
  }

  private strike(known: KnownFault | undefined, opening: Omit<Opening, 'at'> & { at?: number }): Story {
    const now = this.stage.now();
    if (known) known.struck++;
    this.stage.observe({ event: 'fault', at: now, target: opening.target, kind: opening.kind });
    return this.log.open({ at: now, ...opening, fault: known?.number });
  }

  private reportOf(known: KnownFault): FaultReport {
    const { number, fault, struck, isArming } = known;
    const isOver = isSpent(known) && !this.log.follows(number);
    return { number, ...fault, struck, state: isArming ? 'arming' : isOver ? 'over' : 'armed' };
  }
}
