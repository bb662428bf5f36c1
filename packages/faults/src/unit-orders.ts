// Arms a device's faults on its unit, and withdraws them. Our own devices read those of the plan for themselves. A user's
// device is sent them at the boot.

import { DEVICE_FAULT_KINDS } from '@gecos/devices';
import type { Action, ActionResult } from '@gecos/protocol';
import type { Site, Unit } from '@gecos/site';
import { type FaultList, isExhausted, type TrackedFault } from './fault-list.ts';
import { isOneOf } from './kinds.ts';

/** More connects than any run sends. */
const NEVER = 2 ** 31 - 1;

export interface UnitOrder {
  unit: string;
  number: number;
  action: Action;
  /** True if a boot is to wait for the answer, and fail if that is an error. */
  holdsBoot: boolean;
}

export class UnitOrders {
  private readonly site: Site;
  private readonly replaced: readonly string[];
  private readonly list: () => FaultList;
  private readonly sendOne: (order: UnitOrder) => void;

  constructor(site: Site, replaced: readonly string[], list: () => FaultList, send: (order: UnitOrder) => void) {
    this.site = site;
    this.replaced = replaced;
    this.list = list;
    this.sendOne = send;
  }

  /** A boot makes the units forget what they were sent, and how often they have struck. */
  afterBoot(): void {
    for (const tracked of this.list().all.filter(isOfDevice)) {
      const isKnownToUnit = tracked.id === undefined && !this.replaced.includes(this.unitOf(tracked).type);
      const isWithdrawn = isExhausted(tracked) || tracked.order?.action.do === 'fence';
      if (isKnownToUnit && isWithdrawn) this.withdraw(tracked);
      else if (!isKnownToUnit && !isWithdrawn) this.arm(tracked);
    }
  }

  /**
   * Prepares the order that arms a device's fault. A device knows nothing of `at`. So until then it is sent a fault that
   * never strikes, which shows whether it will take the real one.
   */
  arm(tracked: TrackedFault): void {
    const { fault, faultSeed, number, struck } = tracked;
    const { target, kind, rate } = fault;
    if (!isOneOf(DEVICE_FAULT_KINDS, kind)) return;
    const list = this.list();
    tracked.isDeferred = !list.isTime(tracked);
    const after = tracked.isDeferred ? NEVER : list.connectsToGo(tracked);
    const times = fault.times && fault.times - struck;
    const action = { do: 'fault', fault: { target, kind, after, times, rate, seed: faultSeed[0], number } } as const;
    tracked.order = { number: list.nextOrder(), action };
  }

  /** Cancels a fault, or prepares the order that does so. A fence carries it, since every device answers a fence. */
  withdraw(tracked: TrackedFault): void {
    if (isOfDevice(tracked)) {
      const action = { do: 'fence', through: 0, withdraw: tracked.number } as const;
      tracked.order = { number: this.list().nextOrder(), action };
      // Before its `at`, the unit holds only the stand-in. That never strikes, so the answer does not matter.
      if (!tracked.isDeferred) return;
    }
    tracked.isCancelled = true;
    tracked.isDeferred = false;
  }

  /** Sends every order that has no answer. The machine ignores one whose number is not above the last that it was sent. */
  send(): void {
    const orders = this.list().all.flatMap((tracked) =>
      tracked.order ? { unit: this.unitOf(tracked).name, ...tracked.order, holdsBoot: tracked.id === undefined } : [],
    );
    for (const order of orders.sort((a, b) => a.number - b.number)) this.sendOne(order);
  }

  /** Returns false if the answer is to no order that is outstanding. */
  onAnswer(number: number, { error, withdrawn }: ActionResult): boolean {
    const tracked = this.list().all.find((it) => it.order?.number === number);
    if (!tracked?.order) return false;
    const { order, cancellation } = tracked;
    tracked.order = undefined;
    if (order.action.do === 'fault') {
      tracked.refusal = error;
      tracked.isDeferred &&= error === undefined;
    } else if (cancellation && !tracked.isCancelled) {
      const cause = error ?? 'its device does not know `withdraw`';
      tracked.isCancelled = withdrawn;
      if (!withdrawn)
        cancellation.error = `${this.unitOf(tracked).name} cannot take fault ${tracked.number} back: ${cause}`;
    }
    return true;
  }

  /** A fault of a whole service is sent to its first unit. */
  private unitOf({ fault: { target } }: TrackedFault): Unit {
    return this.site.units.find(({ name, type }) => name === target || type === target) as Unit;
  }
}

const isOfDevice = ({ fault }: TrackedFault): boolean => isOneOf(DEVICE_FAULT_KINDS, fault.kind);
