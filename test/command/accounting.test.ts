// gecos accounting counts each block once, although a failure may have put it on several reels.

import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, sandbox } from '../support/command.ts';
import { job } from '../support/machine.ts';
import { accountingReels, reelImage } from '../support/reels.ts';
import { codeOf } from '../support/remote.ts';
import { numbers, WTB } from '../support/slave.ts';

const SNUMBS = numbers(40).map(String);
const DECK = SNUMBS.map((snumb) => job(snumb, '$ CONVER', '$ SYSOUT OT', '$ DATA IN', 'A')).join('');

async function jobsOn(place, paths) {
  const { code, stdout, stderr } = await place.gecos('accounting', '--json', ...paths);
  const snumbs = jsonLines(stdout).flatMap(({ kind, snumb }) => (kind === 'job' ? snumb : []));
  return { code, stderr, snumbs: snumbs.sort((a, b) => a - b) };
}

const reelsOf = ({ out }) => readdirSync(join(out, 'reels')).map((name) => `out/reels/${name}`);

test.each([0, 1])(
  'a handler that dies unheard after %i blocks doubles no job, nor does a second such run hide one',
  async (after) => {
    const plan = `faults: [{ target: magnetic-tape, kind: kill, seconds: 200, after: ${after} }]`;
    const place = sandbox({ 'a.job': DECK, 'plan.yaml': plan });
    const run = () => place.run(['--seed', '1', '--faults', 'plan.yaml', 'a.job']);
    await run();
    const [failed, next] = accountingReels(place.out);
    expect(failed.blocks.at(-1).slice(1)).toEqual(next.blocks[0].slice(1));
    const stderr = `gecos: out/reels/ACCT1.tap: block ${after + 1} is also on out/reels/ACCT2.tap, and counts there; passed over\n`;
    for (const paths of [reelsOf(place), reelsOf(place).reverse()]) {
      expect(await jobsOn(place, paths)).toEqual({ code: 0, stderr, snumbs: SNUMBS });
    }
    await run();
    expect((await jobsOn(place, reelsOf(place))).snumbs).toEqual(SNUMBS.flatMap((it) => [it, it]));
  },
);

test('two runs of one deck both count, and a reel that is named twice counts once', async () => {
  const place = sandbox({ 'a.job': job('1') });
  for (const _ of numbers(2)) await place.run(['a.job']);
  expect(place.bytes('reels/ACCT1.tap')).toEqual(place.bytes('reels/ACCT2.tap'));
  expect(await jobsOn(place, reelsOf(place))).toEqual({ code: 0, stderr: '', snumbs: ['1', '1'] });

  const [first] = reelsOf(place);
  symlinkSync(first, join(place.dir, 'link.tap'));
  expect(await jobsOn(place, [first, 'link.tap', first])).toEqual({
    code: 0,
    stderr: expect.stringMatching(/^(gecos: .* named before, as out\/reels\/ACCT1\.tap; it counts once\n){2}$/),
    snumbs: ['1'],
  });
});

const HALF = 2 ** 18;
const word = (text) => codeOf(text.padEnd(6));

/** A letter is a block with GEIN's record of the job of that name, `!` one with a failed write, and `.` a mark. */
function reel(text) {
  const items = [...text].map((letter, at) => {
    const [source, ...fields] =
      letter === '!' ? [3, ...['MT6', 'TAP', 'GEPOP'].map(word), 7, 4, WTB, 0, 0] : [5, word(letter), 3, 0];
    const record = [(fields.length + 1) * HALF + source, 1500, ...fields];
    return letter === '.' ? 'mark' : [(at + 1) * HALF + record.length + 1, record.length * HALF, ...record];
  });
  return reelImage(...items);
}

test.each([
  ['three reels', 'AB B BC.', 'ABC'],
  ['a first block on three reels', 'A A AB!.', 'AB'],
  ['two failures in turn', 'A AB BC!.', 'ABC'],
  ['a failure whose last reel is not named', 'AB B', 'AB'],
  ['equal runs with equal failures', 'AB B BC. AB B BC.', 'AABBCC'],
  ['equal runs, of which the last reel of one is not named', 'AB AB BC.', 'AABBC'],
  ['equal runs, of which one switched reels', 'AB. A. B.', 'AABB'],
  ['equal runs that died', 'AB AB A A', 'AAAABB'],
  ['a run that died, and an equal one that ended', 'A AB.', 'AAB'],
])('%s: %s count as %s, in any order', async (_name, texts, expected) => {
  const files = Object.fromEntries(texts.split(' ').map((text, at) => [`${at}.tap`, reel(text)]));
  const { gecos } = sandbox(files);
  for (const paths of [Object.keys(files), Object.keys(files).reverse()]) {
    const { code, stdout } = await gecos('accounting', '--json', ...paths);
    const snumbs = jsonLines(stdout).flatMap(({ snumb }) => snumb ?? []);
    expect([code, snumbs.sort().join('')]).toEqual([0, expected]);
  }
});
