// A seed's installation. It has every type of device, under the default site's names.

import { makeSite, type Site, type SiteDescription } from '@gecos/site';
import type { Dice } from './dice.ts';

type Subsystem = SiteDescription['subsystems'][number];

/** Room for one activity at a time, so that a program which waits for a terminal is swapped out. */
const TIGHT_CORE_K = 48;

export function drawSite(dice: Dice): Site {
  const iocs = Array.from({ length: dice.pick([1, 1, 2, 4]) }, () => ({ model: dice.pick(['B', 'C', 'C'] as const) }));
  const coreK = dice.pick([TIGHT_CORE_K, 64, 128, 256]);
  const channelsTaken = iocs.map(() => 0);
  const on = (count: number): Pick<Subsystem, 'channels' | 'errorThreshold'> => ({
    channels: Array.from({ length: count }, () => {
      const ioc = dice.between(0, iocs.length - 1);
      return { ioc, channel: channelsTaken[ioc]++ };
    }),
    errorThreshold: dice.pick([1, 3, 8]),
  });
  const names = (prefix: string, count: number): string[] =>
    Array.from({ length: count }, (_, at) => `${prefix}${at + 1}`);
  const bypassCount = (): number => dice.pick([0, 2, 24]);

  const subsystems: Subsystem[] = [
    { type: 'drum', ...on(1), bypassCount: bypassCount(), units: [{ name: 'DR1' }] },
    {
      type: 'disc',
      ...on(dice.between(1, 2)),
      bypassCount: bypassCount(),
      units: names('DS', dice.between(1, 3)).map((name) => ({ name, modules: dice.between(1, 4) })),
    },
    {
      type: 'magnetic-tape',
      ...on(dice.between(1, 3)),
      units: names('MT', dice.between(4, 7)).map((name) => ({ name, reelFeet: dice.pick([2, 20, 2400, 2400]) })),
    },
    ...names('CR', 2).map((name): Subsystem => ({ type: 'card-reader', ...on(1), units: [{ name }] })),
    ...names('PR', 2).map((name): Subsystem => {
      const paperLines = dice.happens(0.2) ? dice.between(20, 200) : undefined;
      return { type: 'printer', ...on(1), units: [{ name, paperLines }] };
    }),
    { type: 'card-punch', ...on(1), units: [{ name: 'CP1', model: dice.pick(['CPZ100', 'CPZ201'] as const) }] },
    { type: 'paper-tape', ...on(1), units: [{ name: 'PT1' }] },
    ...names('DN', coreK === TIGHT_CORE_K ? 1 : dice.between(1, 2)).map(
      (name): Subsystem => ({ type: 'datanet-30', ...on(1), units: [{ name, lines: dice.pick([2, 4, 31]) }] }),
    ),
    ...names('TY', dice.between(1, 2)).map((name): Subsystem => ({ type: 'typewriter', ...on(1), units: [{ name }] })),
  ];
  return makeSite({ coreK, iocs, accounting: { reelFeet: dice.pick([1, 2400]) }, subsystems });
}
