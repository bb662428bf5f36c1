// This is compiled against the packed package, and not run. It names every documented field, and misspells some.

import { type Fault, GecosError, type Site, start } from 'gecos-ios';
import { openBench, ScriptError } from 'gecos-ios/bench';

const channels = [{ ioc: 0, channel: 1 }];
const site: Site = {
  name: 'test',
  coreK: 128,
  iocs: [{ model: 'B' }],
  accounting: { enabled: true, reelFeet: 600 },
  subsystems: [
    { type: 'disc', channels, units: [{ name: 'DS1', modules: 1 }], bypassCount: 0, errorThreshold: 8 },
    { type: 'card-punch', channels, units: [{ name: 'CP1', model: 'CPZ100' }] },
    { type: 'printer', channels, units: [{ name: 'PR1', paperLines: 3000 }] },
    { type: 'magnetic-tape', channels, units: [{ name: 'TAPE7', reelFeet: 600 }] },
    {
      type: 'datanet-30',
      channels,
      units: [{ name: 'DN1', lines: 2, answerSeconds: 5, terminals: [{ line: 1, type: 'GE-115' }] }],
    },
  ],
};
const faults: Fault[] = [
  { target: 'TAPE7', kind: 'end-of-tape', after: 1, times: 2, rate: 0.5 },
  { target: 'printer', kind: 'partition', direction: 'out', seconds: 6, at: 30, required: true },
  { target: 'ioc', kind: 'counterparity' },
  { target: 'bus', kind: 'drop' },
];
const installation = await start({ site, faults: { seed: 1, faults } });
const { jobs, cards, paperTape, reels } = await installation.run('');
const summary = await installation.stop();
const [{ snumb, source, outcome, abort, message, startSeconds, endSeconds, paper }] = jobs;
const { type, connects, errors, busySeconds } = summary.units.PR1;
const [deck, fault, strike] = [summary.decks[0], summary.faults.planned?.[0], summary.faults.strikes?.[0]];
const [item] = reels.A;

export const texts: (string | undefined)[] = [
  ...[snumb, source, outcome, abort, message, paper[0].unit, type, deck.name, summary.failure, cards.CP1[0]],
  ...[fault?.state, fault?.target, strike?.kind, strike?.message, strike?.recovery],
  item.type === 'record' ? item.text : '',
];
export const numbers: (number | undefined)[] = [
  ...[startSeconds, endSeconds, paper[0].from, paper[0].to, connects, errors, busySeconds, deck.jobs],
  ...[summary.machineSeconds, summary.faults.injected, fault?.number, fault?.struck, paperTape.PT1[0]],
  ...[strike?.number, strike?.fault, strike?.atSeconds, strike?.overSeconds],
];
export const lineOf = (error: unknown): number | undefined =>
  error instanceof ScriptError || (error instanceof GecosError && error.code === 'bad-site')
    ? error.place.line
    : undefined;

export const mistakes = [
  // @ts-expect-error
  start({ site: { subsystems: [], corek: 64 } }),
  // @ts-expect-error
  start({ site: { subsystems: [{ type: 'printr', channels, units: [] }] } }),
  // @ts-expect-error
  start({ site: { subsystems: [{ type: 'printer', channels, units: [{ name: 'PR1', modules: 1 }] }] } }),
  // @ts-expect-error
  start({ faults: { sede: 1, faults } }),
  // @ts-expect-error
  installation.inject({ target: 'printr', kind: 'busy' }),
  // @ts-expect-error
  installation.inject({ target: 'printer', kind: 'kil' }),
  // @ts-expect-error
  installation.inject({ target: 'PR1', kind: 'kill' }),
  // @ts-expect-error
  installation.inject({ target: 'printer', kind: 'end-of-tape' }),
  // @ts-expect-error
  installation.inject({ target: 'printer', kind: 'kill', aftr: 1 }),
  // @ts-expect-error
  summary.machineSecond,
  // @ts-expect-error
  openBench(1),
  // @ts-expect-error
  openBench('PR1', { comand: 'x' }),
];
