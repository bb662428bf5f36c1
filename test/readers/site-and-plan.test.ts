// Site files and fault plans.

import { readFileSync } from 'node:fs';
import { readPlan } from '@gecos/faults';
import { decodeText } from '@gecos/media';
import { DescriptionError, makeSite, readSite, siteText } from '@gecos/site';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases, damaged, noise, withFieldChanged } from '../support/damage.ts';

const SITE = {
  name: 'room',
  iocs: [{ model: 'B' }],
  accounting: { enabled: false },
  subsystems: [
    ['typewriter', { name: 'TY1' }],
    ['card-reader', { name: 'CR1' }],
    ['printer', { name: 'PR1', paperLines: 60 }],
    ['disc', { name: 'DS1', modules: 2 }],
    ['datanet-30', { name: 'DN1', terminals: [{ line: 1, type: 1004 }] }],
  ].map(([type, unit], channel) => ({ type, channels: [{ channel }], units: [unit] })),
};
const PLAN = {
  seed: 7,
  faults: [
    { target: 'PR2', kind: 'attention', after: 4, times: 2 },
    { target: 'bus', kind: 'delay', rate: 0.5, seconds: 1 },
  ],
};
const YAML = [
  '&a ',
  '*a',
  '<<: ',
  '? ',
  ': ',
  '- ',
  '{',
  '[',
  '"',
  '|',
  '---\n',
  '%YAML 1.1\n---\n',
  '!!binary ',
  '!!set ',
  '!!omap ',
  '.inf',
  '\t',
];

const room = makeSite();
const site = (bytes) => readSite(decodeText(Buffer.from(bytes)), 'x.yaml');
const plan = (bytes) => readPlan(decodeText(Buffer.from(bytes)), 'x.yaml', room);

test.each([
  ['site', site, siteText, SITE, siteText(makeSite(SITE))],
  ['plan', plan, JSON.stringify, PLAN, readFileSync('examples/faults.yaml')],
])('any bytes give a %s that reads back from its text, or a mistake with its place', (_, read, write, value, file) => {
  const files = fc.oneof(
    noise,
    damaged([file, JSON.stringify(value)], YAML),
    withFieldChanged([value]).map((it) => JSON.stringify(it)),
  );
  const outcomes = new Set();
  const property = fc.property(files, (bytes) => {
    let result: unknown;
    try {
      result = read(bytes);
    } catch (error) {
      if (!(error instanceof DescriptionError)) throw error;
      expect(error.message).toMatch(/^x\.yaml:\d+:\d+: \S/);
    }
    outcomes.add(result !== undefined);
    // JSON has no negative zero.
    if (result) expect(JSON.stringify(read(write(result)))).toBe(JSON.stringify(result));
  });
  fc.assert(property, cases(400));
  expect(outcomes.size).toBe(2);
});

test.each([
  ['maps as keys of maps', `${'{'.repeat(300)}a${'}'.repeat(300)}`, /^x\.yaml:1:\d+: a key must be a plain name$/],
  ['33 lists in one another', `${'['.repeat(33)}${']'.repeat(33)}`, /^x\.yaml:1:1: expected object, received array$/],
  ['more nesting than the stack holds', '- '.repeat(20_000), /nested too deep$/],
  ['a key that stands twice', 'name: a\ncoreK: 64\nname: b\n', /^x\.yaml:3:1: the key name is given twice$/],
  [
    'thousands of stray keys',
    Array.from({ length: 5000 }, (_, n) => `k${n}: 1\n`).join(''),
    /^x\.yaml:1:1: unrecognized key: "k0"$/,
  ],
  [
    'a map for a terminal type',
    JSON.stringify(SITE).replace('1004', '{"toString":1}'),
    /terminals\[0\]\.type: expected one of/,
  ],
])('%s: refused in a short line', (_, text, message) => {
  expect(() => site(text)).toThrow(message);
});
