// Builds the parts of the executive, joins them to IOS, and starts them. Each part is handed the parts that are built
// before it. The few calls in the other direction are the callbacks that are written out here.

import type { Words } from '@gecos/ge600';
import {
  ACCOUNTING_BUFFER_WORDS,
  AccountingFile,
  type Host,
  handleInterrupt,
  type IoEntry,
  type Ios,
  type IosInterrupt,
  initializeIos,
  MessageCode,
  type PhysicalUnit,
  Program,
  type SavedAccountingFile,
  SSA_WORDS,
} from '@gecos/ios';
import type { CommandResult, Remark } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import { Signal, spawn, type Task } from '@gecos/task';
import { Allocator } from './allocation/allocator.ts';
import { HandlerDispenser } from './allocation/handler-dispenser.ts';
import { Swapper } from './allocation/swapper.ts';
import { describeAbort } from './dispatch/aborts.ts';
import { Dispatcher } from './dispatch/dispatcher.ts';
import type { Process } from './dispatch/process.ts';
import { Accounts } from './execution/accounts.ts';
import { ActivityExecutor } from './execution/activity-executor.ts';
import { ActivityRunner } from './execution/activity-runner.ts';
import { FileCleanup } from './execution/cleanup.ts';
import { JobRunner } from './execution/job-runner.ts';
import { ProcessRunner } from './execution/process-runner.ts';
import { RunningActivity } from './execution/running-activity.ts';
import { SysoutCollector } from './execution/sysout.ts';
import { OperatorConsole } from './gepop/console.ts';
import { Operator } from './gepop/operator.ts';
import { Exchange } from './gepr/exchange.ts';
import { FailedRequest, type RetryCounts } from './gepr/failed-request.ts';
import { Gepr } from './gepr/gepr.ts';
import { HandlerExchange } from './gepr/handler-exchange.ts';
import { ErrorRecovery } from './gepr/recovery.ts';
import { UnitRecordExchange } from './gepr/unit-record-exchange.ts';
import { WaitPolicy } from './gepr/wait-policy.ts';
import type { BatchJob } from './jobs/job.ts';
import { JobTable, MAX_JOBS_IN_SYSTEM } from './jobs/job-table.ts';
import type { Activity } from './jobs/plan.ts';
import { UnreadMedia } from './jobs/unread-media.ts';
import { RemarkLog } from './machine/device-remarks.ts';
import type { Attendance, Platform } from './machine/platform.ts';
import { AllocationScheduler } from './resources/allocation-scheduler.ts';
import { CoreMemory, HARD_CORE } from './resources/memory.ts';
import { Peripherals } from './resources/peripherals.ts';
import { StorageSpace } from './resources/storage-space.ts';
import { MountRequests } from './units/mount-requests.ts';
import { UnitOutages } from './units/outages.ts';
import { TapeHandlers } from './units/tape-handlers.ts';

/** The I/O entries that GEPOP reserves: one to write the accounting reel, and one for GEPR to recover that write. */
const ACCOUNTING_ENTRIES = 2;

export interface ExecutiveOptions {
  /** As many words as the site has, all zero. */
  core: Words;
  attendance: Attendance;
  /** Stops the installation. */
  fail(reason: string): void;
  /** Called before a program's first turn. */
  onProgramStart(process: Process): void;
}

/** What the executive calls in the programs that it is given at boot. A clean stop calls the last three, in this order. */
export interface BootPrograms {
  /** Carries out a line that the operator has typed: a command, or the answer to a question. */
  runCommand(line: string, done: (result: CommandResult) => void): void;
  stopInput(): void;
  /** Writes the programs' last accounting records. */
  closeSessions(): Task;
  /** Prints the listings that no station has fetched. Returns the reason if one was lost. */
  printHeldOutput(): Task<string | undefined>;
}

export class Executive {
  readonly site: Site;
  readonly platform: Platform;
  readonly ios: Ios;
  readonly fail: (reason: string) => void;
  /** Notified after each interrupt, and whenever GEPR has finished with an entry. */
  readonly settled = new Signal();
  readonly remarks = new RemarkLog();
  readonly memory: CoreMemory;
  readonly scheduler: AllocationScheduler;
  readonly peripherals: Peripherals;
  readonly space: StorageSpace;
  readonly dispatcher: Dispatcher;
  readonly console: OperatorConsole;
  readonly operator: Operator;
  readonly outages: UnitOutages;
  readonly handlers: TapeHandlers;
  readonly mounts: MountRequests;
  readonly unread: UnreadMedia;
  readonly jobs: JobTable;
  readonly allocator: Allocator;
  readonly accounts: Accounts;
  readonly cleanup: FileCleanup;
  readonly unitRecordExchange: UnitRecordExchange;
  readonly processes: ProcessRunner;
  readonly jobRunner: JobRunner;
  private readonly dispenser: HandlerDispenser;
  private readonly swapper: Swapper;
  private readonly gepr: Gepr;
  /** Set by `start`, before anything uses it. */
  programs!: BootPrograms;
  isStopping = false;

