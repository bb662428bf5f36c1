// What is done to a job's units and files when an activity has finished with them.

import { describeStatus, ReaderStatus, TapeOp } from '@gecos/devices';
import { hasStatus, isReady, noDataCommand } from '@gecos/ge600';
import { type DeviceSct, masterIo } from '@gecos/ios';
import type { JobReport } from '@gecos/protocol';
import type { Task } from '@gecos/task';
import type { FileUse, Holding } from '../deck/plan.ts';
import type { System } from '../system.ts';
import type { Job } from './job.ts';

/** Tears off the job's paper, or takes the rest of its deck out of the reader. */
export function* clearUnit(system: System, sct: DeviceSct, job: Job): Task {
  const { unit } = sct;
  yield* system.room.fence(unit.name);
  // A deck that was read to a `~` stays, for whoever reads the next batch.
  const isReader = unit.description.type === 'card-reader';
  if (isReader && hasStatus(system.remarks.take(unit.name).status1, ReaderStatus.lastBatch)) return;
  const { error, paper } = yield* clear(system, sct, job);
  if (paper) job.report.paper.push(paper);
  if (error !== undefined && unit.description.type === 'printer') {
    job.abort(job.line, { code: 'EP', detail: `its paper cannot be taken off ${unit.name}: ${error}` });
  }
}

/** Before a job uses a unit: takes off what an earlier job could not. Returns the reason if that still cannot be done. */
export function* clearLeftovers(system: System, sct: DeviceSct, job: Job): Task<string | undefined> {
  return system.jobs.uncleared.has(sct.unit.name) ? (yield* clear(system, sct, job)).error : undefined;
}

interface Cleared {
  error?: string;
  paper?: JobReport['paper'][number];
}

function* clear({ outages, jobs }: System, { unit: { name: unit } }: DeviceSct, job: Job): Task<Cleared> {
  const { error, paperBytes } = yield* outages.persist(unit, { do: 'clear' }, job);
  if (error === undefined) jobs.uncleared.delete(unit);
  else jobs.uncleared.add(unit);
  if (paperBytes === undefined) return { error };
  const from = jobs.paperTorn.get(unit) ?? 0;
  jobs.paperTorn.set(unit, paperBytes);
  return paperBytes > from ? { paper: { unit, from, to: paperBytes } } : {};
}

/** Rewinds a file that is saved for a later activity, and releases one that none will use. */
export function* dispose(system: System, job: Job, { holding, disposition, line }: FileUse): Task {
  if (!holding) return;
  if (job.failure || holding.last === job.activity) return yield* release(system, job, holding, disposition === 'D');
  if (disposition !== 'S') return;
  if (holding.file) holding.file.position = 0;
  if (!holding.sct) return;
  const { status1 } = yield* masterIo(system.ios, holding.sct, { command: noDataCommand(TapeOp.rewind) });
  if (isReady(status1)) return;
  const { cause = describeStatus('magnetic-tape', status1) } = system.remarks.of(holding.sct.unit.name);
  job.abort(line, { code: 'EP', detail: `the reel cannot be rewound: ${cause}` });
}

/** A scratch reel is kept only if its job asked for it to be dismounted. */
export function* release(system: System, job: Job, holding: Holding, keepsReel = false): Task {
  const { sct, file } = holding;
  if (file) system.space.release(file);
  if (sct && holding.type === 'magnetic-tape') {
    system.handlers.giveUp(sct, !keepsReel, job);
  } else if (sct) {
    const uses = job.plan.activities.flatMap(({ files }) => files).filter((use) => use.holding === holding);
    system.unread.noteRelease(job, uses, sct.unit.name);
    yield* clearUnit(system, sct, job);
    system.peripherals.release(sct);
  }
  holding.sct = undefined;
  holding.file = undefined;
  holding.last = -1;
}
