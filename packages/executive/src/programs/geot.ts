// GEOT, the output program. For each job that has ended it prints a banner, the control cards, the execution report and
// the reports in its SYSOUT, and punches its cards. Nothing in the listing depends on timing or on the units that the
// job happened to get, so the same deck always gives the same paper.

import {
  CORE_BLOCK_WORDS,
  Control,
  Media,
  PRINTER_COLUMNS,
  recordControl,
  toBcd,
  twoCharacterWord,
  type Word,
  type Words,
} from '@gecos/ge600';
import { type DeviceSct, type MassFile, makePat, makeRecord, type Program } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { MassInput } from '../files/block-input.ts';
import { assignFile, copyRecords, describeFile, FileProblem, fileOf, type Output, put } from '../files/records.ts';
import { controlFor, printLine } from '../files/text.ts';
import { PrinterOutput, PunchOutput } from '../files/unit-output.ts';
import { account } from '../jobs/accounts.ts';
import type { Job } from '../jobs/job.ts';
import { isPunched, type Report } from '../jobs/sysout.ts';
import { clearLeftovers, clearUnit } from '../jobs/units.ts';
import { ListingOutput } from '../remote/files.ts';
import { inMasterMode, type Routine, type Slave } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { bannerLines } from './banner.ts';

export const GEOT_WORDS = 11 * CORE_BLOCK_WORDS;

const PRINTER = 'PR';
const PUNCH = 'CP';
const SPOOL = 'SP';
const LISTING = 'LS';

/** Cuts text into the printer's lines. */
const PRINTER_WIDTHS = new RegExp(`.{1,${PRINTER_COLUMNS}}`, 'gsu');

export class Geot {
  private readonly system: System;
  private readonly slave: Slave;
  private readonly program: Program;
  private readonly input: MassInput;
  private readonly printer: PrinterOutput;
  private readonly punch: PunchOutput;
  private readonly listing: ListingOutput;
  /** The printer, or for a remote job the listing. */
  private paper: Output;
  private lines = 0;
  private cards = 0;

  constructor(system: System, slave: Slave, program: Program) {
    this.system = system;
    this.slave = slave;
    this.program = program;
    this.input = new MassInput(slave, SPOOL);
    this.printer = new PrinterOutput(slave, PRINTER);
    this.punch = new PunchOutput(slave, PUNCH);
    this.listing = new ListingOutput(system, slave, program, LISTING);
    this.paper = this.printer;
    this.assignUnit(PRINTER, system.peripherals.printer);
  }

  *run(): Routine {
    const { system } = this;
    const { name } = system.peripherals.printer.unit;
    for (;;) {
      const job = yield* inMasterMode(system.jobs.nextToPrint());
      let failure = yield* this.tryToDeliver(job);
      if (failure?.isDamage) {
        // Nobody knows how much of the listing is on the paper, so it is printed again.
        const earlier = job.report.paper.length;
        yield* inMasterMode(clearUnit(system, system.peripherals.printer, job));
        const spoiled = job.report.paper.splice(earlier);
        const heading = spoiled.length > 0 ? `*** ${name} FAILED, AND THIS LISTING IS PRINTED AGAIN` : '';
        failure = yield* this.tryToDeliver(job, heading);
      }
      if (failure) job.abort(job.line, { code: 'EP', detail: `its listing cannot be printed: ${failure.cause}` });
      if (failure && !system.outages.waitsWithoutEnd)
        return system.fail(`${name} cannot print SYSOUT: ${failure.cause}`);
      yield* inMasterMode(this.finish(job));
    }
  }

  private *deliver(job: Job, heading: string): Routine {
    const { system } = this;
    const error = yield* inMasterMode(clearLeftovers(system, system.peripherals.printer, job));
    if (error !== undefined) throw new FileProblem(PRINTER, error);
    if (!(yield* this.hold(job))) yield* this.list(job, this.printer, heading);
    if (job.sysout.reports.some((it) => it.isPunched)) yield* this.orNote(job, this.punchAll(job));
    yield* this.printer.close();
  }

  /** Returns the cause if the printer fails. `heading` is the listing's first line. */
  private *tryToDeliver(job: Job, heading = ''): Routine<{ cause: string; isDamage: boolean } | undefined> {
    try {
      yield* this.deliver(job, heading);
      return undefined;
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      const { cause = error.message, damaged = false } = this.system.remarks.of(
        this.system.peripherals.printer.unit.name,
      );
      yield* this.input.settle();
      return { cause, isDamage: damaged };
    }
  }

  /** A remote job's listing is kept on disc for its station. False if it is to be printed here after all. */
  private *hold(job: Job): Routine<boolean> {
    const { listing } = this;
    const { stations, space } = this.system;
    const output = stations.outputOf(job);
    if (!output) return false;
    yield* this.printSurplus();
    if (!stations.hasRoomForListing) return false;
    const file = yield* listing.create();
    if (!file) return false;
    try {
      yield* this.list(job, listing);
      output.listing = file;
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      yield* listing.abandon();
      yield* this.input.settle();
      space.release(file);
    }
    this.paper = this.printer;
    return output.listing !== undefined;
  }

