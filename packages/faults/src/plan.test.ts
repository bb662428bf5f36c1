import { decodeText } from '@gecos/media';
import { DEFAULT_SITE, makeSite } from '@gecos/site';
import { expect, test } from 'vitest';
import { readPlan } from './index.ts';
import { problemWith, targetsOf } from './kinds.ts';

const NO_DRUM = makeSite({ subsystems: DEFAULT_SITE.subsystems.filter((it) => it.type !== 'drum') });
const read = (text, encoding = 'utf8') => readPlan(decodeText(Buffer.from(text, encoding)), 'plan.yaml', NO_DRUM);

const PLAN = `seed: 7
faults:
  - { target: pr2, kind: Attention, after: 40 }
  - { target: magnetic-tape, kind: end-of-tape, after: 0o10, times: 2 }
  - { target: IOC, kind: counterparity, rate: 0.02 }
  - { target: Nats, kind: pause, seconds: 1.5 }
`;

test.each([
  ['UTF-8', PLAN, 'utf8'],
  ['UTF-16 with a mark and CR LF', `\ufeff${PLAN.replaceAll('\n', '\r\n')}`, 'utf16le'],
])('a plan in %s is read, whatever the case of its names', (_name, text, encoding) => {
  expect(read(text, encoding)).toEqual({
    seed: 7,
    faults: [
      { target: 'PR2', kind: 'attention', after: 40 },
      { target: 'magnetic-tape', kind: 'end-of-tape', after: 8, times: 2 },
      { target: 'ioc', kind: 'counterparity', rate: 0.02 },
      { target: 'nats', kind: 'pause', seconds: 1.5 },
    ],
  });
});

test.each([
  [
    'target: laser, kind: parity',
    /:3:15: .*no target 'laser'; the targets are DS1, .*TY1, disc, .*ioc, processor, panel, nats, bus$/,
  ],
  ['target: PR3, kind: parity', /:3:15: .*the site has no unit PR3; the targets are .*PR1, PR2/],
  ['target: drum, kind: parity', /:3:15: .*the site has no drum; /],
  ['target: PR2, kind: jam', /:3:26: .*no kind 'jam'; PR2 can have parity, attention, busy, power-off, lost-/],
  ['target: PT1, kind: end-of-tape', /:3:26: .*PT1 cannot have 'end-of-tape'/],
  ['target: disc, kind: operator-error', /disc cannot have 'operator-error'/],
  [
    'target: ioc, kind: parity',
    /ioc cannot have 'parity'; ioc can have counterparity, kill, pause, partition, drop, .*reorder$/,
  ],
  ['target: PR2, kind: kill', /:3:26: .*PR2 cannot have 'kill', but its service can; PR2 can have parity/],
  ['target: disc, kind: partition, seconds: 3601', /:3:47: .*seconds: .*<=3600/],
  ['target: bus, kind: pause', /bus cannot have 'pause'; bus can have drop, duplicate, delay, reorder$/],
  ['target: bus, kind: drop, seconds: 1', /'drop' takes no seconds/],
  ['target: PR2, kind: bad-icm', /PR2 cannot have 'bad-icm'/],
  [
    'target: processor, kind: parity',
    /processor cannot have 'parity'; processor can have kill, pause, partition, .*power-cut$/,
  ],
  ['target: PR2, kind: busy, seconds: 2', /'busy' takes no seconds/],
  ['target: PR2, kind: busy, afer: 2', /:3:32: .*"afer"/],
  ['target: PR2, kind: busy, rate: 2', /:3:38: .*rate: .*<=1/],
  ['target: panel, kind: kill', /:3:15: .*the panel receives no connects/],
  ['target: PR2, kind: drop', /PR2 cannot have 'drop', but its service can/],
  ['target: ioc, kind: corrupt', /ioc cannot have 'corrupt'/],
  ['target: disc, kind: corrupt, seconds: 1', /'corrupt' takes no seconds/],
  ['target: disc, kind: kill, direction: in', /:3:44: .*'kill' takes no direction/],
  ['target: bus, kind: drop, direction: in', /the whole bus has no direction/],
  ['target: disc, kind: drop, direction: up', /direction: .*"in"\|"out"/],
  ['target: disc, kind: drop, at: -1', /at: .*>=0/],
  ['target: disc, kind: disk-full, seconds: 0', /:3:47: .*'disk-full' for 0 seconds would strike no write/],
  ['target: PR2', /:3:5: .*kind: missing/],
])('{ %s } is refused at its place', (fault, message) => {
  expect(() => read(`faults:\n  - { target: TY1, kind: operator-error }\n  - { ${fault} }\n`)).toThrow(message);
});

test('the panel can be struck at once, and not by a fault that would wait for a connect', () => {
  const problems = [{}, { times: 1 }, { times: 2 }, { after: 1 }, { rate: 0.5 }].map(
    (keys) => problemWith({ target: 'panel', kind: 'pause', ...keys }, targetsOf(NO_DRUM))?.key,
  );
  expect(problems).toEqual([undefined, undefined, 'target', 'target', 'target']);
});

test('an empty file is no plan', () => {
  expect(() => read('')).toThrow('plan.yaml:1:1: faults: missing');
});
