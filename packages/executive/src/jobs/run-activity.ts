// One activity, once the allocator has given it all that it needs.

import { twoCharacterWord } from '@gecos/ge600';
import { makePat, type Pat, releaseLines, TYPEWRITER_FILE_CODES, typewriterOfFile } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { SCRATCH_PREFIX } from '../allocation/handlers.ts';
import type { Region } from '../allocation/memory.ts';
import type { Activity, FileUse } from '../deck/plan.ts';
import { loadProcess, runProcess } from '../dispatch/life.ts';
import type { Briefing } from '../programs/conver.ts';
import { Slave } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { dumpMemory } from './accounts.ts';
import type { Job } from './job.ts';
import { Collector } from './sysout.ts';
import { dispose } from './units.ts';

export function* runActivity(system: System, job: Job, region: Region): Task {
  const activity = job.plan.activities[job.activity];
  job.notes.push(`ACTIVITY ${job.activity + 1}   ${activity.program.name}`);
  for (const use of activity.files) if (!job.failure) yield* mountReel(system, job, use);
  // A program that was swapped out comes back to another region.
  system.memory.release(job.failure ? region : yield* execute(system, job, activity, region));
  job.notes.push('');
  system.allocator.enable();
  for (const use of activity.files) yield* dispose(system, job, use);
}

function* mountReel({ operator }: System, job: Job, { holding, line }: FileUse): Task {
  if (holding?.type !== 'magnetic-tape' || !holding.sct || holding.first < job.activity) return;
  const wanted = { reel: holding.serial ?? SCRATCH_PREFIX, fresh: !holding.serial };
  const error = job.isCancelled ? undefined : yield* operator.mount(holding.sct, wanted, job);
  if (job.isCancelled) job.abort(line, { code: 'X2', detail: '' });
  else if (error !== undefined) job.abort(line, { code: 'MT', detail: error });
}

function* execute(system: System, job: Job, activity: Activity, region: Region): Task<Region> {
  const pats = new Map(activity.files.map((use) => [use.code, patFor(system, use)]));
  const unitOf = (code: string): string => pats.get(code)?.sct.unit.name ?? '';
  const said: string[] = [];
  let blamed: FileUse | undefined;
  const briefing: Briefing = {
    snumb: job.snumb,
    unitOf,
    positionOf: (code) => pats.get(code)?.file?.position ?? 0,
    takeRemarks: (code) => system.remarks.take(unitOf(code)),
    note: (text) => said.push(text),
    blame(code) {
      blamed = activity.files.find((use) => use.code === code);
    },
  };
  const process = loadProcess(system, {
    name: job.snumb,
    region,
    load: (memory) => new Slave(memory, (slave) => activity.program.main(slave, briefing)),
  });
  const { pat } = process.program;
  for (const code of TYPEWRITER_FILE_CODES)
    pat.set(twoCharacterWord(code), makePat(typewriterOfFile(system.ios, code)));
  for (const [code, entry] of pats) {
    if (entry) pat.set(twoCharacterWord(code), entry);
    else pat.delete(twoCharacterWord(code));
  }
  const collector = new Collector(system, process, job.sysout, activity.limits.lines);
  process.sysout = collector;
  process.limitMicros = activity.limits.micros;

  job.process = process;
  yield* runProcess(system, process);
  const hasNext = !process.abort && job.activity + 1 < job.plan.activities.length;
  releaseLines(system.ios, process.program, hasNext ? job : undefined);
  yield* collector.close();
  job.process = undefined;
  job.processorMicros += process.micros;

  for (const { code, name, holding } of activity.files) {
    const requests = pats.get(code)?.requests ?? 0;
    job.files.push({ activity: job.activity + 1, code, medium: name, requests });
    const medium = `${name} ${holding?.serial ?? ''}`.padEnd(12);
    job.notes.push(
      `   ${code}   ${medium}${pats.get(code) ? `${requests} I/O ${requests === 1 ? 'REQUEST' : 'REQUESTS'}` : ''}`,
    );
  }
  job.notes.push(...said.map((text) => `   ${text}`));
  if (!process.abort) return process.region;
  // A tape handler knows more of a damaged image than its status can say.
  const cause = blamed?.holding?.type === 'magnetic-tape' ? system.remarks.of(unitOf(blamed.code)).cause : undefined;
  job.abort(blamed?.line ?? activity.line, { ...process.abort, detail: cause ?? process.abort.detail });
  yield* dumpMemory(system, process, process.abort.code);
  return process.region;
}

/** SYSOUT has no PAT entry. */
function patFor({ ios }: System, { name, unit, holding }: FileUse): Pat | undefined {
  if (name === 'TYPE') return makePat(ios.units.get(unit ?? '')?.sct ?? ios.typewriters[0]);
  const sct = holding?.file?.sct ?? holding?.sct;
  return sct && makePat(sct, holding?.file);
}
