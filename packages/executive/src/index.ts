export { Allocator } from './allocation/allocator.ts';
export { restoreExecutive, type SavedExecutive, saveExecutive } from './checkpoint.ts';
export { type Abort, describeAbort } from './dispatch/aborts.ts';
export { Dispatcher } from './dispatch/dispatcher.ts';
export { type FileDescription, readFileAddress } from './dispatch/file-address.ts';
export { Fcb, GemoreKind, GemoreSkip, Mme } from './dispatch/mme-numbers.ts';
export {
  MAX_URGENCY,
  Process,
  type SlaveCode,
  type SlaveTrap,
  type SuspendedTurn,
  type Turn,
} from './dispatch/process.ts';
export { nameAddress } from './dispatch/symbols.ts';
export { Accounts } from './execution/accounts.ts';
export { FileCleanup } from './execution/cleanup.ts';
export { JobRunner } from './execution/job-runner.ts';
export { controlFor, printLine } from './execution/print-line.ts';
export { ProcessRunner } from './execution/process-runner.ts';
export { isPunched } from './execution/sysout.ts';
export { type BootPrograms, Executive } from './executive.ts';
export { OperatorConsole } from './gepop/console.ts';
export { Operator, questionLine } from './gepop/operator.ts';
export { questionText, readsLine } from './gepop/program-question.ts';
export { TYPED_LINE_WORDS, typedCharacters } from './gepop/typed-line.ts';
export type { UnitRecordExchange } from './gepr/unit-record-exchange.ts';
export { BatchJob, type DeckName, READER_CARDS, type SysoutReport } from './jobs/job.ts';
export { copyReport, JobTable } from './jobs/job-table.ts';
export type { AssembledSource, LoadPlan, ObjectFile, ObjectProgram } from './jobs/load-plan.ts';
export {
  type Activity,
  type ActivityContext,
  type ActivityProgram,
  FILE_CARDS,
  type FileCardName,
  type FileReels,
  type FileUse,
  type JobPlan,
  type JobResource,
  type Limits,
  MAX_FILES,
  type ParsedFileCard,
  SWITCH_OPTIONS,
} from './jobs/plan.ts';
export { restoreJob, storeJob } from './jobs/stored-job.ts';
export { UnreadMedia } from './jobs/unread-media.ts';
export { RemarkLog, type UnitRemarks } from './machine/device-remarks.ts';
export { type Platform, SYNC } from './machine/platform.ts';
export { SECOND } from './machine/waits.ts';
export { AllocationScheduler } from './resources/allocation-scheduler.ts';
export { CoreMemory } from './resources/memory.ts';
export { Peripherals } from './resources/peripherals.ts';
export { StorageSpace } from './resources/storage-space.ts';
export { pauseExecutive, resumeExecutive, stopExecutive } from './stop.ts';
export { type MountRequest, MountRequests } from './units/mount-requests.ts';
export { UnitOutages } from './units/outages.ts';
export { ACCOUNTING_PREFIX, type ReelSpec, SCRATCH_PREFIX, TapeHandlers } from './units/tape-handlers.ts';
