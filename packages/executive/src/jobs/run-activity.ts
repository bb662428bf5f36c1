// One activity, once the allocator has given it all that it needs.

import { counted, halves, lowerHalf } from '@gecos/ge600';
import { releaseLines } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { SCRATCH_PREFIX } from '../allocation/handlers.ts';
import type { Region } from '../allocation/memory.ts';
import type { Activity, FileUse } from '../deck/plan.ts';
import { BY_OPERATOR } from '../dispatch/aborts.ts';
import { dumpLines } from '../dispatch/dump.ts';
import { loadProcess, runProcess } from '../dispatch/life.ts';
import { MachineCode } from '../dispatch/machine-code.ts';
import type { Briefing } from '../programs/activities.ts';
import { loadObject, type ObjectProgram, postMortem, SWITCH_OPTIONS } from '../programs/execute.ts';
import { Slave } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { dumpMemory } from './accounts.ts';
import type { Job } from './job.ts';
import { RunningActivity } from './running-activity.ts';
import { clearLeftovers, dispose } from './units.ts';

/** ON1 is bit 6 of the switch word. */
const FIRST_SWITCH = 0o004000;

export function* runActivity(system: System, job: Job, region: Region): Task {
  const activity = job.plan.activities[job.activity];
  job.notes.push(`ACTIVITY ${job.activity + 1}   ${activity.program.name}`);
  // With no unit behind it, such a file would pass for SYSOUT, or for one that is empty.
  const gone = activity.files.find(({ holding }) => holding && holding.last < job.activity);
  if (gone) job.abort(gone.line, { code: 'AL', detail: `an earlier activity released file ${gone.code} by GERELS` });
  for (const use of activity.files) {
    const objection = system.unread.objection(job, use);
    if (objection) job.abort(use.line, { code: 'AL', detail: objection });
  }
  for (const { holding, line } of activity.files) {
    const error = holding?.sct && !job.failure ? yield* clearLeftovers(system, holding.sct, job) : undefined;
    if (error !== undefined) job.abort(line, job.isCancelled ? BY_OPERATOR : { code: 'EP', detail: error });
  }
  for (const use of activity.files) if (!job.failure) yield* mountReel(system, job, use);
  const lastRegion = job.failure ? region : yield* execute(system, job, activity, region);
  system.memory.release(lastRegion);
  job.notes.push('');
  system.allocator.enable();
  for (const use of activity.files) yield* dispose(system, job, use);
}

function* mountReel({ operator, handlers, peripherals }: System, job: Job, { holding, line }: FileUse): Task {
  if (holding?.type !== 'magnetic-tape' || !holding.sct || holding.first < job.activity) return;
  const wanted = { reel: holding.serial ?? SCRATCH_PREFIX, fresh: !holding.serial };
  const other = holding.serial ? handlers.handlerOf(holding.serial) : undefined;
  const isForAnotherFile = job.plan.holdings.some(
    (it) => it !== holding && it.first === job.activity && it.sct === other,
  );
  if (other && (isForAnotherFile || !peripherals.isAssigned(other))) yield* handlers.takeOff(other, false);
  const error = job.isCancelled ? undefined : yield* operator.mount(holding.sct, wanted, job);
  if (job.isCancelled) job.abort(line, BY_OPERATOR);
  else if (error !== undefined) job.abort(line, { code: 'MT', detail: error });
}

/** Gives the region that the program ended in, which a swap or GEMORE may have changed. */
function* execute(system: System, job: Job, activity: Activity, region: Region): Task<Region> {
  const { main } = activity.program;
  const object = job.object as ObjectProgram;
  const unitOf = (code: string): string => running.patOf(code)?.sct.unit.name ?? '';
  const said: string[] = [];
  let blamed: FileUse | undefined;
  const briefing: Briefing = {
    job,
    activity,
    unitOf,
    positionOf: (code) => running.patOf(code)?.file?.position ?? 0,
    takeRemarks: (code) => system.remarks.take(unitOf(code)),
    note: (text) => said.push(text),
    blame(code) {
      blamed = activity.files.find((use) => use.code === code);
    },
  };
  const process = loadProcess(system, {
    name: job.snumb,
    region,
    load: (memory, program) =>
      main ? new Slave(memory, (slave) => main(slave, briefing)) : new MachineCode(memory, program, object.start),
  });
  const running = new RunningActivity(system, job, activity, process);
  process.activity = running;
  process.program.job = job;
  process.limitMicros = activity.limits.micros;
  job.switches = halves(switchesOn(activity), lowerHalf(job.switches));

  job.process = process;
  const isLoaded = !main && (yield* loadObject(system, process, activity, object));
  yield* runProcess(system, process);
  const hasNext = !process.abort && job.activity + 1 < job.plan.activities.length;
  releaseLines(system.ios, process.program, hasNext ? job : undefined);
  if (isLoaded && process.abort && activity.options.includes('DUMP')) {
    const { code, memory } = process;
    yield* running.sysout.print(['DUMP', ...code.showRegisters(), ...dumpLines(memory, 0, memory.length)], true);
  }
  yield* running.sysout.close();
  job.process = undefined;
  job.processorMicros += process.micros;
  noteFiles(job, activity, running);
  job.notes.push(...said.map((text) => `   ${text}`));

  const { abort, code } = process;
  if (!abort) return process.region;
  if (isLoaded && code instanceof MachineCode) {
    job.fail('aborted', postMortem(abort, code, object, job.place(activity.line)), abort.code);
  } else {
    // A tape handler knows more of a damaged image than its status can say.
    const cause = blamed?.holding?.type === 'magnetic-tape' ? system.remarks.of(unitOf(blamed.code)).cause : undefined;
    job.abort(blamed?.line ?? activity.line, { ...abort, detail: cause ?? abort.detail });
  }
  yield* dumpMemory(system, process, abort.code);
  return process.region;
}

function switchesOn({ options }: Activity): number {
  return SWITCH_OPTIONS.reduce((on, option, n) => (options.includes(option) ? on | (FIRST_SWITCH >> n) : on), 0);
}

function noteFiles(job: Job, { files }: Activity, running: RunningActivity): void {
  for (const use of files) {
    const { code, name, holding } = use;
    const requests = running.requestsOf(use);
    job.files.push({ activity: job.activity + 1, code, medium: name, requests: requests ?? 0 });
    const medium = `${name} ${holding?.serial ?? ''}`.padEnd(12);
    const count = requests === undefined ? '' : counted(requests, 'I/O request').toUpperCase();
    job.notes.push(`   ${code}   ${medium}${count}`);
  }
}