  constructor(site: Site, platform: Platform, { core, attendance, fail, onProgramStart }: ExecutiveOptions) {
    const { settled, remarks } = this;
    this.site = site;
    this.platform = platform;
    this.fail = fail;

    const ios = initializeIos(site, this.host(core), createGepop(site));
    const memory = new CoreMemory(core.length);
    const zeroAddress = memory.reserveHardCore(1);
    const scheduler = new AllocationScheduler(platform, () => this.allocator.pass());
    const peripherals = new Peripherals({ ios, site, scheduler });
    const space = new StorageSpace({
      ios,
      platform,
      peripherals,
      awaitsAnswer: (unit) => this.outages.awaitsAnswer(unit),
    });
    this.ios = ios;
    this.memory = memory;
    this.scheduler = scheduler;
    this.peripherals = peripherals;
    this.space = space;

    const dispatcher = new Dispatcher({
      ios,
      platform,
      settled,
      onStart: onProgramStart,
      onWaiting: (process) => {
        this.swapper.noteWaiting(process.program);
        this.operator.noteWaiting(process);
      },
      onSpecialAwaited: (process, pat) => this.operator.scheduleButtonPress(process, pat),
    });
    const console = new OperatorConsole({ ios, platform, remarks, memory, peripherals, attendance });
    const operator = new Operator({
      ios,
      platform,
      peripherals,
      dispatcher,
      console,
      attendance,
      runCommand: (line) => this.runCommand(line, MessageCode.gepopTy1),
      onAutomatic: () => this.mounts.mountAll(),
    });
    this.dispatcher = dispatcher;
    this.console = console;
    this.operator = operator;

    const outages = new UnitOutages({ ios, platform, peripherals, console, operator, attendance });
    const handlers = new TapeHandlers({ ios, platform, settled, peripherals, scheduler, console, outages });
    const mounts = new MountRequests({ console, operator, handlers });
    const unread = new UnreadMedia(site);
    const jobs = new JobTable({ platform, peripherals, scheduler, console, unread, attendance });
    this.outages = outages;
    this.handlers = handlers;
    this.mounts = mounts;
    this.unread = unread;
    this.jobs = jobs;

    const swapper = new Swapper({ ios, platform, remarks, memory, space, peripherals, scheduler, dispatcher });
    this.swapper = swapper;
    this.dispenser = new HandlerDispenser({ site, remarks, peripherals, scheduler, console, handlers, mounts, jobs });
    this.allocator = new Allocator({ ios, memory, space, peripherals, scheduler, console, handlers, jobs, swapper });
    const cleanup = new FileCleanup({ ios, platform, remarks, space, peripherals, outages, handlers, unread });
    this.cleanup = cleanup;
    this.unitRecordExchange = new UnitRecordExchange({ ios, platform, peripherals, console, outages, jobs, cleanup });
    const gepr = this.createGepr(zeroAddress);
    this.gepr = gepr;

    this.accounts = new Accounts({ ios, platform });
    this.processes = new ProcessRunner({ ios, platform, settled, dispatcher, operator, mounts, jobs, swapper, gepr });
    this.jobRunner = this.createJobRunner();
  }

  /** Starts the hard core's own work. With `accounts`, it goes on with the accounting reel of a checkpoint. */
  start(programs: BootPrograms, accounts?: SavedAccountingFile): void {
    const { ios, peripherals, memory, console } = this;
    this.programs = programs;
    console.listen((line, replyCode) => this.runCommand(line, replyCode));
    if (!peripherals.collector) return;
    ios.accounting = new AccountingFile(ios, peripherals.collector, memory.reserveHardCore(ACCOUNTING_BUFFER_WORDS));
    if (accounts) ios.accounting.restore(accounts);
    else spawn(ios.accounting.open());
  }

  /** Carries out a command that was not typed. It and its reply are logged on the console when that is free. */
  operate(line: string, done: (result: CommandResult) => void): void {
    this.console.logCommand(line);
    this.runCommand(line, MessageCode.gepopTy1, done);
  }

  /** Handles an interrupt from `unit`. */
  interrupt(interrupt: IosInterrupt, unit: string, remark?: Remark): void {
    if ('status1' in interrupt) {
      const { type } = (this.ios.units.get(unit) as PhysicalUnit).description;
      this.remarks.note(unit, interrupt.status1, remark);
      if (remark?.cause && unit === this.ios.accounting?.sct.unit.name) this.remarks.accountingCause = remark.cause;
      this.unread.noteStatus(unit, type, interrupt.status1, interrupt.status2, remark);
    }
    handleInterrupt(this.ios, interrupt);
    this.settled.notify();
    if (this.isStopping) this.console.recheckDrain();
  }

  /**
   * Refuses commands during a stop. The stop has already waited for running commands, and would cut a new one short.
   */
  private runCommand(line: string, replyCode: number, done?: (result: CommandResult) => void): void {
    const reply = (result: CommandResult): void => {
      for (const text of result.lines) this.console.tell(replyCode, text);
      done?.(result);
    };
    if (this.isStopping) reply({ lines: ['NOT DONE: THE SYSTEM IS STOPPING'], isRefused: true });
    else this.programs.runCommand(line, reply);
  }

