// Checks that the accounting reels have one record for each job's input, end and output, one for each error, and one
// for each call to TSS. The field offsets come from docs/accounting.md.

import type { Word } from '@gecos/ge600';
import { callsOf, type Evidence, endingOf, eventsOf, type JobEnding } from '../evidence.ts';
import { goodBlocks, logicalRecordsOf, lowerOf, textOfWords, upperOf } from '../read-media.ts';
import { cardsOf, controlCardsOf } from '../scenario/inputs.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { allJobs, type WorkloadJob } from '../scenario/workload.ts';
import { countBy } from './compare.ts';

const SOURCES = { job: 1, output: 2, error: 3, input: 5, 'time-sharing': 7 };
const Field = { name: 2, controlCards: 3, dataCards: 4, outcome: 14 };

const JOB_RECORDS = ['input', 'job', 'output'] as const;

type Find = (kind: keyof typeof SOURCES, name?: string) => Word[][];

export function* checkAccounting(scenario: Scenario, evidence: Evidence): Generator<string> {
  const records: Word[][] = [];
  for (const [serial, reel] of Object.entries(evidence.reels).filter(([name]) => /^ACCT\d+$/.test(name))) {
    const blocks = goodBlocks(reel);
    if (blocks.some((block, at) => upperOf(block[0]) !== at + 1)) yield `the blocks of ${serial} are out of sequence`;
    records.push(...blocks.flatMap(logicalRecordsOf));
  }
  const find: Find = (kind, name) =>
    records.filter((it) => lowerOf(it[0]) === SOURCES[kind] && (!name || textOfWords([it[Field.name]]) === name));

  for (const job of allJobs(scenario)) yield* checkJob(job, endingOf(evidence, job.snumb), find);
  // A user's jobs are known only by their endings, and several may have one name.
  for (const [snumb, ran] of scenario.jobs.length > 0 ? [] : countBy(evidence.jobs, (it) => it.snumb)) {
    for (const kind of JOB_RECORDS) {
      const count = find(kind, snumb).length;
      if (count !== ran) yield `${snumb} has ${count} ${kind} records, not ${ran}`;
    }
  }

  // An error during shutdown may have no record, because no reel is left to write it on.
  const errors = eventsOf(evidence, 'routine').filter((it) => it.routine === 'FMTAR');
  const [least, recorded] = [errors.filter((it) => it.at < evidence.stopAt).length, find('error').length];
  if (recorded < least || recorded > errors.length) yield `${errors.length} errors made ${recorded} records`;

  for (const { station } of scenario.callers.filter((it) => it.program === 'TSS')) {
    const calls = callsOf(evidence, station);
    const greeted = calls.filter((it) => it.heard.includes('TIME-SHARING')).length;
    const count = find('time-sharing', station).length;
    if (count < greeted || count > calls.length) yield `${greeted} calls of ${station} to TSS made ${count} records`;
  }
}

function* checkJob(job: WorkloadJob, ending: JobEnding | undefined, find: Find): Generator<string> {
  const { snumb } = job;
  for (const kind of JOB_RECORDS) {
    const count = find(kind, snumb).length;
    if (count !== (ending ? 1 : 0)) yield `${snumb} has ${count} ${kind} records`;
  }
  const [[input], [end]] = [find('input', snumb), find('job', snumb)];
  if (!ending || !input || !end) return;
  const counted = [input[Field.controlCards], input[Field.dataCards]];
  const sent = [controlCardsOf(job).length, cardsOf(job).length - controlCardsOf(job).length];
  if (ending.outcome !== 'rejected' && counted.join() !== sent.join()) {
    yield `${snumb} is charged for ${counted.join(' and ')} cards, not ${sent.join(' and ')}`;
  }
  // The job's record is written before GEOT prints its output, so a failure to print can still change the outcome.
  const outcome = textOfWords(end.slice(Field.outcome, Field.outcome + 2)).toLowerCase();
  if (outcome !== ending.outcome && !ending.message?.includes('its output cannot be')) {
    yield `${snumb} is recorded as ${outcome}, and was ${ending.outcome}`;
  }
}
