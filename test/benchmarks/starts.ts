// Times a small job from start to end, against a process that only loads the libraries. Also measures the CPU use of an
// idle cluster.

import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { gecos, inFolder, node, whileUp } from './installation.ts';
import { medians, row, SAMPLES, secondsOf } from './measure.ts';
import { bundled } from './tapes.ts';

const CARDS = sampleCards(10);
const SERVICES = 11;
const IDLE_SECONDS = 10;
/** V8 compacts each process's heap once within about this time of its start, which must not be counted as idle CPU. */
const SETTLING_SECONDS = 30;

export function benchmarkStarts() {
  return inFolder({ 'ten.job': sampleJob(CARDS) }, async (dir) => {
    const bare = await bundled('bare-start.ts', dir, 'bare.mjs');
    for (const [name, mode, count] of [
      ['ten cards, embedded; loading the libraries', [], 1],
      ['ten cards, on a cluster; eleven such loads', ['--cluster'], SERVICES],
    ]) {
      const ours = async () => {
        rmSync(join(dir, 'gecos-out'), { recursive: true, force: true });
        const seconds = await secondsOf(() => gecos(dir, 'run', ...mode, 'ten.job').ended);
        assert.deepEqual(printedLines(readFileSync(join(dir, 'gecos-out/PR2.txt'), 'utf8')), CARDS);
        return seconds;
      };
      const theirs = () => secondsOf(() => Promise.all(Array.from({ length: count }, () => node(dir, bare).ended)));
      const [seconds, baseline] = await medians([ours, theirs], count > 1 ? SAMPLES : 2 * SAMPLES + 1);
      row(name, seconds, 's', undefined, baseline);
    }
  });
}

/** Returns a process's user and system CPU time, which Linux counts in hundredths of a second. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export function benchmarkIdle() {
  return inFolder({}, (dir) =>
    whileUp(dir, [], async ({ pids, launcher }) => {
      const total = () => [launcher, ...Object.values(pids)].reduce((sum, pid) => sum + cpuSeconds(pid), 0);
      const share = async () => {
        const before = total();
        await sleep(IDLE_SECONDS * 1000);
        return (100 * (total() - before)) / IDLE_SECONDS;
      };
      await sleep(SETTLING_SECONDS * 1000);
      const [median] = await medians([share]);
      row('an idle cluster, all its processes', median, '% of a core', 3);
    }),
  );
}
