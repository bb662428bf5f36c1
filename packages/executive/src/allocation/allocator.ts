// Gives each activity its core, units and links, all at once or not at all.

import type { DeviceType } from '@gecos/devices';
import { CORE_BLOCK_WORDS, counted } from '@gecos/ge600';
import { type DeviceSct, type MassFile, MessageCode } from '@gecos/ios';
import { callback, Signal, type Task } from '@gecos/task';
import type { Holding } from '../deck/plan.ts';
import type { Job } from '../jobs/job.ts';
import type { System } from '../system.ts';
import { Claims, peakNeeds } from './claims.ts';
import type { Region } from './memory.ts';

/** What stands in an activity's way, and the line of the card that asks for it. */
export interface Obstacle {
  line: number;
  cause: string;
  /** A unit that is out of service may clear it by coming back. */
  awaitsUnit?: boolean;
}

interface Waiter {
  answer(result: Region | Obstacle): void;
  obstacle?: Obstacle;
}

const NOUNS: Partial<Record<DeviceType, string>> = { 'magnetic-tape': 'tape handler', 'paper-tape': 'paper tape unit' };
const nounOf = (type: DeviceType): string => NOUNS[type] ?? type.replace('-', ' ');

export class Allocator {
  /** Notified after each pass: something may have been freed. */
  readonly passed = new Signal();
  /** How many tasks are under way that belong to no job, and at whose end something will be freed. */
  errands = 0;
  private readonly system: System;
  /** The jobs that have activities to run, in the order in which they were read. */
  private readonly jobs = new Map<Job, Waiter | undefined>();
  private isEnabled = false;

  constructor(system: System) {
    this.system = system;
  }

  admit(job: Job): void {
    this.jobs.set(job, undefined);
  }

  dismiss(job: Job): void {
    this.jobs.delete(job);
    this.enable();
  }

  /** Waits until the job's present activity has all that it needs, or can never have it. */
  allocate(job: Job): Task<Region | Obstacle> {
    return callback((answer) => {
      this.jobs.set(job, { answer });
      this.enable();
    });
  }

  /** Does a task as an errand. While it lasts, no waiting job is refused for want of what it has. */
  *meanwhile<Result>(task: Task<Result>): Task<Result> {
    this.errands++;
    try {
      return yield* task;
    } finally {
      this.errands--;
      this.enable();
    }
  }

  refuse(job: Job, obstacle: Obstacle): void {
    this.answer(job, obstacle);
  }

  waitsFor(job: Job): string | undefined {
    return this.jobs.get(job)?.obstacle?.cause;
  }

  enable(): void {
    if (this.isEnabled) return;
    this.isEnabled = true;
    this.system.room.after(0, () => {
      this.isEnabled = false;
      this.pass();
      this.passed.notify();
    });
  }

  private answer(job: Job, result: Region | Obstacle): void {
    const waiter = this.jobs.get(job);
    if (!waiter) return;
    this.jobs.set(job, undefined);
    waiter.answer(result);
  }

  private pass(): void {
    const { jobs } = this.system;
    const claims = new Claims();
    claims.core = this.system.swapper.serve();
    for (const [job, waiter] of [...this.jobs]) {
      if (waiter) this.consider(job, waiter, claims);
      if (this.jobs.has(job)) claims.add(job.plan.holdings, job.activity);
    }

    // With nothing running, nothing will be freed.
    const [first] = this.jobs;
    const obstacle = first?.[1]?.obstacle;
    if (!obstacle || obstacle.awaitsUnit || this.errands > 0 || jobs.isPrinting) return;
    if ([...this.jobs.values()].every((waiter) => waiter?.obstacle)) {
      this.answer(first[0], { ...obstacle, cause: `it needs ${obstacle.cause}, and no other job will free any` });
    }
  }

  /** Refuses the job, gives it what it asks for, or leaves it to wait. */
  private consider(job: Job, waiter: Waiter, claims: Claims): void {
    const objection = this.objection(job);
    const result = objection ?? this.grant(job, claims);
    if (objection || !('cause' in result)) {
      this.answer(job, result);
      return;
    }
    const { console } = this.system;
    if (!waiter.obstacle) console.tell(MessageCode.jobDelayed, `*DLY ${job.snumb} WAITS FOR ${result.cause}`);
    waiter.obstacle = result;
  }

