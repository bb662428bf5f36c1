// A seed's faults. Each has a number of strikes, so they all end. Most must cost nothing; one at most is grave, and may
// cost the jobs that use its unit. None takes away what GECOS cannot do without.

import type { DeviceType } from '@gecos/devices';
import type { FaultSpec } from '@gecos/protocol';
import { type Site, unitsOf } from '@gecos/site';
import { GIVE_UP_SECONDS, RETRIES } from '../promises.ts';
import type { Dice } from './dice.ts';
import type { Workload } from './workload.ts';

/** About as many connects as a workload gives each target, so that most faults come due. */
const CONNECTS: Record<string, number> = {
  'card-reader': 8,
  'card-punch': 4,
  printer: 14,
  'magnetic-tape': 16,
  disc: 90,
  drum: 5,
  'paper-tape': 3,
  typewriter: 25,
  'datanet-30': 45,
};
const ALL_CONNECTS = 250;

const ANY_DEVICE = ['parity', 'attention', 'busy', 'power-off', 'lost-interrupt'];
const OWN_KINDS: Partial<Record<DeviceType, string[]>> = {
  'magnetic-tape': ['end-of-tape', 'parity'],
  typewriter: ['operator-error', 'operator-distracted'],
  'datanet-30': ['bad-icm', 'bad-icm'],
};

export interface Occasion {
  dice: Dice;
  site: Site;
  workload: Workload;
  /** On a cluster each wait is real, so the long ones are left to embedded seeds. */
  isRealTime: boolean;
}

export function drawFaults(occasion: Occasion): FaultSpec[] {
  const { dice } = occasion;
  const weight = !occasion.isRealTime && dice.happens(0.15) ? 4 : 1;
  const some = (most: number, draw: (occasion: Occasion) => FaultSpec): FaultSpec[] =>
    Array.from({ length: dice.between(0, weight * most) }, () => draw(occasion));
  const faults = [
    ...(dice.happens(0.35) ? [graveFault(occasion)] : []),
    deviceFault(occasion),
    ...some(8, deviceFault),
    ...some(4, processFault),
    ...some(3, busFault),
  ];
  // Two faults of a kind on one unit could between them use up GEPR's retries.
  const keys = faults.map(({ target, kind }) => `${typeOf(occasion.site, target)} ${kind}`);
  const distinct = faults.filter(({ kind }, at) => kind === 'kill' || keys.indexOf(keys[at]) === at);
  // A fault's draws depend on its place in the plan. With those that draw in front, the rest can go and change nothing.
  const draws = ({ rate, kind }: FaultSpec): number => Number(rate !== undefined || kind === 'kill');
  return distinct.sort((a, b) => draws(b) - draws(a));
}

export function typeOf(site: Site, target: string): string {
  return site.units.find((unit) => unit.name === target)?.type ?? target;
}

function afterOn({ dice, site }: Occasion, target: string): number {
  const type = typeOf(site, target);
  const sharers = type === target ? 1 : unitsOf(site, type as DeviceType).length;
  return Math.floor((dice.fraction() * (CONNECTS[type] ?? ALL_CONNECTS)) / sharers);
}

function deviceFault(occasion: Occasion): FaultSpec {
  const { dice, site, isRealTime } = occasion;
  if (dice.happens(0.08)) {
    return { target: 'ioc', kind: 'counterparity', after: afterOn(occasion, 'ioc'), times: dice.between(1, 4) };
  }
  const type = dice.pick(Object.keys(CONNECTS)) as DeviceType;
  const target = dice.happens(0.6) ? type : dice.pick(unitsOf(site, type)).name;
  const kind = dice.pick([...ANY_DEVICE, ...(OWN_KINDS[type] ?? [])]);
  // Reads are few, and a fourth distraction in a row would end one.
  if (kind.startsWith('operator-')) return { target, kind, times: dice.between(1, 3) };
  const after = afterOn(occasion, target);
  if (isRealTime && kind === 'lost-interrupt') return { target, kind, after };
  if (dice.happens(0.25)) return { target, kind, rate: dice.spread(0.05, 0.7), times: dice.between(2, 6) };
  return { target, kind, after, times: dice.between(1, kind === 'bad-icm' ? 10 : 3) };
}

function processFault(occasion: Occasion): FaultSpec {
  const { dice, isRealTime } = occasion;
  const target = dice.pick([...Object.keys(CONNECTS), 'ioc', 'nats', 'processor']);
  const kind = dice.pick([...(target === 'processor' ? [] : ['kill', 'kill', 'kill']), 'pause', 'partition']);
  const after = afterOn(occasion, target);
  if (kind === 'kill') return { target, kind, after, times: dice.pick([1, 1, 2]) };
  return { target, kind, after, seconds: dice.spread(0.05, isRealTime ? 1.5 : 25) };
}

function busFault({ dice, isRealTime }: Occasion): FaultSpec {
  const kind = dice.pick(['drop', 'duplicate', 'delay', 'reorder']);
  const timing = { rate: dice.spread(0.01, 0.2), times: dice.between(5, isRealTime ? 20 : 100) };
  const seconds = kind === 'delay' ? dice.spread(0.01, isRealTime ? 1 : 30) : undefined;
  return { target: 'bus', kind, ...timing, seconds };
}

function graveFault(occasion: Occasion): FaultSpec {
  const { dice, site, workload, isRealTime } = occasion;
  const namesOf = (type: DeviceType): string[] => unitsOf(site, type).map((unit) => unit.name);
  const [discs, handlers] = [namesOf('disc'), namesOf('magnetic-tape')];
  // ECHO waits for its caller for ever, and a caller on a dead unit has only a long silence to go by.
  const mayLoseLines = !isRealTime && workload.callers.every((caller) => caller.program !== 'ECHO');
  const units = [
    ...['CR2', 'PR2', 'CP1', 'PT1', 'DR1', 'TY1', 'MT1', 'MT1'],
    handlers[handlers.length - 1],
    ...(discs.length > 1 ? [dice.pick(discs)] : []),
    ...(mayLoseLines ? ['DN1'] : []),
  ];
  if (!isRealTime && dice.happens(0.2)) {
    const target = dice.pick([
      'card-reader',
      'card-punch',
      'printer',
      'paper-tape',
      'disc',
      'drum',
      ...(mayLoseLines ? ['datanet-30'] : []),
    ]);
    const seconds = GIVE_UP_SECONDS + dice.between(5, 200);
    return { target, kind: dice.pick(['pause', 'partition']), after: afterOn(occasion, target), seconds };
  }
  const target = dice.pick(units);
  const after = afterOn(occasion, target);
  if (dice.happens(0.6)) return { target, kind: 'inoperative', after };
  // Between a tape's retries come backspaces and erasures, which are struck too.
  return { target, kind: 'parity', after, times: RETRIES + dice.between(1, 25) };
}
