// A user's decks under chaos, embedded. A bug is planted by wrapping one of our devices.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseMount } from '@gecos/installation';
import { makeSite } from '@gecos/site';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { temporaryFolder } from '../support/folders.ts';
import { gmapJob } from '../support/gmap.ts';
import { job } from '../support/machine.ts';
import { chaosOn, chaosUntil, firstFailure, withWrongResidue } from './planted.ts';

const example = (name) => readFileSync(join(REPOSITORY, 'examples', name), 'utf8');

/** Punches a card with the low 18 bits of Q in octal. */
const PUNCH_Q = [
  `PUNCH: QLS 18 | LDA 0,DL | ${'ALS 3 | LLS 3 | '.repeat(6)}STA CARD+1`,
  'MME GEINOS | WCD | ZERO CP,LIST | ZERO STATUS,0 | MME GEROAD | TRA 0,1',
  'CP: BCI 1,0000CP | T1: BCI 1,0000T1 | PR: BCI 1,0000PR | LIST: IOTD CARD,2 | CARD: BCI 2,NUMBER000000 | STATUS: BSS 2',
];

/** Returns a job whose program runs `main`, in which `TSX1 PUNCH` punches Q. A label ends in a colon. */
function punching(snumb, main, ...cards) {
  const lines = [main, 'MME GEFINI', ...PUNCH_Q].join(' | ').split(' | ');
  const source = lines.map((line) => (line.includes(':') ? line.replace(':', '') : ` ${line}`));
  return gmapJob(snumb, source, '$ PUNCH CP', cards);
}

const fourTimes = (steps) => Array(4).fill(steps).join(' | ');
const CLOCK = punching('CLOCK', fourTimes('MME GETIME | QRL 6 | TSX1 PUNCH'));
const PLAIN = job('PLAIN', '$ CONVER', '$ PUNCH OT', '$ DATA IN', 'ONE', 'TWO', 'THREE');

test.each([
  'cards-to-tape.job',
  'every-device.job',
  ...['hello', 'question', 'random-file', 'tape-copy', 'wait-for-cards'].map((name) => `gmap/${name}.job`),
])('%s passes', async (name) => {
  const report = await chaosOn([example(name)], { seeds: 3 });
  expect([report.seeds, report.failures]).toEqual([3, []]);
  expect(Object.keys(report.strikes).length).toBeGreaterThan(2);
});

test('a punch that doubles a card is found, and the plan is shrunk to one fault', async () => {
  const { violations, faults } = await firstFailure([PLAIN], { services: withWrongResidue('card-punch') });
  expect(violations).toEqual([{ checker: 'media', message: "CP1 has 'ONE' twice" }]);
  expect(faults).toEqual([expect.objectContaining({ kind: expect.stringMatching(/parity|attention/) })]);
});

test('a deck that punches the time is told so, and passes', async () => {
  const report = await chaosOn([CLOCK, PLAIN], { seeds: 4 });
  expect(report.failures).toEqual([]);
  expect(report.notes).toEqual([expect.stringMatching(/^CP1 depends on timing: .* such as 'NUMBER\d{6}'/)]);
});

test('a doubled card is found among cards that have the time on them', async () => {
  const { violations } = await firstFailure([CLOCK, PLAIN], { services: withWrongResidue('card-punch') });
  expect(violations).toEqual([
    { checker: 'media', message: "CP1 has 'ONE' twice, among the lines that do not depend on timing" },
  ]);
});

test('a deck that punches which handler it got is told so, and passes when the handler is exchanged', async () => {
  const write = 'MME GEINOS | WTB | ZERO T1,LIST | ZERO STATUS,0 | MME GEROAD';
  const main = `${fourTimes(write)} | LDQ T1 | MME GEFADD | QRL 18 | TSX1 PUNCH`;
  const report = await chaosUntil((it) => it.notes.length > 0, [punching('WHICH', main, '$ TAPE T1')]);
  expect([report.failures, report.paths['handler exchanged'] > 0]).toEqual([[], true]);
  expect(report.notes).toEqual([expect.stringMatching(/^the output depends on which magnetic-tape a job gets/)]);
});

test('a program that takes its own errors and punches their statuses is told so, and passes', async () => {
  const write = 'LCA 1,DL | STA STATUS | MME GEINOS | WTB | ZERO T1,LIST | ZERO STATUS,0 | MME GEROAD';
  const main = `${fourTimes(`${write} | LDQ STATUS | QRL 24 | TSX1 PUNCH`)}`;
  const report = await chaosUntil((it) => it.notes.length > 0, [punching('OWN', main, '$ TAPE T1')]);
  expect(report.failures).toEqual([]);
  expect(report.notes).toEqual([expect.stringMatching(/^job OWN takes its own errors on the magnetic-tape/)]);
});

test('the order of courtesy calls may change', async () => {
  const request = (code, command) => `MME GEINOS | ${command} | ZERO ${code},LIST | ZERO 0,${code}CALL`;
  const call = (code, digit) => `${code}CALL: LDQ ORDER | QLS 3 | ORQ ${digit},DL | STQ ORDER | MME GEENDC`;
  const main = `${request('T1', 'WTB')} | ${request('PR', 'WPR')} | MME GEROAD | LDQ ORDER | TSX1 PUNCH | MME GEFINI`;
  const calls = `${call('T1', 1)} | ${call('PR', 2)} | ORDER: DEC 0`;
  const report = await chaosOn([punching('ORDER', `${main} | ${calls}`, '$ TAPE T1', '$ PRINT PR')], { seeds: 4 });
  expect(report.failures).toEqual([]);
  expect(report.notes).toEqual([expect.stringMatching(/^CP1 depends on timing: .* such as 'NUMBER000012'/)]);
});

test('a file that is mounted with a ring is never written', async () => {
  const path = join(temporaryFolder(), 'mine.tap');
  writeFileSync(path, '');
  const deck = job('REEL', '$ CONVER', '$ TAPE OT,X1D,,00101', '$ DATA IN', 'ONE');
  const report = await chaosOn([deck], { seeds: 2, mounts: [parseMount(`00101=${path},ring`)] });
  expect([report.failures, readFileSync(path, 'utf8')]).toEqual([[], '']);
});

test('a site with only the four devices that GECOS needs gets faults for those', async () => {
  const subsystems = [
    ['typewriter', 'CON'],
    ['card-reader', 'RDR'],
    ['printer', 'LPT'],
    ['disc', 'DSK'],
  ].map(([type, name], channel) => ({ type, channels: [{ channel }], units: [{ name }] }));
  const deck = job('LIST', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', 'ONE');
  const report = await chaosOn([deck], { seeds: 6, site: makeSite({ subsystems }) });
  expect([report.failures, report.jobs.normal]).toEqual([[], 6]);
});

test.each([
  ['needs a person', example('gmap/mirror.job'), /abort X2.*job MIRRO needs a person/],
  ['fails', job('BAD', '$ CONVER'), /^deck1.job:\d.*job BAD is \w+ without faults/],
  ['is empty', '', /^deck1.job:1: the deck has no /],
  [
    'never ends',
    gmapJob(
      'LOOP',
      'GO MME GEINOS |  WTYP |  ZERO TY,LIST |  ZERO 0,0 |  MME GEROAD |  TRA GO | TY BCI 1,0000T* | LIST IOTD GO,300',
    ),
    /^deck1.job: without faults, job LOOP is not finished after 6 simulated hours/,
  ],
])('a deck that %s is refused', async (_what, deck, message) => {
  await expect(chaosOn([deck])).rejects.toMatchObject({ name: 'UsageError', message: expect.stringMatching(message) });
});
