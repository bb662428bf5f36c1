import { expect, test } from 'vitest';
import { makeSite, readSite, siteText, unitsOf } from './site.ts';
import { DescriptionError } from './yaml-file.ts';

const SMALLEST = `subsystems:
  - { type: disc, channels: [{ channel: 1 }], units: [{ name: DS1 }] }
  - { type: card-reader, channels: [{ channel: 2 }], units: [{ name: CR1 }] }
  - { type: printer, channels: [{ channel: 3 }], units: [{ name: PR1 }] }
  - { type: typewriter, channels: [{ channel: 4 }], units: [{ name: TY1 }] }
`;

function complaint(text) {
  try {
    readSite(text, 'room.yaml');
  } catch (error) {
    expect(error).toBeInstanceOf(DescriptionError);
    expect(error.message).not.toContain('\n');
    return error.message;
  }
}

test('the default has 256K of core, six handlers on two channels and two four-module discs on one', () => {
  const site = makeSite();
  expect(site.coreK).toBe(256);
  const tapes = unitsOf(site, 'magnetic-tape');
  expect(tapes.map((it) => `${it.name}:${it.device}`)).toEqual(['MT1:1', 'MT2:2', 'MT3:3', 'MT4:4', 'MT5:5', 'MT6:6']);
  expect(tapes[0]).toMatchObject({ reelFeet: 2400, subsystem: { channels: { length: 2 } } });
  const disc = { modules: 4, subsystem: { channels: { length: 1 } } };
  expect(unitsOf(site, 'disc')).toMatchObject([disc, disc]);
});

test('a printed site reads back the same, with any line ends', () => {
  for (const end of ['\n', '\r\n', '\r']) {
    expect(readSite(siteText(makeSite()).replaceAll('\n', end), 'room.yaml')).toEqual(makeSite());
  }
});

test('a name that looks like a number survives printing', () => {
  const site = readSite(`name: '635'\n${SMALLEST}`, 'room.yaml');
  expect(readSite(siteText(site), 'again.yaml').name).toBe('635');
});

test('a number may be octal', () => {
  expect(readSite(`coreK: 0o100\n${SMALLEST}`, 'room.yaml').coreK).toBe(64);
});

const added = (entry) => `${SMALLEST}  - ${entry}\n`;

test.each([
  ['a misspelt key', `${SMALLEST}corek: 64\n`, /^room.yaml:6:1: .*"corek"/],
  ['a value out of range', `coreK: 512\n${SMALLEST}`, /^room.yaml:1:8: coreK: .*256/],
  ['a name that would break a subject', `name: a.b\n${SMALLEST}`, /^room.yaml:1:7: name: use 1 to 32 letters/],
  ['a key given twice', `coreK: 64\ncoreK: 64\n${SMALLEST}`, /^room.yaml:2:1: /],
  ['a tab for an indent', 'subsystems:\n\t- 1\n', /^room.yaml:2:1: Tabs/],
  ['an empty file', '', /^room.yaml:1:1: subsystems: missing/],
  ['a file that is no mapping', '$      SNUMB   00001\n', /^room.yaml:1:1: expected object/],
  ['two documents', `${SMALLEST}---\n${SMALLEST}`, /^room.yaml:6:1: the file holds more than one document$/],
  ['an alias of nothing', 'subsystems: *all\n', /^room.yaml:1:1: .*all/],
  ['an unknown type', added('{ type: laser }'), /^room.yaml:6:13: subsystems\[4\].type: .*'card-reader'/],
  ["a unit's name that is a path", SMALLEST.replace('PR1', '../X'), /^room.yaml:4:66: .*capital letters/],
  ['a name used twice', SMALLEST.replace('PR1', 'CR1'), /^room.yaml:4:66: .*already a unit named CR1/],
  ['a channel used twice', SMALLEST.replace('channel: 4', 'channel: 1'), /^room.yaml:5:36: .*already in use/],
  ['an IOC that is not there', SMALLEST.replace('channel: 4', 'ioc: 1, channel: 4'), /^room.yaml:5:36: .*no IOC 1/],
  ['two printers on a channel', SMALLEST.replace('PR1 }', 'PR1 }, { name: PR2 }'), /^room.yaml:4:.*of its own/],
  ['no disc', SMALLEST.replace(/.*disc.*\n/, ''), /^room.yaml:2:3: subsystems: a site needs a disc/],
])('%s gives one line, with the place and the cause', (_mistake, text, expected) => {
  expect(complaint(text)).toMatch(expected);
});

test('a fifth typewriter is refused', () => {
  const more = (n) => `  - { type: typewriter, channels: [{ channel: ${n + 4} }], units: [{ name: TY${n} }] }\n`;
  const four = SMALLEST + [2, 3, 4].map(more).join('');
  expect(complaint(four)).toBeUndefined();
  expect(complaint(four + more(5))).toMatch(/^room.yaml:9:.*4 typewriters at most/);
});

test('a file that is too long, too deep or that multiplies itself is refused', () => {
  expect(complaint(`#${' '.repeat(1_000_000)}`)).toContain('longer than');
  expect(complaint(`subsystems: ${'['.repeat(20_000)}`)).toMatch(/^room.yaml:1:/);
  const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]\n`);
  expect(complaint(`a0: &a0 x\n${levels.join('')}`)).toContain('alias');
});

test('a list that holds itself is refused', () => {
  expect(complaint('subsystems: &a [*a]')).toMatch(/^room.yaml:1:\d+: subsystems\[0\]/);
});

test('a site with every channel full of units is within the limits', () => {
  const channel = (n) => `{ ioc: ${n >> 4}, channel: ${n % 16} }`;
  const units = (n) => Array.from({ length: 63 }, (_, unit) => `      - { name: T${63 * n + unit}, reelFeet: 100 }\n`);
  const subsystem = (n) => `  - type: magnetic-tape\n    channels: [${channel(n)}]\n    units:\n${units(n).join('')}`;
  const more = Array.from({ length: 58 }, (_, n) => subsystem(n + 6));
  expect(complaint(`iocs: [{}, {}, {}, {}]\n${SMALLEST}${more.join('')}`)).toBeUndefined();
});

test('a description that a program made is checked too', () => {
  expect(() => makeSite({ subsystems: [] })).toThrow(/^site: subsystems: a site needs a/);
});
