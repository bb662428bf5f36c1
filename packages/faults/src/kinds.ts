// Which kinds of fault each target of a site can have.

import { DEVICE_TYPES, faultKindsOf } from '@gecos/devices';
import {
  BUS_FAULT_KINDS,
  FAULT_KINDS,
  type FaultKind,
  type FaultSpec,
  PROCESS_FAULT_KINDS,
  type ServiceTarget,
} from '@gecos/protocol';
import type { Site } from '@gecos/site';

export const PROCESS_KINDS: readonly string[] = PROCESS_FAULT_KINDS;

/** The default of `seconds`, for each kind that takes it. */
const DEFAULT_SECONDS: Record<string, number | undefined> = {
  kill: 0,
  pause: 1,
  partition: 1,
  delay: 0.2,
  reorder: 0.2,
};

const KINDS: readonly string[] = FAULT_KINDS;

/** Which processes a fault can kill or pause: none, those of the services, or nats-server's too. */
export type Reach = 'none' | 'services' | 'all';

/** What is wrong with a fault, and which of its keys is to blame. */
export interface FaultProblem {
  key: 'target' | 'kind' | 'seconds';
  message: string;
}

/** By target: the kinds of fault that it can have. */
export type FaultTargets = ReadonlyMap<string, readonly string[]>;

export function targetsOf({ units }: Site): FaultTargets {
  const services = new Map<ServiceTarget, readonly FaultKind[]>([
    ...units.map(({ type }) => [type, [...faultKindsOf(type), ...PROCESS_FAULT_KINDS]] as const),
    ['ioc', ['counterparity', ...PROCESS_FAULT_KINDS]],
    ['processor', PROCESS_FAULT_KINDS],
    ['panel', PROCESS_FAULT_KINDS],
    ['nats', PROCESS_FAULT_KINDS],
    ['bus', BUS_FAULT_KINDS],
  ]);
  return new Map<string, readonly string[]>([
    ...units.map(({ name, type }) => [name, faultKindsOf(type)] as const),
    ...services,
  ]);
}

/** Returns a target's name in the case that the site uses. */
export function canonicalTarget(target: string, targets: FaultTargets): string {
  return [target, target.toUpperCase(), target.toLowerCase()].find((it) => targets.has(it)) ?? target;
}

export function millisecondsOf({ kind, seconds }: FaultSpec): number {
  return 1000 * (seconds ?? DEFAULT_SECONDS[kind] ?? 0);
}

/** A planned fault, a fault with `after` or `rate`, and any second strike are all triggered by a connect. */
export const PANEL_HAS_NO_CONNECTS =
  'the panel receives no connects, so only gecos fault can strike it, at once and once';

export function problemWith(fault: FaultSpec, targets: FaultTargets): FaultProblem | undefined {
  const { target, kind, seconds, after = 0, times = 1, rate } = fault;
  const kinds = targets.get(target);
  if (!kinds)
    return { key: 'target', message: `${whyNoTarget(target)}; the targets are ${[...targets.keys()].join(', ')}` };
  if (!kinds.includes(kind)) {
    return { key: 'kind', message: `${whyNoKind(target, kind)}; ${target} can have ${kinds.join(', ')}` };
  }
  if (target === 'panel' && (after > 0 || times > 1 || rate !== undefined)) {
    return { key: 'target', message: PANEL_HAS_NO_CONNECTS };
  }
  if (seconds === undefined || DEFAULT_SECONDS[kind] !== undefined) return undefined;
  return { key: 'seconds', message: `'${kind}' takes no seconds; use after, times or rate` };
}

/** Returns why a valid fault cannot be made in this installation, or undefined if it can. */
export function whyOutOfReach({ target, kind }: FaultSpec, reach: Reach): string | undefined {
  if ((kind !== 'kill' && kind !== 'pause') || reach === 'all') return undefined;
  if (reach === 'services' && target !== 'nats') return undefined;
  return `cannot ${kind} ${target}: the launcher did not start that process; signal it yourself, or use partition`;
}

function whyNoTarget(target: string): string {
  if (DEVICE_TYPES.some((type) => type === target)) return `the site has no ${target}`;
  return /^[A-Z]+\d+$/i.test(target) ? `the site has no unit ${target}` : `there is no target '${target}'`;
}

function whyNoKind(target: string, kind: string): string {
  if (!KINDS.includes(kind)) return `there is no kind '${kind}'`;
  const isUnit = target === target.toUpperCase();
  return `${target} cannot have '${kind}'${isUnit && PROCESS_KINDS.includes(kind) ? ', but its service can' : ''}`;
}