  /** Listings that stations have left at the site make room for new ones. */
  private *printSurplus(): Routine {
    const { system } = this;
    for (let old = system.stations.takeSurplus(); old?.listing; old = system.stations.takeSurplus()) {
      yield* this.orNote(old.job, this.printFile(old.listing));
      yield* this.printer.close();
      yield* inMasterMode(clearUnit(system, system.peripherals.printer, old.job));
      system.stations.printed(old);
    }
  }

  private *list(job: Job, paper: Output, heading = ''): Routine {
    const { controlCards, sysout } = job;
    this.paper = paper;
    this.lines = 0;
    this.cards = 0;
    yield* this.print(heading, ...bannerLines(job.snumb), '', `SNUMB ${job.snumb}   ${job.ident}`, '');
    if (controlCards) yield* this.orNote(job, this.printFile(controlCards));
    yield* this.print('', 'EXECUTION REPORT', '', ...job.notes);
    for (const report of sysout.reports.filter((it) => !it.isPunched)) {
      yield* this.slew(Control.topOfPage);
      yield* this.orNote(job, this.send(job, report));
    }
    yield* paper.close();
  }

  private *printFile(file: MassFile): Routine {
    file.position = 0;
    yield* this.open(file);
    this.lines += yield* copyRecords(this.slave.memory, this.input, this.paper);
  }

  private *send(job: Job, report: Report): Routine {
    const isWanted = (control: Word): boolean =>
      recordControl.report.get(control) === report.code && isPunched(control) === report.isPunched;
    yield* this.open(job.sysout.file as MassFile);
    yield* this.input.select(report.firstBlock, report.endBlock);
    const output = report.isPunched ? this.punch : this.paper;
    this[report.isPunched ? 'cards' : 'lines'] += yield* copyRecords(this.slave.memory, this.input, output, isWanted);
  }

  private *punchAll(job: Job): Routine {
    const sct = yield* inMasterMode(this.borrowPunch());
    if (!sct) throw new FileProblem(PUNCH, 'no card punch is in service');
    this.assignUnit(PUNCH, sct);
    try {
      for (const report of job.sysout.reports) if (report.isPunched) yield* this.send(job, report);
    } finally {
      try {
        yield* this.punch.close();
      } finally {
        yield* inMasterMode(clearUnit(this.system, sct, job));
        this.system.peripherals.release(sct);
      }
    }
  }

  private get punchCause(): string | undefined {
    const sct = this.program.pat.get(twoCharacterWord(PUNCH))?.sct;
    return sct && this.system.remarks.of(sct.unit.name).cause;
  }

  private *borrowPunch(): Task<DeviceSct | undefined> {
    const { peripherals } = this.system;
    const free = (): DeviceSct | undefined => peripherals.free('card-punch').at(0);
    yield* peripherals.released.until(() => !!free() || peripherals.forJobs('card-punch').length === 0);
    const sct = free();
    if (sct) peripherals.assign(sct);
    return sct;
  }

  /** Trouble with the disc or the punch costs one job its output. Only the printer's stops GEOT. */
  private *orNote(job: Job, work: Routine): Routine {
    try {
      yield* work;
    } catch (error) {
      if (!(error instanceof FileProblem) || error.fileCode === PRINTER || error.fileCode === LISTING) throw error;
      const { remarks } = this.system;
      const detail =
        error.fileCode === PUNCH
          ? `its output cannot be punched: ${this.punchCause ?? error.message}`
          : `its output cannot be read back: ${remarks.explain(fileOf(this.program, SPOOL), error.message)}`;
      job.abort(job.line, { code: 'EP', detail });
      yield* this.print(`*** ${detail}`);
    }
    yield* this.input.settle();
  }

  private *finish(job: Job): Task {
    const { system, lines, cards } = this;
    yield* clearUnit(system, system.peripherals.printer, job);
    for (const file of [job.controlCards, job.sysout.file]) if (file) system.space.release(file);
    yield* account(system, makeRecord('output', system.room.now(), { snumb: job.snumb, lines, cards }));
    system.jobs.end(job);
  }

  private *open(file: MassFile): Routine {
    assignFile(this.program, SPOOL, file);
    this.input.open(yield* describeFile(this.slave, SPOOL));
  }

  private assignUnit(code: string, sct: DeviceSct): void {
    this.program.pat.set(twoCharacterWord(code), makePat(sct));
  }

  private *print(...lines: string[]): Routine {
    for (const line of lines.flatMap((it) => it.match(PRINTER_WIDTHS) ?? [''])) {
      this.lines++;
      yield* this.putLine(printLine(toBcd(line.trimEnd())));
    }
  }

  private slew(control: number): Routine {
    return this.putLine(printLine([], control));
  }

  private putLine(words: Words): Routine {
    return put(this.paper, controlFor(Media.printLine, words), words);
  }
}
