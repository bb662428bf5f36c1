// RHNDLR (EP1 of .MDNET), and GEEPR (EP4), to which it turns when a sequence is out of step.
//
//   write:  ICM and data -> ready, or intermediate if the DATANET-30 rejects it and has the reason to be read
//   read:   special interrupt, ICM -> intermediate, and then either data -> ready, or a write of a rejection

import {
  DatanetStatus,
  FromDatanet,
  hasStatus,
  IocStatus,
  isReady,
  Major,
  RejectReason,
  readIcm,
  statusWord1,
  ToDatanet,
} from '@gecos/ge600';
import { asksForStatus, toGepr } from '../channels/common.ts';
import type { EndAction, ErrorAction } from '../channels/module.ts';
import { detach, linkReissued } from '../main/link.ts';
import { MessageCode } from '../main/master-message.ts';
import { resumeChannel } from '../main/resume.ts';
import type { Ios } from '../supervisor.ts';
import { type IoEntry, NOT_GESPECED } from '../tables/entry.ts';
import { deliver, faultOf, isBlock, isRestart, makeRoom } from './incoming.ts';
import { disconnect, finishWrite, networkOf, noteBuffer, takeBreak } from './lines.ts';
import { Mode } from './modes.ts';
import { Area, type Datanet, LineStatus, type Outgoing, type RemoteRequest, type SequenceStep } from './tables.ts';

/** IEND (EP5) */
export const LOST_INTERRUPT_SECONDS = 15;

/** Every so many failures in a row force a time-out, and so many time-outs give the lines up. */
const FAILURES_PER_TIME_OUT = 8;
const MAX_TIME_OUTS = 3;

/** The reads that are tried, one time-out apart, on a unit that GEPR has given up on. */
const MAX_PROBES = 3;

const datanetOf = (entry: IoEntry): Datanet => entry.sct.datanet as Datanet;

export function handleRemoteInterrupt(ios: Ios, entry: IoEntry): EndAction {
  const { status1, sct } = entry;
  const datanet = datanetOf(entry);
  const step = datanet.last as SequenceStep;
  if (asksForStatus(entry.command)) return isReady(status1) ? 'status' : 'gepr';
  const isIntermediate = hasStatus(status1, DatanetStatus.intermediate) && step.type !== 'read-data';
  if (!isReady(status1) && !isIntermediate) return toGepr(ios, entry);

  // An entry that stays in the queue has no status to return, which is what would otherwise free its device.
  sct.holder = undefined;
  if (sct.stoppedBy === entry) sct.stoppedBy = undefined;
  entry.retries = 0;
  entry.afterSpecial = NOT_GESPECED;
  return networkOf(ios).gate.around(() => {
    if (step.type === 'read-icm' && isIntermediate) judgeIcm(ios, datanet);
    if (step.type === 'read-icm' && !isIntermediate) endStrayCalls(datanet);
    if (step.type === 'read-data' && step.icm.operation !== FromDatanet.rejection) {
      noteSuccess(datanet);
      deliver(ios, datanet, step.icm);
    }
    if (step.type !== 'write') return 'release-channel';
    if (isIntermediate) {
      datanet.next = { type: 'read-icm' };
      countFailure(ios, datanet);
      return 'release-channel';
    }
    noteSuccess(datanet);
    return entry.remote ? endWrite(ios, entry, entry.remote) : endOwnWrite(ios, datanet, step.outgoing);
  });
}

function judgeIcm(ios: Ios, datanet: Datanet): void {
  const icm = readIcm(ios.core, datanet.area + Area.icm);
  // A rejection is never rejected, whatever else is wrong with it. The write is simply tried again.
  const isRejection = icm.operation === FromDatanet.rejection;
  if (isRestart(icm) && icm.isIntact) datanet.hasStrayCalls = false;
  if (datanet.hasStrayCalls && !isRejection) {
    // It may be from the middle of a call that is forgotten here, such as the last block of a deck.
    endStrayCalls(datanet);
    datanet.next = { type: 'reject', icm, reason: RejectReason.line };
    return;
  }
  const fault = isRejection ? undefined : faultOf(ios, datanet, icm);
  const isTaken = isRejection || (fault === undefined && makeRoom(ios, datanet, icm));
  const reason = fault ?? RejectReason.line;
  datanet.next = isTaken
    ? { type: 'read-data', icm: isRejection ? { ...icm, words: 1 } : icm }
    : { type: 'reject', icm, reason };
  if (fault !== undefined) countFailure(ios, datanet);
}

/** The DATANET-30 can be reached again, so it can be told that its calls were given up. */
function endStrayCalls(datanet: Datanet): void {
  if (datanet.hasStrayCalls) datanet.messages.unshift({ line: undefined, operation: ToDatanet.terminateAllCalls });
  datanet.hasStrayCalls = false;
}

function noteSuccess(datanet: Datanet): void {
  datanet.failures = 0;
  datanet.probes = 0;
}

function endOwnWrite(ios: Ios, datanet: Datanet, outgoing: Outgoing): EndAction {
  if (datanet.messages[0] === outgoing) datanet.messages.shift();
  if (outgoing.line && outgoing.operation === ToDatanet.acceptFinalOutput) disconnect(ios, outgoing.line);
  return 'release-channel';
}

