// Draws a seed's faults for a user's decks. They are drawn as for a generated workload, and then aimed at the units and
// the connects that the decks use.

import { DEVICE_FAULT_KINDS, DEVICE_TYPES, type DeviceType } from '@gecos/devices';
import { BUS_FAULT_KINDS, type FaultSpec, PROCESS_FAULT_KINDS } from '@gecos/protocol';
import { makeSite, type Site, unitsOf } from '@gecos/site';
import { drawFaults, outlastsRetries, targetTypeOf } from '../scenario/plan.ts';
import { RandomStream } from '../scenario/random-stream.ts';
import { drawRestarts } from '../scenario/restarts.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** What the runs without faults have shown. */
export interface Usage {
  site: Site;
  /** By unit: the fewest connects that it got before the stop. */
  connects: Record<string, number>;
  machineSeconds: number;
  /** By type of device, for each service that is the user's: the kinds of device fault that it takes. */
  kindsTaken: Partial<Record<DeviceType, string[]>>;
}

const NO_WORKLOAD = { jobs: [], callers: [], commands: [] };
const LINK_AND_PROCESS_KINDS: readonly string[] = [...BUS_FAULT_KINDS, ...PROCESS_FAULT_KINDS];

let defaultSite: Site | undefined;

export const withoutFaults = (site: Site): Scenario => ({ site, ...NO_WORKLOAD, plan: { seed: 0, faults: [] } });

export const isDeviceFault = ({ kind }: FaultSpec): boolean => DEVICE_FAULT_KINDS.some((it) => it === kind);

/** Returns the connects that a unit, a service or the whole installation gets. */
export function connectsOf({ site, connects }: Pick<Usage, 'site' | 'connects'>, target: string): number {
  const isEverywhere = !DEVICE_TYPES.some((type) => type === targetTypeOf(site, target));
  const units = site.units.filter(({ name, type }) => isEverywhere || name === target || type === target);
  return units.reduce((sum, { name }) => sum + (connects[name] ?? 0), 0);
}

export function drawDeckScenario(usage: Usage, seed: number, time: 'real' | 'simulated'): Scenario {
  const { site, kindsTaken } = usage;
  const isRealTime = time === 'real';
  const random = new RandomStream(seed, 6);
  // The default site has every unit that a plan can name.
  defaultSite ??= makeSite();
  const drawn = drawFaults({ random: new RandomStream(seed, 3), site: defaultSite, workload: NO_WORKLOAD, isRealTime });
  const restarts = drawRestarts(new RandomStream(seed, 5), isRealTime);
  const others = [...(restarts?.faults ?? []), ...drawn].flatMap((fault) => aim(fault, usage, random) ?? []);

  const services = Object.keys(kindsTaken) as DeviceType[];
  if (services.length === 0) {
    const { relaunch } = restarts ?? {};
    if (relaunch && !isRealTime) relaunch.atMs = Math.floor(random.fraction() * 1000 * usage.machineSeconds);
    return { site, ...NO_WORKLOAD, plan: { seed, faults: others }, restarts };
  }
  const aimed = services.flatMap((type) => strikesAt(type, usage, random));
  // A process is not struck while it is out, so an earlier outage could keep the kill from striking.
  const clashes = (it: FaultSpec): boolean =>
    aimed.some(({ target, kind }) => kind === it.kind && targetTypeOf(site, target) === targetTypeOf(site, it.target));
  const isEarlier = ({ target, kind, after = 0 }: FaultSpec): boolean =>
    PROCESS_FAULT_KINDS.some((it) => it === kind) &&
    aimed.some((it) => it.target === target && after <= (it.after ?? 0));
  // The kills that a plan cannot name would only test the processor, and could not be shrunk away.
  const faults = [...aimed, ...others.filter((it) => !clashes(it) && !isEarlier(it))];
  return {
    site,
    ...NO_WORKLOAD,
    plan: { seed, faults },
    restarts: restarts && { ...restarts, kills: [], relaunch: undefined },
  };
}

/** Returns the faults that every seed has for a user's service: a kill, and one of the device faults that it takes. */
function strikesAt(type: DeviceType, usage: Usage, random: RandomStream): FaultSpec[] {
  const before = (target: string): number => random.between(0, connectsOf(usage, target) - 1);
  const kill = { target: type, kind: 'kill', after: before(type) };
  const kinds = usage.kindsTaken[type]?.filter((kind) => !outlastsRetries({ target: type, kind })) ?? [];
  if (kinds.length === 0) return [kill];
  const target = random.pick(usedUnits(usage, type));
  return [kill, { target, kind: random.pick(kinds), after: before(target) }];
}

const usedUnits = ({ site, connects }: Usage, type: DeviceType): string[] =>
  unitsOf(site, type).flatMap(({ name }) => (connects[name] > 0 ? name : []));

/** Returns the fault as it suits these decks, or undefined if it could not strike or must not. */
function aim(drawn: FaultSpec, usage: Usage, random: RandomStream): FaultSpec | undefined {
  const type = DEVICE_TYPES.find((it) => it === targetTypeOf(defaultSite as Site, drawn.target));
  const fault = { ...drawn };
  if (type) {
    const taken = usage.kindsTaken[type];
    const units = usedUnits(usage, type).filter(
      (unit) => !outlastsRetries(fault) || isDispensable(usage.site, type, unit),
    );
    if (units.length === 0 || (taken && ![...taken, ...LINK_AND_PROCESS_KINDS].includes(fault.kind))) return undefined;
    // A user's device is only known to take a fault that names one unit and has no rate.
    const isPlain = taken !== undefined && isDeviceFault(fault);
    if (isPlain || fault.target !== type) fault.target = random.pick(units);
    if (isPlain && fault.rate !== undefined) Object.assign(fault, { rate: undefined, after: 0 });
  }
  if (fault.after !== undefined) fault.after = random.between(0, connectsOf(usage, fault.target) - 1);
  if (fault.at !== undefined) fault.at = Number((random.fraction() * usage.machineSeconds).toPrecision(2));
  return fault;
}

/** A run is meant to fail without the system's reader or printer, an only disc, or the handler for its accounts. */
function isDispensable(site: Site, type: DeviceType, unit: string): boolean {
  const names = unitsOf(site, type).map(({ name }) => name);
  if (type === 'card-reader' || type === 'printer') return unit !== names[0];
  if (type === 'magnetic-tape') return unit !== names.at(-1);
  return type !== 'disc' || names.length > 1;
}
