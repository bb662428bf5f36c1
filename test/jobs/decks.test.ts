// GEIN: what a deck may look like, and what a mistake in it costs.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import { sampleCards, sampleJob } from '../support/sample-job.ts';
import { numbers } from '../support/slave.ts';

const print = (snumb, ...cards) => job(snumb, '$ CONVER', '$ PRINT OT', '$ DATA IN', ...cards);

const CARDS = ['FIRST! REALLY?', '', 'A       B', '$100', '$ 5 EACH', '!!?!0'];
const DECK = sampleJob(CARDS);

test.each([
  ['as it is', DECK],
  ['with CRLF', DECK.replaceAll('\n', '\r\n')],
  ['with CR', DECK.replaceAll('\n', '\r')],
  ['with a byte-order mark', `\ufeff${DECK}`],
  ['in UTF-16', Buffer.from(`\ufeff${DECK}`, 'utf16le')],
  ['in lower case', DECK.toLowerCase()],
  ['with tabs', DECK.replace(/^\$ {6}(\w+) */gm, '$$\t$1\t').replace('A       B', 'A\tB')],
  ['with single blanks', DECK.replace(/^\$ {6}(\w+) */gm, '$$ $1 ')],
  ['with blanks after commas', DECK.replaceAll(',X1', ', X1').replaceAll(',,', ', , ')],
  ['with blanks past column 80', DECK.replace(/^.*$/gm, (line) => line.padEnd(100))],
  ['with blank lines around it', `\n  \n${DECK.replace('$      CONVER', '\n$&')}\n\n`],
  ['with sequence numbers', DECK.replace(/^\$ {6}.*$/gm, (line, at) => line.padEnd(72) + `${at}`.padStart(8, '0'))],
  ['with comments after the fields', DECK.replaceAll('00101', '00101   THE REEL')],
  ['with Ctrl-Z', `${DECK}\x1a`],
  ['with no last newline', DECK.trimEnd()],
  ['with ***EOF after it', `${DECK}***EOF\n`],
  ['with ***EOF for its $ ENDJOB', DECK.replace('$      ENDJOB', '***EOF')],
  ['with a card continued', DECK.replace('X1S,,00101', 'X1S,\n$      ETC     ,00101')],
])('a deck %s gives the same paper and the same reel', (_name, deck) => {
  const rig = machine();
  expect(outcomes(rig.submit(deck).wait())).toEqual(['normal']);
  expect(rig.lines('PR2')).toEqual(CARDS);
  // One block: its control word, and six cards of 15 words, in 410 bytes; then a mark.
  expect(rig.bytes('reels/00101.tap')).toHaveLength(4 + 410 + 4 + 4);
});

const COPY_CARDS = ['$ DATA IN,,COPY', '$ DATA IN,COPY,', '$ DATA IN,\n$ ETC COPY', '$ DATA IN,COPY,\n$ ETC'];

test.each(COPY_CARDS)('%j takes control cards as data, up to $ ENDCOPY', (card) => {
  const rig = machine();
  const inner = ['$ SNUMB 9', '$ DATA IN,COPY', '$ ENDJOB'];
  const reports = rig.run(job('1', '$ CONVER', card, inner, '$ ENDCOPY', '$ PRINT OT'));
  expect([outcomes(reports), rig.lines('PR2')]).toEqual([['normal'], inner]);
});

const CONVER = ['$ CONVER', '$ PRINT OT'];

