// Chooses the messages that `drop`, `duplicate`, `delay` and `reorder` strike. The Bus around the processor's makes the
// faults of its own messages. For a command or a status, the Bus around the IOC's is sent an order, and confirms it.

import type { Cancel, ServiceContext } from '@gecos/bus';
import {
  BUS_FAULT_KINDS,
  type Connect,
  type FaultSpec,
  type LinkFaultOrder,
  type MessageFault,
  madeTopic,
} from '@gecos/protocol';
import type { FaultList, TrackedFault } from './fault-list.ts';
import { isOneOf, millisecondsOf } from './kinds.ts';
import { NOTHING_REPEATED } from './recovery.ts';
import type { NewStrike } from './strike-log.ts';

/** The messages between services: the four of an I/O, and the two that pass directly between processor and unit. */
const HOPS = {
  connect: { out: 'processor', in: 'ioc' },
  command: { out: 'ioc', in: 'device' },
  status: { out: 'device', in: 'ioc' },
  interrupt: { out: 'ioc', in: 'processor' },
  control: { out: 'processor', in: 'device' },
  report: { out: 'device', in: 'processor' },
} as const;

export type Hop = keyof typeof HOPS;

/** An order that the IOC has yet to confirm, with the number of the fault that it is for. */
export type IocOrder = Required<LinkFaultOrder> & { cause: number };

interface Dependencies {
  list(): FaultList;
  epoch(): number;
  awaits(unit: string, number: number): boolean;
  commit(): void;
  strike(tracked: TrackedFault, details: Omit<NewStrike, 'at'>): void;
}

export class LinkFaults {
  readonly stop: Cancel;
  private readonly deps: Dependencies;
  private readonly typeOfUnit: Map<string, string>;
  /** By unit. */
  private readonly orders: Map<string, IocOrder>;

  constructor({ bus, site }: ServiceContext, unconfirmed: IocOrder[] | undefined, deps: Dependencies) {
    this.deps = deps;
    this.typeOfUnit = new Map(site.units.map(({ name, type }) => [name, type]));
    this.orders = new Map(unconfirmed?.map((order) => [order.unit, order]));
    this.stop = bus.subscribe(madeTopic, ({ epoch, number }) => {
      const order = epoch === deps.epoch() && this.unconfirmed.find((it) => it.order === number);
      const tracked = order && deps.list().find(order.cause);
      if (!order || !tracked) return;
      this.orders.delete(order.unit);
      this.logStrike(tracked, order.hop, order.unit, deps.awaits(order.unit, order.number));
    });
  }

  get unconfirmed(): IocOrder[] {
    return [...this.orders.values()];
  }

  clear(): void {
    this.orders.clear();
  }

  /** Returns the first fault that is due for a message of the processor's, and logs the strike. */
  faultFor(hop: Hop, unit: string, isAwaited: boolean): MessageFault | undefined {
    const due = this.choose(hop, unit);
    if (due) this.logStrike(due.tracked, hop, unit, isAwaited);
    return due?.fault;
  }

  /** Returns the order to send ahead of a connect. One that is not confirmed is sent again, since it may have been lost. */
  orderFor({ unit, epoch, number }: Connect): LinkFaultOrder | undefined {
    const { orders, deps } = this;
    const earlier = orders.get(unit);
    if (earlier && deps.list().find(earlier.cause)?.isCancelled) orders.delete(unit);
    else if (earlier) {
      orders.set(unit, { ...earlier, epoch, number });
      return orders.get(unit);
    }
    for (const hop of ['command', 'status'] as const) {
      const due = this.choose(hop, unit);
      if (!due) continue;
      const order = deps.list().nextOrder();
      orders.set(unit, { unit, epoch, number, hop, fault: due.fault, order, cause: due.tracked.number });
      deps.commit();
      return orders.get(unit);
    }
    return undefined;
  }

  private choose(hop: Hop, unit: string): { tracked: TrackedFault; fault: MessageFault } | undefined {
    const list = this.deps.list();
    for (const tracked of list.all) {
      const { target, kind } = tracked.fault;
      if (!isOneOf(BUS_FAULT_KINDS, kind)) continue;
      // A connect is counted before it is sent, so the last one of `after` would be struck otherwise.
      if (hop !== 'control' && hop !== 'report' && list.sparesLatestConnect(tracked)) continue;
      const service = target === this.typeOfUnit.get(unit) ? target : undefined;
      if (isOnHop(tracked.fault, hop, service ? 'device' : target) && list.decide(tracked))
        return { tracked, fault: { kind, ms: millisecondsOf(tracked.fault), service } };
    }
    return undefined;
  }

  private logStrike(tracked: TrackedFault, hop: Hop, unit: string, isAwaited: boolean): void {
    const { target, kind } = tracked.fault;
    this.deps.strike(tracked, {
      target,
      kind,
      message: `${unit} ${hop}`,
      affected: isAwaited ? { what: 'connect', unit } : undefined,
      defaultRecovery: isAwaited
        ? NOTHING_REPEATED
        : 'such a message is repeated until it is answered, and takes effect once',
    });
  }
}

function isOnHop({ direction }: FaultSpec, hop: Hop, end: string): boolean {
  const ends = HOPS[hop];
  return end === 'bus' || (direction ? ends[direction] === end : ends.in === end || ends.out === end);
}