  private createGepr(zeroAddress: number): Gepr {
    const { ios, platform, settled, remarks, peripherals, console, operator, outages } = this;
    const { handlers, mounts, jobs, dispenser } = this;
    const waitPolicy = new WaitPolicy({ ios, platform, peripherals, operator, outages, jobs });
    const movers = {
      'magnetic-tape': new HandlerExchange({ ios, peripherals, console, handlers, mounts, jobs, dispenser }),
      'card-reader': this.unitRecordExchange,
      'card-punch': this.unitRecordExchange,
      printer: this.unitRecordExchange,
    };
    const exchange = new Exchange({ platform, peripherals, operator, outages, movers });
    const recovery = new ErrorRecovery({
      ios,
      platform,
      settled,
      peripherals,
      operator,
      outages,
      waitPolicy,
      exchange,
    });
    const createFailedRequest = (entry: IoEntry, tries: RetryCounts): FailedRequest =>
      new FailedRequest({ ios, remarks, console, operator, outages, jobs }, entry, tries);
    return new Gepr({
      ios,
      platform,
      settled,
      remarks,
      peripherals,
      exchange,
      recovery,
      zeroAddress,
      createFailedRequest,
    });
  }

  private createJobRunner(): JobRunner {
    const { ios, remarks, memory, peripherals, scheduler, dispatcher, console, handlers } = this;
    const { mounts, jobs, unread, allocator, processes, accounts, cleanup } = this;
    const createRunningActivity = this.createRunningActivity.bind(this);
    const executor = new ActivityExecutor({ ios, remarks, processes, accounts, createRunningActivity });
    const activities = new ActivityRunner({
      memory,
      peripherals,
      scheduler,
      handlers,
      mounts,
      unread,
      cleanup,
      executor,
    });
    return new JobRunner({
      ios,
      platform: this.platform,
      space: this.space,
      peripherals,
      scheduler,
      dispatcher,
      console,
      mounts,
      jobs,
      allocator,
      accounts,
      cleanup,
      activities,
    });
  }

  private createRunningActivity(job: BatchJob, activity: Activity, process: Process): RunningActivity {
    const { ios, settled, remarks, memory, space, peripherals, scheduler, mounts, dispenser, cleanup } = this;
    const sysout = new SysoutCollector(
      { ios, remarks, space, peripherals },
      process,
      job.sysout,
      activity.limits.lines,
    );
    const { outages, handlers, jobs, dispatcher, operator } = this;
    const forTapes = { outages, handlers, mounts, dispenser, jobs, dispatcher, operator };
    const deps = { ios, settled, memory, space, peripherals, scheduler, cleanup, ...forTapes };
    return new RunningActivity(deps, job, activity, process, sysout);
  }

  private host(core: Words): Host {
    const { platform } = this;
    return {
      core,
      now: () => platform.now(),
      connect: (request) => {
        platform.connect(request);
        // A question may have been closed while its request was queued.
        if (request.channel.logical.module.type === 'typewriter') this.console.endUnwantedReads();
      },
      dispatch: (program) => this.dispatcher.dispatch(program),
      abort: (program, code, detail, sequence) => {
        const process = this.dispatcher.processOf(program);
        if (process) this.dispatcher.abort(process, { code, detail, sequence });
        else this.fail(`${program.name}: ${describeAbort({ code, detail })}`);
      },
      gepr: (entry, atThreshold) => this.gepr.take(entry, atThreshold),
      derail: ({ ioc, number, logical }) => {
        // Do not report a typewriter's error: typing the message could cause another one.
        if (logical.module.type === 'typewriter') return;
        this.console.tell(MessageCode.otherError, `*DRL COUNTERPARITY ON IOC ${ioc} CHANNEL ${number}`);
      },
      after: (micros, run) => void platform.after(micros, run),
      enableProgram: (program) =>
        program.isSwapped ? this.swapper.enable(program) : this.dispatcher.dispatch(program),
      enableAllocator: () => this.scheduler.requestPass(),
      tell: (code, text) => this.console.tell(code, text),
      noteAccounts: () => platform.noteWork(),
      dispenser: {
        takeHandler: (like, state) => this.dispenser.takeHandler(like, state),
        dismount: (sct) => this.dispenser.dismount(sct),
        giveBack: (sct) => this.dispenser.giveBack(sct),
        mountCollector: (sct) => this.dispenser.mountCollector(sct),
      },
      trace: platform.trace,
      traceWait: platform.traceWait,
    };
  }
}

/** GEPOP is the program that owns the I/O of the hard core. */
function createGepop(site: Site): Program {
  return new Program({
    name: 'GEPOP',
    lal: HARD_CORE.start + SSA_WORDS,
    upper: HARD_CORE.end,
    // Each unit may have one GEPOP command and one GEPR command outstanding, so no unit waits for another's entry. Each
    // job may also have its core image being written to or read from a disc or a drum.
    entries: 2 * site.units.length + MAX_JOBS_IN_SYSTEM,
    reserve: ACCOUNTING_ENTRIES,
    essential: true,
  });
}