test.each([
  [[...CONVER, '$ DATA IN', 'X'.repeat(81)], /:6:81: .*column 80/],
  [[...CONVER, '$ DATA IN', 'A{B'], /:6:2: '\{' has no punch/],
  [['$ CONVERT', '$ FORTRAN'], /:4: \$ FORTRAN is not a control card/],
  [['$ PROGRAM NONE'], /:3: \$ PROGRAM: there is no program 'NONE'/],
  [['$ PRINT OT'], /:3: \$ PRINT: a file card must follow an activity/],
  [[...CONVER, 'A CARD'], /:5: this is not a control card, and no \$ DATA/],
  [CONVER, /:3: \$ CONVER needs a file with the code IN/],
  [[...CONVER, '$ SYSOUT IN'], /:5: \$ CONVER cannot read a \$ SYSOUT file/],
  [[...CONVER, '$ FILE IN,X1R'], /:5: \$ FILE: no earlier activity has saved this file/],
  [[...CONVER, '$ TAPE OT'], /:5: \$ TAPE: file code OT is already on line 4/],
  [[...CONVER, '$ TAPE INPUT'], /:5: \$ TAPE: the first field must be a file code/],
  [[...CONVER, '$ TAPE IN,X1Q'], /:5: \$ TAPE: 'X1Q' is neither a unit/],
  [[...CONVER, '$ TAPE IN,PR2'], /:5: \$ TAPE: PR2 is a printer/],
  [[...CONVER, '$ TAPE IN,X1D,00101'], /:5: \$ TAPE: the serial is the fourth field/],
  [[...CONVER, '$ TAPE IN,X1D,,../..'], /:5: \$ TAPE: a reel's serial is 1 to 5 letters or digits/],
  [['$ CONVER', '$ TAPE IN,,,A', '$ TAPE OT,,,A'], /:5: \$ TAPE: reel A is already on line 4/],
  [['$ CONVER', '$ FILE OT,X1S,0L'], /:4: \$ FILE: the size in links.* not '0'/],
  [['$ CONVER', '$ FILE OT,X1S,1L,2'], /:4: \$ FILE has 3 fields at most/],
  [['$ CONVER', '$ FILE OT,X1S,961L', '$ DATA IN'], /:4: a file on disc can have 960 links at most/],
  [['$ CONVER', '$ PRINT OT,PR1', '$ DATA IN'], /:4: PR1 is the system's own/],
  [[...CONVER, '$ PRINT PP', '$ DATA IN'], /:4: the job needs 2 printers, and the site has 1 in service for jobs/],
  [[...CONVER, '$ DATA IN,CPOY'], /:5: \$ DATA: 'CPOY' is not an option/],
  [[...CONVER, '$ LIMITS 1000'], /:5: \$ LIMITS: the time.* from 1 to 999/],
  [[...CONVER, '$ LIMITS ,250K', '$ DATA IN'], /:3: an activity can have 220K of core at most/],
  [
    [...CONVER, '$ PRINT P2,', ...Array(6000).fill(`$ ETC ${'A,'.repeat(30)}`)],
    /:5: a card with its \$ ETCs has 1000 /,
  ],
  [[...CONVER, '$ ETC IN'], /:5: \$ ETC must follow/],
  [[...CONVER, '$ ENDCOPY'], /:5: \$ ENDCOPY has no \$ DATA/],
  [numbers(64).flatMap(() => [...CONVER, '$ DATA IN']), /:192: a job has 63 activities at most/],
])('mistake %# rejects its job with its place and its cause, and the next job runs', (cards, message) => {
  const rig = machine();
  const reports = rig.run(job('BAD', cards), print('2', 'STILL HERE'));
  expect(reports).toMatchObject([{ snumb: 'BAD', outcome: 'rejected' }, { outcome: 'normal' }]);
  expect(reports[0].message).toMatch(new RegExp(`^test.job${message.source}[^\n]*$`));
  expect(rig.lines('PR2')).toEqual(['STILL HERE']);
  expect(readdirSync(join(rig.out, '..'))).toEqual(['out']);
});

test.each([
  ['stray cards', 'HELLO\nTHERE\n', '?', /^test.job:1: this card belongs to no job/],
  ['a bad name', '$ SNUMB 000\n$ CONVER\n$ ENDJOB\n', '?', /^test.job:1: \$ SNUMB: /],
  ['no $ ENDJOB', '$ SNUMB A\n$ CONVER\n$ PRINT OT\n$ DATA IN\nX\n', 'A', /^test.job:1: job A has no \$ ENDJOB/],
  ['no $ ENDCOPY', '$ SNUMB A\n$ CONVER\n$ DATA IN,COPY\n$ ENDJOB\n***EOF\n', 'A', /^test.job:3: .*no \$ ENDCOPY/],
])('%s before a job cost that job nothing', (_name, before, snumb, message) => {
  const reports = machine().run(before, print('2', 'X'));
  expect(reports).toMatchObject([
    { snumb, outcome: 'rejected', message: expect.stringMatching(message) },
    { outcome: 'normal' },
  ]);
});

test('an empty deck is a rejected job, and the next deck starts at its own line 1', () => {
  const rig = machine();
  const decks = [rig.submit('\n', 'empty.job'), rig.submit(job('1', '$ WHAT'), 'next.job')];
  expect(decks.map((deck) => deck.wait()[0].message.split(': ')[0])).toEqual(['empty.job:1', 'next.job:3']);
});

test('every bad card of a job is named by its line, up to ten', () => {
  const cards = numbers(200).map((n) => (n % 15 === 0 ? '}' : 'GOOD'));
  const [{ message }] = machine().run(print('1', cards));
  expect(message.split('\n').map((it) => it.split(':')[1])).toEqual(numbers(10).map((n) => `${5 + 15 * n}`));
});

test('a job that the disc cannot hold is rejected, after it has waited for those before it', () => {
  const site = siteWith({ disc: { units: [{ name: 'DS1', modules: 1 }] } });
  const rig = machine({ site });
  // A module has 240 links of 12 blocks, and a block holds 21 cards.
  const toTape = (snumb, cards) => job(snumb, '$ CONVER', '$ TAPE OT', '$ DATA IN', 'C\n'.repeat(cards).trimEnd());
  const reports = rig.run(toTape('1', 45_000), toTape('2', 45_000), toTape('3', 60_481), print('4', 'LAST'));
  expect(outcomes(reports)).toEqual(['normal', 'normal', 'rejected', 'normal']);
  expect(reports[2].message).toMatch(/^test.job:\d+: the job cannot be spooled: the disc is full$/);
});

test('the listing has the banner, the control cards and the report, and comments go to the operator', () => {
  const rig = machine();
  rig.run(job('A1', '$ COMMENT MIND THE REEL!', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', 'WHO? ME!'));
  rig.stop();
  const [front, report] = rig.read('PR1.txt').split('\f');
  expect(front).toContain('  AAAAAA         11\nAA      AA     1111\nAAAAAAAAAA       11\n');
  expect(front).toContain('SNUMB A1   TEST\n\n$ SNUMB A1\n$ IDENT TEST\n$ COMMENT MIND THE REEL!\n$ CONVER\n');
  expect(front).toMatch(/ACTIVITY 1 +CONVER\n.*\n.*\n +1 RECORD COPIED\n\nTHE JOB ENDED NORMALLY\n/);
  expect(report).toBe('WHO? ME!\n');
  expect(rig.console().filter((it) => it.includes('A1'))).toEqual(['*SRT A1', 'A1 MIND THE REEL!', '*FIN A1']);
});

test('any mixture of cards ends with every job accounted for, and nothing held', () => {
  const card = fc.oneof(
    fc.constantFrom(
      ...job('1', CONVER, '$ DATA IN', '$ DATA IN,COPY', '$ ENDCOPY', '***EOF', '$ ETC', '$ LIMITS 1,').split('\n'),
    ),
    fc.constantFrom(
      '$ TAPE OT,X1S,',
      '$ TAPE IN,X1R',
      '$ FILE OT,X1S',
      '$ FILE IN,X1C',
      '$ READ IN',
      '$ SYSOUT OT',
      '~',
      '~raw0005',
    ),
    fc.constantFrom('$ SNUMB 2', '$ CONVER', '$ ENDJOB', sampleJob(sampleCards(2))),
    fc.string({ unit: 'binary', maxLength: 6 }),
  );
  const rig = machine();
  const seen = new Set();
  for (const cards of fc.sample(fc.array(card, { minLength: 3, maxLength: 25 }), { seed: 1, numRuns: 120 })) {
    const reports = rig.run(cards.join('\n'));
    expect(reports.length).toBeGreaterThan(0);
    for (const { outcome, message } of reports) {
      seen.add(outcome);
      if (outcome !== 'normal') expect(message).toMatch(/^test.job:\d+/);
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining(['normal', 'rejected']));
  expect(seen).not.toContain('unfinished');
});
