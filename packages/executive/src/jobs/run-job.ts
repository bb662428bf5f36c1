// A job from the end of its cards to GEOT's queue.

import { dropKeptLines, MessageCode } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { BY_OPERATOR } from '../dispatch/aborts.ts';
import { abortProcess } from '../dispatch/life.ts';
import type { System } from '../system.ts';
import { accountForJob } from './accounts.ts';
import type { Job } from './job.ts';
import { runActivity } from './run-activity.ts';
import { release } from './units.ts';

export function* runJob(system: System, job: Job): Task {
  const { allocator, console, jobs } = system;
  const { plan, snumb } = job;
  allocator.admit(job);
  if (plan.activities.length === 0 && !job.failure) typeComments(system, job);
  for (; job.activity < plan.activities.length && !job.failure; job.activity++) {
    jobs.update(job, 'waiting');
    const grant = job.isCancelled ? undefined : yield* allocator.allocate(job);
    if (job.isCancelled) job.abort(job.line, BY_OPERATOR);
    else if (grant && 'cause' in grant) refuse(job, grant.line, grant.cause);
    if (!grant || 'cause' in grant) break;

    jobs.update(job, 'running');
    if (job.activity === 0) console.tell(MessageCode.startAndFinish, `*SRT ${snumb}`);
    typeComments(system, job);
    yield* runActivity(system, job, grant);
  }
  dropKeptLines(system.ios, job);
  for (const holding of plan.holdings) yield* release(system, job, holding);

  const { failure } = job;
  if (failure?.abort) console.tell(MessageCode.abort, `*ABT ${snumb} ${failure.abort}`);
  else if (failure) console.tell(MessageCode.cardInformation, `*REJ ${snumb}`);
  else console.tell(MessageCode.startAndFinish, `*FIN ${snumb}`);
  job.notes.push(failure ? `THE JOB WAS ${failure.outcome}` : 'THE JOB ENDED NORMALLY');
  job.notes.push(...(failure?.message.split('\n') ?? []));
  yield* accountForJob(system, job);
  jobs.update(job, 'printing');
  if (jobs.waitsForPunch(job)) console.tell(MessageCode.jobDelayed, `*DLY ${snumb} WAITS FOR A CARD PUNCH`);
  allocator.dismiss(job);
}

/** The operator's ABORT, for a job that is waiting or running. */
export function cancelJob(system: System, job: Job): void {
  job.isCancelled = true;
  if (job.process) abortProcess(system, job.process, BY_OPERATOR);
  system.operator.withdrawMounts(job);
  // It may be waiting for a unit to come back.
  system.peripherals.released.notify();
  system.allocator.enable();
  system.allocator.refuse(job, { line: job.line, cause: 'the operator ended it' });
}

function refuse(job: Job, line: number, cause: string): void {
  if (job.activity === 0) job.fail('rejected', `${job.place(line)}: ${cause}`);
  else job.abort(line, { code: 'AL', detail: cause });
}

function typeComments({ console }: System, { comments, activity, snumb }: Job): void {
  for (const comment of comments) {
    if (comment.activity === activity) console.tell(MessageCode.comment, `${snumb} ${comment.text}`);
  }
}
