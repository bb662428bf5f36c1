export { IO_ABORTS, type IoAbortCode, LIST_ABORTS } from './aborts.ts';
export { ACCOUNTING_BUFFER_WORDS, AccountingFile } from './accounting/file.ts';
export { type AccountingRecord, makeRecord, readRecord, rowsPerRecord } from './accounting/records.ts';
export type { ChannelModule, RecoveryModule } from './channels/module.ts';
export { unwrittenInRun } from './channels/storage/own-blocks.ts';
export { recordsIn, seekAbsolute, storageOf } from './channels/storage/seek.ts';
export { awaitsSpecial } from './main/eligibility.ts';
export { initializeIos } from './main/initialize.ts';
export { handleInterrupt } from './main/interrupt.ts';
export { linkReissued } from './main/link.ts';
export { gepopEntry, masterIo } from './main/master-io.ts';
export {
  CARRIAGE_WORDS,
  MessageCode,
  messageWord,
  TYPEWRITER_FILE_CODES,
  typeMessage,
  typewriterOfFile,
  typewriterOfMessage,
} from './main/master-message.ts';
export { findFile } from './main/pointers.ts';
export { requestIo } from './main/request.ts';
export { abortIo, resumeChannel, stopIo } from './main/resume.ts';
export { requestSpecial } from './main/special-request.ts';
export {
  awaitEntry,
  endCourtesyCall,
  relinquish,
  returnHeldStatus,
  roadblock,
  takeCourtesyCall,
} from './main/status-return.ts';
export { networkOf } from './remote/lines.ts';
export { Mode } from './remote/modes.ts';
export { initializeNetwork } from './remote/module.ts';
export { Gerout, requestRemote } from './remote/request.ts';
export {
  closeLines,
  controlCalls,
  dropKeptLines,
  isSwappable,
  noteSwappedIn,
  releaseLines,
  setTimeSharing,
} from './remote/services.ts';
export {
  geroutWord,
  type InputEvent,
  type Line,
  LineStatus,
  MAX_OUTPUT_RECORDS,
  type OutputEvent,
  TIME_SHARING_NAME,
} from './remote/tables.ts';
export {
  type ConnectRequest,
  type Dispenser,
  type Host,
  type Interrupt,
  type Ios,
  logicalChannelOf,
} from './supervisor.ts';
export { type IoEntry, NOT_GESPECED, OVERRIDES, type Override } from './tables/entry.ts';
export { type Extent, type MassFile, makeFile, makePat, type Pat } from './tables/pat.ts';
export { Program, SSA_WORDS } from './tables/program.ts';
export { DeviceSct, exchangeUnits, loadPoint, type PhysicalUnit, type TapePosition } from './tables/sct.ts';
