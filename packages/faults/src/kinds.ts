// Which kinds of fault each target of a site can have.

import { DEVICE_TYPES, faultKindsOf } from '@gecos/devices';
import {
  BUS_FAULT_KINDS,
  FAULT_KINDS,
  type FaultKind,
  type FaultSpec,
  PROCESS_FAULT_KINDS,
  type ServiceTarget,
  STORAGE_FAULT_KINDS,
} from '@gecos/protocol';
import type { Site } from '@gecos/site';

export const isOneOf = <Kind extends string>(kinds: readonly Kind[], kind: string): kind is Kind =>
  kinds.includes(kind as Kind);

/** These strike a whole process, and one target has one of them at a time. */
export const OUTAGE_KINDS = [...PROCESS_FAULT_KINDS, ...STORAGE_FAULT_KINDS] as const;

/** Whoever started the process makes these, or with no launcher the process itself. */
export const SIGNAL_KINDS = ['kill', 'pause', 'power-cut'] as const;

/** The default of `seconds`, for each kind that takes it. */
const DEFAULT_SECONDS: Record<string, number | undefined> = {
  kill: 0,
  pause: 1,
  partition: 1,
  delay: 0.2,
  reorder: 0.2,
  'disk-full': 1,
  'slow-disk': 1,
  'power-cut': 0,
};

/**
 * Which processes a fault can kill or pause. With `self` there is no launcher, and each of gecos's services signals
 * itself. A launcher reaches the `services`, or `all` if it has started nats-server too. `embedded` processes are
 * simulated, and can also lose their power.
 */
export type Reach = 'none' | 'self' | 'services' | 'all' | 'embedded';

/** What decides which faults an installation can make. */
export interface FaultMeans {
  reach?: Reach;
  /** The device services that a user's command takes the place of. */
  replaced?: readonly string[];
}

/** What is wrong with a fault, and which of its keys is to blame. */
export interface FaultProblem {
  key: keyof FaultSpec;
  message: string;
}

/** By target: the kinds of fault that it can have. */
export type FaultTargets = ReadonlyMap<string, readonly string[]>;

export function targetsOf({ units }: Site): FaultTargets {
  const withoutFiles = [...PROCESS_FAULT_KINDS, ...BUS_FAULT_KINDS];
  const withFiles = [...withoutFiles, ...STORAGE_FAULT_KINDS];
  const services = new Map<ServiceTarget, readonly FaultKind[]>([
    ...units.map(({ type }) => [type, [...faultKindsOf(type), ...withFiles]] as const),
    ['ioc', ['counterparity', ...withoutFiles]],
    ['processor', withFiles],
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

/** The reason for refusing a planned, delayed or repeated fault of the panel. Each of those waits for a connect. */
export const PANEL_HAS_NO_CONNECTS =
  'the panel receives no connects, so only gecos fault can strike it, at once and once';

export function problemWith(fault: FaultSpec, targets: FaultTargets): FaultProblem | undefined {
  const { target, kind, seconds, after = 0, times = 1, rate, direction } = fault;
  const kinds = targets.get(target);
  if (!kinds)
    return { key: 'target', message: `${whyNoTarget(target)}; the targets are ${[...targets.keys()].join(', ')}` };
  if (!kinds.includes(kind)) {
    return { key: 'kind', message: `${whyNoKind(target, kind)}; ${target} can have ${kinds.join(', ')}` };
  }
  if (target === 'panel' && (after > 0 || times > 1 || rate !== undefined)) {
    return { key: 'target', message: PANEL_HAS_NO_CONNECTS };
  }
  if (direction !== undefined && target === 'bus')
    return { key: 'direction', message: 'the whole bus has no direction; name the service whose link is to fail' };
  if (direction !== undefined && !isOneOf([...BUS_FAULT_KINDS, 'partition'], kind))
    return { key: 'direction', message: `'${kind}' takes no direction; partition, ${BUS_FAULT_KINDS.join(', ')} do` };
  if (seconds === 0 && isOneOf(['disk-full', 'slow-disk'], kind))
    return { key: 'seconds', message: `'${kind}' for 0 seconds would strike no write; give it a longer time` };
  if (seconds === undefined || DEFAULT_SECONDS[kind] !== undefined) return undefined;
  return { key: 'seconds', message: `'${kind}' takes no seconds; use after, times or rate` };
}

/** Returns why a valid fault cannot be made in this installation, or undefined if it can. */
export function whyOutOfReach(
  { target, kind }: FaultSpec,
  { reach = 'none', replaced }: FaultMeans,
): string | undefined {
  if (reach === 'embedded') return undefined;
  if (kind === 'power-cut')
    return `power-cut is embedded only: the host keeps the writes of a real process; use kill, or an embedded run`;
  const isReplaced = replaced?.includes(target);
  if (isOneOf(STORAGE_FAULT_KINDS, kind) && isReplaced)
    return `${kind} cannot reach the files of --service ${target}; it strikes only gecos's own services, embedded or on a cluster`;
  if (!isOneOf(SIGNAL_KINDS, kind) || reach === 'all') return undefined;
  if (reach === 'self' && isReplaced)
    return `cannot ${kind} ${target}: it is not a service of gecos; signal it yourself, as with docker compose`;
  if (target === 'nats')
    return `cannot ${kind} nats: no launcher started that process; signal it yourself, or use partition`;
  if (reach !== 'none') return undefined;
  return `cannot ${kind} ${target}: no launcher started that process; give every service --supervised, or use partition`;
}

function whyNoTarget(target: string): string {
  if (DEVICE_TYPES.some((type) => type === target)) return `the site has no ${target}`;
  return /^[A-Z]+\d+$/i.test(target) ? `the site has no unit ${target}` : `there is no target '${target}'`;
}

function whyNoKind(target: string, kind: string): string {
  if (!isOneOf(FAULT_KINDS, kind)) return `there is no kind '${kind}'`;
  const isUnit = target === target.toUpperCase();
  return `${target} cannot have '${kind}'${isUnit && isOneOf([...OUTAGE_KINDS, ...BUS_FAULT_KINDS], kind) ? ', but its service can' : ''}`;
}
