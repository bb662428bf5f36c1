// Times copying cards from a reader to a printer. The baseline is SIMH's IBM 1401 doing the same.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { inFolder, jobOf, run, start } from './installation.ts';
import { medians, row, SAMPLES, secondsOf } from './measure.ts';

const GLYPHS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789'.repeat(4);

/**
 * The 1401's program sets a word mark in column 1, and then loops: read a card, move it to the print area, print it.
 */
const LOOP_1401 = `attach cdr cards.txt
attach lpt 1401.txt
deposit 1 100
deposit 400 R
deposit 401 MCW 80 280
deposit 408 W
deposit 409 B 400
deposit 413 H
go 400
quit
`;

const FILES = { 'list.job': jobOf(1, '$ CONVER', '$ READ IN', '$ PRINT OT'), 'loop.ini': LOOP_1401 };

function writeCards(path, count) {
  const card = (n) => `${`${n}`.padStart(7, '0')} ${GLYPHS.slice(n % 36, (n % 36) + 72)}\n`;
  for (let first = 0; first < count; first += 50_000) {
    appendFileSync(path, Array.from({ length: 50_000 }, (_, n) => card(first + n)).join(''));
  }
}

/** Hashes a file's lines, ignoring form feeds and carriage returns. */
async function digestOf(path) {
  const hash = createHash('sha1');
  for await (const text of createReadStream(path, 'latin1')) hash.update(text.replace(/[\f\r]/g, ''), 'latin1');
  return hash.digest('hex');
}

function list(count, samples) {
  return inFolder(FILES, async (dir) => {
    writeCards(join(dir, 'cards.txt'), count);
    let megabytes = 0;
    const ours = async () => {
      const result = await run(dir, '--mount', 'CR2=cards.txt', 'list.job');
      megabytes = Math.max(megabytes, result.megabytes);
      return result.seconds;
    };
    const theirs = () => {
      rmSync(join(dir, '1401.txt'), { force: true });
      return secondsOf(() => start(dir, 'i1401', ['loop.ini']).ended);
    };
    const [seconds, baseline] = await medians([ours, theirs], samples);
    const [cards, ...papers] = await Promise.all(
      ['cards.txt', 'gecos-out/PR2.txt', '1401.txt'].map((it) => digestOf(join(dir, it))),
    );
    assert.deepEqual(papers, [cards, cards]);
    return { seconds, baseline, megabytes };
  });
}

export async function benchmarkCards() {
  const few = await list(200_000, SAMPLES);
  row('200,000 cards, CR2 to PR2; i1401', few.seconds, 's', undefined, few.baseline);
  row('  its memory', few.megabytes, 'MB', 200);
  const many = await list(2_000_000, Math.min(SAMPLES, 3));
  row('2,000,000 cards; i1401', many.seconds, 's', undefined, many.baseline);
  row('  its time; that of 200,000', many.seconds, 's', 12, few.seconds);
  row('  its memory; that of 200,000', many.megabytes, 'MB', 1.5, few.megabytes);
}