  /** Why the rest of a job could not run even if it were alone. */
  private objection({ plan, activity }: Job): Obstacle | undefined {
    const { peripherals, space, memory, handlers } = this.system;
    const peaks = peakNeeds(plan.holdings, activity);
    for (const { type, unit, serial, links, line, first, sct, file } of plan.holdings) {
      if (first < activity || sct || file) continue;
      if (links && links.count > space.largest(links)) {
        const most = space.largest(links);
        const where = links.on ?? 'disc';
        return {
          line,
          cause: most > 0 ? `a file on ${where} can have ${most} links at most` : `no ${where} is in service`,
        };
      }
      if (!type) continue;
      const units = [...peripherals.forJobs(type), ...peripherals.awaited(type)];
      const needed = peaks.get(type) ?? 0;
      if (units.length < needed) {
        return {
          line,
          cause: `the job needs ${counted(needed, nounOf(type))}, and the site has ${units.length} in service for jobs`,
        };
      }
      if (unit && !units.some((it) => it.unit.name === unit)) {
        return { line, cause: `${unit} is the system's own, or out of service` };
      }
      if (serial && peripherals.collector && handlers.handlerOf(serial) === peripherals.collector) {
        return { line, cause: `${serial} is the accounting reel that is being written` };
      }
    }
    const tooLarge = plan.activities.slice(activity).find(({ limits }) => limits.words > memory.mostForJob);
    const most = memory.mostForJob / CORE_BLOCK_WORDS;
    return tooLarge && { line: tooLarge.line, cause: `an activity can have ${most}K of core at most` };
  }

  private grant({ plan, activity }: Job, claims: Claims): Region | Obstacle {
    const { peripherals, space, memory } = this.system;
    const wanted = plan.holdings.filter(({ first, sct, file }) => first === activity && !sct && !file);
    const units = this.chooseUnits(wanted, plan.holdings, claims);
    if ('cause' in units) return units;

    const { line, limits } = plan.activities[activity];
    const region = claims.core ? undefined : memory.allocate(limits.words);
    if (!region && !claims.core) this.system.swapper.makeRoom(limits.words);
    claims.core = !region;
    if (!region) return { line, cause: 'core' };

    const files = new Map<Holding, MassFile>();
    for (const holding of wanted) {
      const file = holding.links && space.create(holding.links);
      if (file) files.set(holding, file);
      if (file || !holding.links) continue;
      for (const made of files.values()) space.release(made);
      memory.release(region);
      const awaitsUnit = space.isAwaited(holding.links);
      const cause = awaitsUnit ? `space on ${holding.links.on ?? 'disc'}` : `${holding.links.count} free links`;
      return { line: holding.line, cause, awaitsUnit };
    }

    for (const [holding, file] of files) holding.file = file;
    for (const [holding, sct] of units) {
      holding.sct = sct;
      peripherals.assign(sct);
    }
    return region;
  }

  /** `all` are the job's holdings: a later one may name a unit while one of those wanted lasts. */
  private chooseUnits(
    wanted: readonly Holding[],
    all: readonly Holding[],
    claims: Claims,
  ): Map<Holding, DeviceSct> | Obstacle {
    const { peripherals, handlers } = this.system;
    const chosen = new Map<Holding, DeviceSct>();
    const isNamedMeanwhile = (sct: DeviceSct, holding: Holding): boolean =>
      all.some((other) => other.unit === sct.unit.name && overlap(other, holding));
    const placeOf = (holding: Holding): DeviceSct | undefined => {
      if (holding.unit) return this.system.ios.units.get(holding.unit)?.sct;
      const sct = holding.serial ? handlers.handlerOf(holding.serial) : undefined;
      return sct && !isNamedMeanwhile(sct, holding) ? sct : undefined;
    };
    // Those that must have a certain unit choose first.
    for (const holding of [...wanted].sort((a, b) => Number(!placeOf(a)) - Number(!placeOf(b)))) {
      const { type, serial, unit, line } = holding;
      if (!type) continue;
      const free = peripherals.free(type).filter((sct) => ![...chosen.values()].includes(sct));
      const open = free.filter((sct) => !claims.names.has(sct.unit.name));
      const place = placeOf(holding);
      const reelsPlace = serial ? handlers.handlerOf(serial) : undefined;
      if (serial && (claims.names.has(serial) || (reelsPlace && peripherals.isAssigned(reelsPlace)))) {
        return { line, cause: `reel ${serial}` };
      }
      const spare = open.filter((it) => !isNamedMeanwhile(it, holding));
      const sct = place ? open.find((it) => it === place) : (spare.find((it) => !handlers.reelOn(it)) ?? spare.at(0));
      if (!sct || free.length <= claims.on(type))
        return { line, cause: unit ?? `a ${nounOf(type)}`, awaitsUnit: peripherals.awaited(type).length > 0 };
      chosen.set(holding, sct);
    }
    return chosen;
  }
}

const overlap = (a: Holding, b: Holding): boolean => a.first <= b.last && b.first <= a.last;
