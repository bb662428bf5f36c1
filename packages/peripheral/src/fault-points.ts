// Where an injected fault meets a device: which connect it strikes, and what it does there. Counts are kept in the
// ledgers, so a plan goes on from the same point after a kill.

import { DEVICE_FAULT_KINDS, type DeviceFaultKind } from '@gecos/devices';
import { CommonStatus, Major, type Status, total } from '@gecos/ge600';
import {
  type ActionResult,
  type ArmedFault,
  type Dice,
  type Fault,
  type FaultPlan,
  isDue,
  type Order,
  strikesAllowed,
} from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import { type Device, type Occasion, type Outcome, refuse } from './device.ts';
import type { Ledger } from './ledger.ts';

/** How long a `busy` fault lasts, in machine time. A special interrupt ends it. */
const BUSY_MICROS = 250_000;

/** Each is written again with every commit. */
const MAX_ARMED = 32;

const EVERY_TYPE: readonly string[] = ['parity', 'attention', 'busy', 'power-off', 'lost-interrupt', 'inoperative'];

type FaultStatuses = Record<'parity' | 'attention' | 'inoperative', Status>;

export interface FaultScope {
  plan: FaultPlan;
  /** False if no fault, planned or armed, is aimed at any of the service's units. */
  hasFaults(): boolean;
  /** The ledgers of all the service's units in this epoch, for a fault whose target is the service. */
  ledgers(epoch: number): Ledger[];
}

/** The fault that strikes a new connect, if any; the strike is counted. One that cannot strike it waits for the next. */
export function chooseFault(
  scope: FaultScope,
  unit: Unit,
  ledger: Ledger,
  isProneTo: (kind: DeviceFaultKind) => boolean,
): { fault: DeviceFaultKind; faultNumber?: number } | undefined {
  if (!scope.hasFaults()) return undefined;
  const ledgers = scope.ledgers(ledger.epoch);
  const isAimedHere = ({ target }: Fault): boolean => target === unit.name || target === unit.type;
  const faults = faultsInForce(scope.plan, ledgers);
  for (const { name, fault, dice, number } of faults) {
    const kind = isAimedHere(fault) && DEVICE_FAULT_KINDS.find((it) => it === fault.kind);
    if (!kind) continue;
    if (!EVERY_TYPE.includes(kind) && !isProneTo(kind)) continue;
    const connects = connectsOf(fault.target === unit.name ? [ledger] : ledgers);
    if (!isDue(fault, dice, connects, strikesOf(name, ledgers))) continue;
    const kept = Object.entries(ledger.strikes).filter(([known]) => faults.some((it) => it.name === known));
    ledger.strikes = { ...Object.fromEntries(kept), [name]: (ledger.strikes[name] ?? 0) + 1 };
    return { fault: kind, faultNumber: number };
  }
  return undefined;
}

/** Adds a fault that action `number` brought, and forgets those that have made all their strikes. */
export function arm(scope: FaultScope, unit: Unit, ledger: Ledger, fault: ArmedFault, number: number): ActionResult {
  if (fault.target !== unit.name && fault.target !== unit.type) return { error: `${unit.name} is not ${fault.target}` };
  const ledgers = scope.ledgers(ledger.epoch);
  const live = Object.entries(ledger.armed ?? {}).filter(([name, it]) => strikesOf(name, ledgers) < strikesAllowed(it));
  if (live.length >= MAX_ARMED) return { error: `${unit.name} has ${MAX_ARMED} faults waiting to strike` };
  const after = connectsOf(fault.target === unit.name ? [ledger] : ledgers) + (fault.after ?? 0);
  ledger.armed = Object.fromEntries([...live, [`${unit.name}.${number}`, { ...fault, after }]]);
  return {};
}

interface FaultInForce {
  /** Its key in the ledgers. */
  name: string;
  /** The processor's number for it. */
  number: number | undefined;
  fault: Fault;
  dice: Dice;
}

function faultsInForce({ seed, faults }: FaultPlan, ledgers: Ledger[]): FaultInForce[] {
  const armed = ledgers.flatMap((ledger) => Object.entries(ledger.armed ?? {}));
  return [
    ...faults.map((fault, index) => ({ name: String(index), number: index + 1, fault, dice: [seed, index] as const })),
    ...armed.map(([name, fault]) => ({ name, number: fault.number, fault, dice: [fault.seed, 0] as const })),
  ];
}

const connectsOf = (ledgers: Ledger[]): number => ledgers.reduce((sum, it) => sum + it.connectsReceived, 0);
const strikesOf = (name: string, ledgers: Ledger[]): number =>
  ledgers.reduce((sum, it) => sum + (it.strikes[name] ?? 0), 0);

/** The status of a unit that an earlier fault has left unable to work. */
export function lingeringStatus(ledger: Ledger, statuses: FaultStatuses, at: number): Status | undefined {
  if (ledger.condition === 'power-off') return CommonStatus.offLine;
  if (ledger.condition !== 'ready') return statuses[ledger.condition];
  return at < ledger.busyUntil ? CommonStatus.deviceBusy : undefined;
}

export interface Victim {
  device: Device;
  ledger: Ledger;
  statuses: FaultStatuses;
}

export function strike(kind: DeviceFaultKind, victim: Victim, order: Order, occasion: Occasion): Outcome | 'waiting' {
  const { device, ledger, statuses } = victim;
  const own = device.suffer?.(kind, order, occasion);
  if (own) return own;
  const isHalved = (kind === 'parity' || kind === 'attention') && order.lengths.length > 1;
  if (isHalved && device.takesRecords?.(order) === false) return refuse(CommonStatus.badOpcode);
  switch (kind) {
    case 'parity':
      if (order.lengths.length === 0) return refuse(CommonStatus.commandParity);
      return stopHalfWay(device, order, occasion, statuses.parity);
    case 'attention':
      ledger.condition = kind;
      return stopHalfWay(device, order, occasion, statuses.attention);
    case 'inoperative':
      ledger.condition = kind;
      return refuse(statuses.inoperative);
    case 'power-off':
      ledger.condition = kind;
      return refuse(CommonStatus.offLine);
    case 'busy':
      ledger.busyUntil = occasion.at + BUSY_MICROS;
      occasion.raiseSpecial(ledger.busyUntil);
      return refuse(CommonStatus.deviceBusy);
    default:
      return device.execute(order, occasion);
  }
}

/** Half of the records move, rounded down, so a command for one record moves nothing. */
function stopHalfWay(device: Device, order: Order, occasion: Occasion, status: Status): Outcome | 'waiting' {
  const lengths = order.lengths.slice(0, order.lengths.length >> 1);
  if (lengths.length === 0) return { status, refused: status.major === Major.attention, residue: order.count };

  const half = { ...order, count: lengths.length, lengths, data: order.data.view(0, total(lengths)) };
  const outcome = device.execute(half, occasion);
  if (outcome === 'waiting' || outcome.refused) return outcome;
  return {
    ...outcome,
    status: outcome.status.major === Major.ready ? status : outcome.status,
    residue: (outcome.residue ?? 0) + order.count - half.count,
  };
}
