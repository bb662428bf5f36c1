// Measures what age costs the processor of a cluster: its memory, and its time to serve again after a kill.

import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { NatsBus } from '@gecos/bus/nats';
import { natsAccess } from '@gecos/installation/node';
import { newsTopic } from '@gecos/protocol';
import { smallJobs } from './growth.ts';
import { clusterIn, gecos, inFolder, peakMegabytes, whileUp } from './installation.ts';
import { medians, row, SAMPLES, secondsOf } from './measure.ts';
import { benchmarkJournal } from './tapes.ts';

const [FEW, MANY] = [2000, 20_000];
const DECKS = { 'long.job': smallJobs(500), 'short.job': smallJobs(2) };

/** An idle processor takes a checkpoint at 512 KiB of journal, so a little less is the longest replay that it can face. */
const NEARLY_DUE = [480 * 1024, 512 * 1024];

const submit = (dir, deck) => gecos(dir, 'submit', '--quiet', deck).ended;

/** Returns the seconds from a SIGKILL of the processor to its news that it is running. */
async function secondsToServe(dir) {
  const { nats: url, token, site, pids } = clusterIn(dir);
  const log = { debug() {}, info() {}, warn() {}, error() {} };
  const bus = new NatsBus({ access: natsAccess({ url, token }), site, name: 'benchmark', log });
  const running = new Promise((resolve) => bus.subscribe(newsTopic, (news) => news.state === 'running' && resolve()));
  await bus.connected;
  const seconds = await secondsOf(() => process.kill(pids.processor, 'SIGKILL') && running);
  bus.close();
  return seconds;
}

async function age(dir, { pids }) {
  const peaks = [];
  for (let jobs = 500; jobs <= MANY; jobs += 500) {
    await submit(dir, 'long.job');
    if (jobs === FEW || jobs === MANY) peaks.push(peakMegabytes(pids.processor));
  }
  const paper = () => readFileSync(join(dir, 'gecos-out/PR1.txt'), 'utf8');
  assert.equal(paper().match(/CARD OF JOB \d+/g).length, MANY);
  row('the processor after 20,000 jobs; after 2,000', peaks[1], 'MB', 1.2, peaks[0]);

  const isNearlyDue = ({ size }) => size >= NEARLY_DUE[0] && size < NEARLY_DUE[1];
  while (!isNearlyDue(statSync(join(dir, 'gecos-out/processor/journal')))) await submit(dir, 'short.job');
  const [old, young] = await inFolder({}, (empty) =>
    whileUp(empty, [], () => medians([() => secondsToServe(dir), () => secondsToServe(empty)], 2 * SAMPLES + 1)),
  );
  await submit(dir, 'short.job');
  assert.doesNotMatch(readFileSync(join(dir, 'gecos-out/services.log'), 'utf8'), /cold boot/);
  row('  its restart then; from an empty folder', old, 's', 3, young);
}

export async function benchmarkRestart() {
  await inFolder(DECKS, (dir) => whileUp(dir, [], (cluster) => age(dir, cluster)));
  await benchmarkJournal();
}
