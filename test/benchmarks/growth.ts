// Measures how time and memory grow with ten times the jobs, and with ten times the records on a reel.

import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inFolder, jobOf, run } from './installation.ts';
import { row } from './measure.ts';

const [JOBS, RECORDS] = [1000, 3500];

const small = (n) => jobOf(n + 1, '$ CONVER', '$ SYSOUT OT', '$ DATA IN', `CARD OF JOB ${n + 1}`);
export const smallJobs = (count) => Array.from({ length: count }, (_, n) => small(n)).join('');

/** Returns a job that writes one-word records and reads them back. It aborts by DRL if one is wrong or missing. */
function reelJob(records) {
  const io = (command) => [' MME GEINOS', ` ${command}`, ' ZERO =6H0000T1,DCW', ' ZERO ST,0', ' MME GEROAD'];
  const source = [
    ...['PUT AOS WORD', ...io('WTB'), ' LDA WORD', ` CMPA ${records},DL`, ' TNZ PUT', ...io('WEF'), ...io('REW')],
    ...[
      'GET AOS COUNT',
      ...io('RTB'),
      ' LDA WORD',
      ' CMPA COUNT',
      ' TZE *+2',
      ' DRL 0',
      ` CMPA ${records},DL`,
      ' TNZ GET',
    ],
    ...[' MME GEFINI', 'DCW IOTD WORD,1', 'WORD DEC 0', 'COUNT DEC 0', 'ST BSS 2'],
  ];
  return jobOf(1, '$ GMAP NLSTOU', source, '$ EXECUTE', '$ TAPE T1,X1D,,R1');
}

async function grow(name, count, deckOf, check) {
  const measure = (size) =>
    inFolder({ 'a.job': deckOf(size) }, async (dir) => {
      const result = await run(dir, 'a.job');
      check(join(dir, 'gecos-out'), size);
      return result;
    });
  const [few, many] = [await measure(count), await measure(10 * count)];
  row(`${(10 * count).toLocaleString('en')} ${name}; a tenth of them`, many.seconds, 's', 12, few.seconds);
  row('  its memory', many.megabytes, 'MB', 1.5, few.megabytes);
}

export async function benchmarkGrowth() {
  await grow('jobs in a run', JOBS, smallJobs, (out, count) => {
    assert.equal(readFileSync(join(out, 'PR1.txt'), 'utf8').match(/CARD OF JOB \d+/g).length, count);
  });
  await grow('records on a reel', RECORDS, reelJob, (out, count) => {
    // A record is 14 bytes: five of data padded to six, between two 4-byte lengths. The tape mark is 4 bytes.
    assert.equal(statSync(join(out, 'reels/R1.tap')).size, 14 * count + 4);
  });
}
