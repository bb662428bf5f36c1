// No job destroys a reel, or a file that is mistaken for one.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { cardBlock, reelImage } from '../support/reels.ts';
import { until } from '../support/until.ts';

const job = (...cards) => ['$ SNUMB 1', '$ CONVER', ...cards, '$ ENDJOB\n'].join('\n');
const writing = (reel, card = 'A CARD') => job(`$ TAPE OT,${reel}`, '$ DATA IN', card);
const printing = (reel) => job(`$ TAPE IN,${reel}`, '$ PRINT OT');

test('the image that a job overwrites is kept under earlier/, and can be read from there', async () => {
  const [first, second] = ['FIRST', 'SECOND'].map((card) => writing('X1D,,T1', card));
  const place = sandbox({ first, second, print: printing('X1D,,T1') });
  await place.run(['first']);
  const old = place.bytes('reels/T1.tap');
  expect((await place.run(['second', 'print'])).code).toBe(0);
  expect(place.read('PR2.txt')).toMatch(/^SECOND\n/);
  expect(readdirSync(join(place.out, 'earlier')).filter((name) => /\.(tap|part)$/.test(name))).toEqual(['T1.1.tap']);
  expect(place.bytes('earlier/T1.1.tap')).toEqual(old);
  await place.run(['--mount', 'T1=out/earlier/T1.1.tap', 'print']);
  expect(place.read('PR2.txt')).toMatch(/^FIRST\n/);
});

test('an input serial that is not in the library is said to be that', async () => {
  const { run, out } = sandbox({ print: printing('X1D,,T9') });
  expect(await run(['print'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`reel T9 is not in the library (${out}/reels); check the serial`),
  });
});

test('a closed accounting reel has no ring, on the handler that it is moved to either', async () => {
  const faults = JSON.stringify({ faults: [{ target: 'MT1', kind: 'inoperative' }] });
  const place = sandbox({ first: writing('X1R'), over: writing('X1D,,ACCT1'), faults });
  await place.run(['first']);
  const accounts = place.bytes('reels/ACCT1.tap');
  for (const plan of [[], ['--faults', 'faults']]) {
    const { code, stderr } = await place.run([...plan, 'over']);
    expect(stderr).toMatch(/write protected \(02\/01\): reel ACCT1 has no write ring/);
    expect([code, stderr.includes(',ring'), stderr.includes('*XCH ACCT1')]).toEqual([1, false, plan.length > 0]);
  }
  expect(place.bytes('reels/ACCT1.tap')).toEqual(accounts);
});

test('a scratch reel that was kept is not thrown away by a job that names it, even after an exchange', async () => {
  const faults = JSON.stringify({ faults: [{ target: 'MT1', kind: 'inoperative' }] });
  const place = sandbox({ keep: writing('X1D'), use: printing('X1R,,SCR1'), faults });
  await place.run(['keep']);
  const kept = place.bytes('reels/SCR1.tap');
  expect(await place.run(['--faults', 'faults', 'use'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('*XCH SCR1'),
  });
  expect(place.bytes('reels/SCR1.tap')).toEqual(kept);
});

const block = deflateSync(Buffer.alloc(80, 0x40));

test.each([
  [
    'a HET image',
    Buffer.from([block.length, 0, 0, 0, 0xa1, 0, ...block, 0, 0, block.length, 0, 0x40, 0]),
    /a HET image/,
  ],
  ['a text file', Buffer.from('Buy milk.\nFeed the cat.\n'), /not taken for a SIMH image/],
])('%s with a ring is refused, and left as it is', async (_what, bytes, cause) => {
  const { run, dir } = sandbox({ mine: bytes, write: writing('X1D,,T1') });
  expect(await run(['--mount', 'T1=mine,ring', 'write'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(cause),
  });
  expect(readFileSync(join(dir, 'mine'))).toEqual(bytes);
});

test('a reel that is copied over a mounted one gives handler check after a kill, and is left as it is', async () => {
  const place = sandbox({ first: writing('X1D,,T1'), write: writing('X1D,,T1', 'LATER') });
  await place.run(['first']);
  const up = await place.up(['--embedded'], { input: 'MOUNT MT1 T1\n' });
  await until(() => up.captured.stderr.includes('MT1 HAS T1'));
  const other = reelImage(cardBlock(1, 'ONE', 'TWO', 'THREE'), 'mark');
  writeFileSync(join(place.out, 'reels/T1.tap'), other);
  expect((await place.gecos('fault', '--out', place.out, 'magnetic-tape', 'kill', '--wait')).code).toBe(0);
  expect(await place.submit(['write']).ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/handler check \(02\/10\): \S+T1\.tap: it was changed while it was mounted/),
  });
  await up.stop();
  expect(place.bytes('reels/T1.tap')).toEqual(other);
});
