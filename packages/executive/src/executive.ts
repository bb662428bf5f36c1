// Startup and shutdown: the executive's parts are made, joined to IOS, and set going.

import { CORE_BLOCK_WORDS, halves, Words } from '@gecos/ge600';
import {
  ACCOUNTING_BUFFER_WORDS,
  AccountingFile,
  type Host,
  handleInterrupt,
  type Interrupt,
  type Ios,
  initializeIos,
  initializeNetwork,
  MessageCode,
  type PhysicalUnit,
  Program,
  requestSpecial,
  SSA_WORDS,
} from '@gecos/ios';
import type { Remark } from '@gecos/protocol';
import { type Site, unitsOf } from '@gecos/site';
import { Signal, spawn, type Task } from '@gecos/task';
import { Allocator } from './allocation/allocator.ts';
import { Handlers } from './allocation/handlers.ts';
import { HARD_CORE, Memory } from './allocation/memory.ts';
import { Peripherals } from './allocation/peripherals.ts';
import { Space } from './allocation/space.ts';
import { Swapper } from './allocation/swapper.ts';
import { describeAbort } from './dispatch/aborts.ts';
import { Dispatcher } from './dispatch/dispatcher.ts';
import { abortProcess, loadProcess, runProcess } from './dispatch/life.ts';
import type { Process } from './dispatch/process.ts';
import { obey } from './gepop/commands.ts';
import { Console } from './gepop/console.ts';
import { Operator } from './gepop/operator.ts';
import { Gepr } from './gepr/gepr.ts';
import { Outages } from './gepr/outages.ts';
import { JobTable, MAX_JOBS_IN_SYSTEM } from './jobs/job-table.ts';
import { UnreadMedia } from './jobs/unread-media.ts';
import type { Library } from './programs/activities.ts';
import { GEIN_READER, GEIN_WORDS, gein } from './programs/gein.ts';
import { GEOT_WORDS, Geot } from './programs/geot.ts';
import { Remarks } from './remarks.ts';
import { GEOUT_WORDS, Geout } from './remote/geout.ts';
import { remoteGein, remoteGeinWords } from './remote/remote-gein.ts';
import { Stations } from './remote/stations.ts';
import { TimeSharing, timeSharingWords } from './remote/time-sharing.ts';
import { printUnfetched } from './remote/unfetched.ts';
import { type Routine, Slave } from './slave/slave.ts';
import type { MachineRoom, System } from './system.ts';

/** The I/O entries that GEPOP keeps back: for a write of the accounting reel, and for GEPR's command to mend it. */
const ACCOUNTING_ENTRIES = 2;

/** Bit 0 of GESPEC's parameter: drop the request that is held for the file. */
const CANCEL_SPECIAL = halves(0o400000, 0);

export interface ExecutiveOptions {
  /** A person is at the console. */
  attended: boolean;
  /** That person also mounts the reels and answers GEPR. */
  manual: boolean;
  /** No terminal can ever call. */
  isCutOff: boolean;
  library: Library;
  fail(reason: string): void;
}

export class Executive implements System {
  readonly site: Site;
  readonly room: MachineRoom;
  readonly library: Library;
  readonly isCutOff: boolean;
  readonly ios: Ios;
  readonly fail: (reason: string) => void;
  readonly settled = new Signal();
  readonly remarks = new Remarks();
  readonly dispatcher = new Dispatcher(this);
  readonly handlers = new Handlers(this);
  readonly allocator = new Allocator(this);
  readonly swapper = new Swapper(this);
  readonly stations = new Stations(this);
  readonly gepr: Gepr;
  readonly memory: Memory;
  readonly space: Space;
  readonly peripherals: Peripherals;
  readonly console: Console;
  readonly operator: Operator;
  readonly jobs: JobTable;
  readonly outages: Outages;
  readonly unread: UnreadMedia;
  private readonly isManual: boolean;
  private isStopping = false;
  private geinProgram: Program | undefined;
  private geot: Process | undefined;
  private timeSharing: TimeSharing | undefined;

  constructor(site: Site, room: MachineRoom, { attended, manual, isCutOff, library, fail }: ExecutiveOptions) {
    this.site = site;
    this.room = room;
    this.library = library;
    this.isCutOff = isCutOff;
    this.fail = fail;
    this.isManual = manual;
    const core = new Words(site.coreK * CORE_BLOCK_WORDS);
    const gepop = new Program({
      name: 'GEPOP',
      lal: HARD_CORE.start + SSA_WORDS,
      upper: HARD_CORE.end,
      // Each unit may have a command of GEPOP's with one of GEPR's on top, so none ever waits for another's entry.
      // Each job may have its image on the way to or from a disc or a drum.
      entries: 2 * site.units.length + MAX_JOBS_IN_SYSTEM,
      reserve: ACCOUNTING_ENTRIES,
      essential: true,
    });
    this.ios = initializeIos(site, this.host(core), gepop);
    this.memory = new Memory(core.length);
    this.gepr = new Gepr(this);
    this.space = new Space(this);
    this.peripherals = new Peripherals(this);
    this.console = new Console(this);
    this.jobs = new JobTable(this, attended);
    this.outages = new Outages(this, attended);
    this.unread = new UnreadMedia(site);
    this.operator = new Operator(this, (line) =>
      this.obey(line, (text) => this.console.tell(MessageCode.gepopTy1, text)),
    );
  }