function endWrite(ios: Ios, entry: IoEntry, { line, input, nextMode }: RemoteRequest): EndAction {
  noteBuffer(ios, entry);
  if (line && nextMode === Mode.disconnect) disconnect(ios, line);
  const isTerminals = line?.program === entry.program;
  // A line that was hung up during the write is in this mode too, but it is the program's no more.
  if (!line || line.mode === Mode.disconnect || (line.mode === Mode.waitForTermination && !isTerminals)) {
    entry.status1 = LineStatus.disconnected;
    return 'status';
  }
  line.mode = nextMode ?? line.mode;
  line.isFull = hasStatus(entry.status1, DatanetStatus.lineFull);
  if (!isTerminals || line.mode === Mode.waitForTermination || (input === undefined && !line.isFull)) {
    entry.status1 = LineStatus.complete | takeBreak(line);
    return 'status';
  }

  // As far as I/O is concerned, nothing is pending now: the program has its entry back, and may be swapped out.
  line[input === undefined ? 'draining' : 'reading'] = entry;
  detach(ios, entry);
  return 'release-channel';
}

function countFailure(ios: Ios, datanet: Datanet): void {
  if (++datanet.failures % FAILURES_PER_TIME_OUT === 0) forceTimeOut(ios, datanet);
}

/**
 * Leaves the channel marked busy until its interrupt counts as lost. By then the DATANET-30 has given up any sequence
 * that it was in, so both ends start afresh, and the message that was not taken is offered again.
 */
function forceTimeOut(ios: Ios, datanet: Datanet): void {
  const pending = datanet.next ?? datanet.last;
  if (pending?.type === 'read-data' && isBlock(pending.icm) && datanet.input) datanet.input.isFree = true;
  datanet.isTimingOut = true;
  ios.host.tell(MessageCode.otherError, `*ERR ${datanet.sct.unit.name} IS OUT OF STEP, AND IS LEFT TO TIME OUT`);
  ios.host.after(LOST_INTERRUPT_SECONDS * 1e6, () => {
    ios.host.trace?.('GEEPR', 'time-out', undefined);
    datanet.isTimingOut = false;
    if (datanet.failures >= FAILURES_PER_TIME_OUT * MAX_TIME_OUTS) {
      datanet.failures = 0;
      networkOf(ios).gate.around(() => giveUpLines(ios, datanet));
    }
    datanet.next = { type: 'read-icm' };
    resumeChannel(ios, datanet.sct);
  });
}

/** GEEPR. A read of data cannot just be tried again: the DATANET-30 may have gone back to offering the ICM. */
export function recoverRemote(ios: Ios, entry: IoEntry): ErrorAction {
  const datanet = datanetOf(entry);
  if (entry !== datanet.own || entry.unanswered || datanet.last?.type !== 'read-data') {
    return { action: 'recover', module: 'GP12' };
  }
  // A unit that is busy or waits for the operator has garbled nothing, so that brings its callers no nearer a hang-up.
  if (statusWord1.major.get(entry.status1) === Major.dataAlert) {
    datanet.failures += FAILURES_PER_TIME_OUT - (datanet.failures % FAILURES_PER_TIME_OUT);
  }
  forceTimeOut(ios, datanet);
  relinkOwn(ios, datanet);
  return { action: 'continued' };
}

/** GEEPR, when GEPR can do no more. No program is aborted for it: each just finds its terminals disconnected. */
export function abandonRemote(ios: Ios, entry: IoEntry): void {
  const datanet = datanetOf(entry);
  const { last } = datanet;
  const hasAnswered = statusWord1.ioc.get(entry.status1) !== IocStatus.lostInterrupt;
  if (last?.type === 'read-data' && isBlock(last.icm) && datanet.input) datanet.input.isFree = true;
  networkOf(ios).gate.around(() => {
    giveUpLines(ios, datanet);
    if (entry.remote) finishWrite(ios, entry, LineStatus.disconnected);
  });
  if (entry === datanet.own) relinkOwn(ios, datanet);
  // A unit whose special interrupt got no read raises no other. A silent one raises one when it comes back.
  if (!hasAnswered || datanet.probes >= MAX_PROBES) return;
  datanet.probes++;
  ios.host.after(LOST_INTERRUPT_SECONDS * 1e6, () => {
    datanet.wantRead();
    resumeChannel(ios, datanet.sct);
  });
}

function giveUpLines(ios: Ios, datanet: Datanet): void {
  for (const line of [...datanet.lines.values()]) disconnect(ios, line);
  datanet.messages.length = 0;
  datanet.next = undefined;
  datanet.specialsServed = datanet.sct.unit.specials;
  if (!datanet.hasStrayCalls)
    ios.host.tell(MessageCode.otherError, `THE LINES OF ${datanet.sct.unit.name} ARE DISCONNECTED`);
  datanet.hasStrayCalls = true;
}

function relinkOwn(ios: Ios, { own, sct }: Datanet): void {
  sct.stoppedBy = undefined;
  own.retries = 0;
  own.afterSpecial = NOT_GESPECED;
  linkReissued(ios, own);
}
