// What is done to a job's units and files when an activity has finished with them.

import { describeStatus, hasStatus, isReady, noDataCommand, ReaderStatus, TapeOp } from '@gecos/ge600';
import { type DeviceSct, masterIo } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { FileUse, Holding } from '../deck/plan.ts';
import type { System } from '../system.ts';
import type { Job } from './job.ts';

/** Tears off the job's paper, or takes the rest of its deck out of the reader. */
export function* clearUnit({ room, remarks, jobs }: System, { unit }: DeviceSct, job: Job): Task {
  yield* room.fence(unit.name);
  // A deck that was read to a `~` stays, for whoever reads the next batch.
  const isReader = unit.description.type === 'card-reader';
  if (isReader && hasStatus(remarks.take(unit.name).status1, ReaderStatus.lastBatch)) return;
  const { paperBytes } = yield* room.act(unit.name, { do: 'clear' });
  if (paperBytes === undefined) return;
  const from = jobs.paperTorn.get(unit.name) ?? 0;
  jobs.paperTorn.set(unit.name, paperBytes);
  if (paperBytes > from) job.report.paper.push({ unit: unit.name, from, to: paperBytes });
}

/** Rewinds a file that is saved for a later activity, and releases one that none will use. */
export function* dispose(system: System, job: Job, { holding, disposition, line }: FileUse): Task {
  if (!holding) return;
  if (job.failure || holding.last === job.activity) return yield* release(system, job, holding, disposition === 'D');
  if (disposition !== 'S') return;
  if (holding.file) holding.file.position = 0;
  if (!holding.sct) return;
  const { status1 } = yield* masterIo(system.ios, holding.sct, { command: noDataCommand(TapeOp.rewind) });
  const detail = `the reel cannot be rewound: ${describeStatus('magnetic-tape', status1)}`;
  if (!isReady(status1)) job.abort(line, { code: 'EP', detail });
}

/** A scratch reel is kept only if its job asked for it to be dismounted. */
export function* release(system: System, job: Job, holding: Holding, keepsReel = false): Task {
  const { sct, file } = holding;
  if (file) system.space.release(file);
  if (sct && holding.type === 'magnetic-tape') {
    system.handlers.giveUp(sct, !keepsReel);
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