  start(): void {
    const { ios, peripherals, memory, operator, console } = this;
    console.listen((line, reply) => this.obey(line, reply));
    if (peripherals.collector) {
      ios.accounting = new AccountingFile(ios, peripherals.collector, memory.reserveHardCore(ACCOUNTING_BUFFER_WORDS));
      spawn(ios.accounting.open());
    }
    // The first accounting reel is part of the startup, whoever the operator is.
    operator.setAutomatic(!this.isManual);
    this.geinProgram = this.startResident('GEIN', GEIN_WORDS, (slave, program) => gein(this, slave, program)).program;
    this.geot = this.startResident('GEOT', GEOT_WORDS, (slave, program) => new Geot(this, slave, program).run());
    this.startRemote(this.geinProgram);
  }

  private startRemote(geinProgram: Program): void {
    const datanets = unitsOf(this.site, 'datanet-30');
    if (datanets.length === 0) return;
    const lines = datanets.reduce((sum, unit) => sum + unit.lines, 0);
    const programs = {
      input: this.startResident('RGIN', remoteGeinWords(datanets.length), (slave, program) =>
        remoteGein(this, slave, program),
      ).program,
      output: this.startResident('GEOUT', GEOUT_WORDS, (slave, program) => new Geout(this, slave, program).run())
        .program,
      timeSharing: this.startResident('TSS', timeSharingWords(lines), (slave, program) => {
        this.timeSharing = new TimeSharing(this, slave, program, lines);
        return this.timeSharing.run();
      }).program,
    };
    initializeNetwork(this.ios, programs, (words) => this.memory.reserveHardCore(words));
    this.stations.watchers.push(geinProgram, programs.output, programs.timeSharing);
  }

  /** `unit` is the one that the interrupt is about. */
  interrupt(interrupt: Interrupt, unit: string, remark?: Remark): void {
    if ('status1' in interrupt) {
      const { type } = (this.ios.units.get(unit) as PhysicalUnit).description;
      this.remarks.note(unit, interrupt.status1, remark);
      if (remark?.cause && unit === this.ios.accounting?.sct.unit.name) this.remarks.accountingCause = remark.cause;
      this.unread.noteStatus(unit, type, interrupt.status1, interrupt.status2, remark);
    }
    handleInterrupt(this.ios, interrupt);
    this.settled.notify();
    if (this.isStopping) this.console.lookAgain();
  }

  /** A clean stop. Jobs that are still in the system stay unfinished. Gives the reason if something was lost. */
  *stop(): Task<string | undefined> {
    const { ios, allocator, jobs } = this;
    this.isStopping = true;
    this.dispatcher.halt();
    this.stations.announceUnread();
    if (this.geinProgram) requestSpecial(ios, this.geinProgram, CANCEL_SPECIAL + GEIN_READER);
    this.operator.setAutomatic(true);
    yield* this.outages.stop();
    if (jobs.active.length === 0) yield* allocator.passed.until(() => allocator.errands === 0);
    if (this.timeSharing) yield* this.timeSharing.accountForAll();
    yield* this.console.drain();
    if (ios.accounting) yield* ios.accounting.close();
    const unwritten = ios.accounting?.unwritten ?? 0;
    // The accounts come first, since a printer that does not answer can outlast the stop.
    const unprinted = this.geot && (yield* printUnfetched(this, this.geot));
    yield* this.console.finish();
    const { accountingCause } = this.remarks;
    const why = accountingCause ? ` (last error: ${accountingCause})` : '';
    const losses = [
      unwritten > 0 && `${unwritten} accounting records could not be written to any reel${why}`,
      unprinted,
    ];
    return losses.filter(Boolean).join('; ') || undefined;
  }

  /** A stop has already waited for what commands had begun, and would cut a new one short. */
  private obey(line: string, reply: (text: string) => void): void {
    if (this.isStopping) reply('NOT DONE: THE SYSTEM IS STOPPING');
    else obey(this, line, reply);
  }

  private startResident(name: string, words: number, main: (slave: Slave, program: Program) => Routine): Process {
    const process = loadProcess(this, {
      name,
      region: this.memory.allocateResident(words),
      isEssential: true,
      load: (memory, program) => new Slave(memory, (slave) => main(slave, program)),
    });
    spawn(runProcess(this, process), () => {
      if (process.abort) this.fail(`${name}: ${describeAbort(process.abort)}`);
    });
    return process;
  }

  private host(core: Words): Host {
    const { room, dispatcher, allocator, swapper } = this;
    return {
      core,
      now: () => room.now(),
      connect: (request) => room.connect(request),
      dispatch: (program) => dispatcher.dispatch(program),
      abort: (program, code, detail, sequence) => {
        const process = dispatcher.processOf(program);
        if (process) abortProcess(this, process, { code, detail, sequence });
        else this.fail(`${program.name}: ${describeAbort({ code, detail })}`);
      },
      gepr: (entry, atThreshold) => this.gepr.take(entry, atThreshold),
      derail: ({ ioc, number, logical }) => {
        // Telling of a typewriter's trouble would only make more.
        if (logical.module.type === 'typewriter') return;
        this.console.tell(MessageCode.otherError, `*DRL COUNTERPARITY ON IOC ${ioc} CHANNEL ${number}`);
      },
      after: (micros, run) => void room.after(micros, run),
      enableProgram: (program) => (program.isSwapped ? swapper.enable(program) : dispatcher.dispatch(program)),
      enableAllocator: () => allocator.enable(),
      tell: (code, text) => this.console.tell(code, text),
      dispenser: this.handlers,
      trace: room.trace,
    };
  }
}
