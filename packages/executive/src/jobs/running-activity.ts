// What a running activity has of the machine: its PAT, and the core, links and reels that it asks for or gives back.

import { twoCharacterWord, type Word } from '@gecos/ge600';
import { makePat, type Pat, TYPEWRITER_FILE_CODES, typewriterOfFile } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { SCRATCH_PREFIX } from '../allocation/handlers.ts';
import type { Disposition } from '../deck/file-card.ts';
import { type Activity, type FileUse, type Holding, MAX_FILES } from '../deck/plan.ts';
import type { ActivityServices, Process } from '../dispatch/process.ts';
import type { System } from '../system.ts';
import type { Job } from './job.ts';
import { Collector } from './sysout.ts';
import { release } from './units.ts';

const DISPOSITIONS: readonly Disposition[] = ['R', 'S', 'D', 'C', 'P'];

export class RunningActivity implements ActivityServices {
  readonly sysout: Collector;
  private readonly system: System;
  private readonly job: Job;
  private readonly activity: Activity;
  private readonly process: Process;
  /** Every file that it has had. SYSOUT has no PAT entry. */
  private readonly pats = new Map<FileUse, Pat>();

  constructor(system: System, job: Job, activity: Activity, process: Process) {
    this.system = system;
    this.job = job;
    this.activity = activity;
    this.process = process;
    this.sysout = new Collector(system, process, job.sysout, activity.limits.lines);
    for (const code of TYPEWRITER_FILE_CODES) {
      process.program.pat.set(twoCharacterWord(code), makePat(typewriterOfFile(system.ios, code)));
    }
    for (const use of activity.files) this.assign(use);
  }

  get switches(): Word {
    return this.job.switches;
  }

  set switches(word: Word) {
    this.job.switches = word;
  }

  patOf(code: string): Pat | undefined {
    return this.process.program.pat.get(twoCharacterWord(code));
  }

  /** Nothing for SYSOUT. */
  requestsOf(use: FileUse): number | undefined {
    return this.pats.get(use)?.requests;
  }

  /** A program that cannot grow where it is can be moved, but only while no request points into it. */
  moreCore(words: number): boolean {
    const { process } = this;
    const { memory, ios, allocator } = this.system;
    const { region: old, program } = process;
    const oldWords = old.end - old.start;
    const isMovable = program.outstanding === 0 && program.entriesInUse().length === 0;
    const region = memory.extend(old, words) ? old : isMovable && memory.allocate(process.memory.length + words);
    if (!region) return false;
    if (region !== old) {
      ios.core.copy(region.start, ios.core, old.start, oldWords);
      memory.release(old);
      allocator.enable();
    }
    ios.core.clear(region.start + oldWords, words);
    process.growInto(region);
    return true;
  }

  /** A file code that is not in use gets a new linked file. */
  moreLinks(code: string, count: number): boolean {
    const { space } = this.system;
    const pat = this.patOf(code);
    if (pat) return !!pat.file && space.grow(pat.file, count);
    const file = count > 0 && this.canAdd(code) ? space.create({ space: 'link', count, random: false }) : undefined;
    if (file) this.assign(this.add('FILE', code, { file }));
    return file !== undefined;
  }

  *moreTape(code: string): Task<boolean> {
    const { system, job } = this;
    if (!this.canAdd(code)) return false;
    for (const like of system.peripherals.free('magnetic-tape')) {
      const sct = system.handlers.takeHandler(like, 'standby');
      if (!sct) continue;
      const use = this.add('TAPE', code, { type: 'magnetic-tape', sct });
      const error = yield* system.operator.mount(sct, { reel: SCRATCH_PREFIX, fresh: true }, job);
      if (error === undefined) this.assign(use);
      else yield* release(system, job, use.holding as Holding);
      return error === undefined;
    }
    return false;
  }

  /** The file's requests end first. One code of a paper tape unit's two leaves the unit to the other. */
  *release(code: string): Task {
    const { system, job, process } = this;
    const { program } = process;
    const pat = this.patOf(code);
    if (!pat) return;
    const isInUse = (): boolean => program.entriesInUse().some((it) => it.pat === pat && it.state !== 'courtesy-call');
    yield* system.settled.until(() => process.isEnding || !isInUse());
    if (process.isEnding) return;
    const holding = this.useOf(code)?.holding;
    program.pat.delete(twoCharacterWord(code));
    const isShared = this.activity.files.some((it) => it.holding === holding && this.useOf(it.code) === it);
    if (holding && !isShared) yield* release(system, job, holding);
    system.allocator.enable();
  }

  dispose(code: string, letter: string): void {
    const use = this.useOf(code);
    const disposition = DISPOSITIONS.find((it) => it === letter);
    if (!use?.holding || !disposition) return;
    use.disposition = disposition;
    if (disposition !== 'S' && disposition !== 'C') use.holding.last = this.job.activity;
  }

  private useOf(code: string): FileUse | undefined {
    const pat = this.patOf(code);
    return pat && this.activity.files.find((use) => this.pats.get(use) === pat);
  }

  private canAdd(code: string): boolean {
    const { files } = this.activity;
    const isSysout = code === 'P*' || files.some((it) => it.code === code && it.name === 'SYSOUT');
    return !this.patOf(code) && !isSysout && files.length < MAX_FILES;
  }

  private add(name: 'FILE' | 'TAPE', code: string, held: Partial<Holding>): FileUse {
    const { job, activity } = this;
    const { line } = activity;
    const holding = { line, first: job.activity, last: job.activity, ...held };
    const use: FileUse = { name, line, code, disposition: 'R', links: 1, random: false, copy: false, holding };
    job.plan.holdings.push(holding);
    activity.files.push(use);
    return use;
  }

  private assign(use: FileUse): void {
    const { ios } = this.system;
    const { name, unit, holding, code } = use;
    const typewriter = name === 'TYPE' ? (ios.units.get(unit ?? '')?.sct ?? ios.typewriters[0]) : undefined;
    const sct = typewriter ?? holding?.file?.sct ?? holding?.sct;
    if (!sct) return void this.process.program.pat.delete(twoCharacterWord(code));
    const pat = makePat(sct, holding?.file);
    this.pats.set(use, pat);
    this.process.program.pat.set(twoCharacterWord(code), pat);
  }
}
