// RHNDLR (EP1 of .MDNET), which follows the two sequences:
//
//   write:  ICM and data -> ready, or intermediate if the DATANET-30 rejects it and has the reason to be read
//   read:   special interrupt, ICM -> intermediate, and then either data -> ready, or a write of a rejection

import { DatanetStatus } from '@gecos/devices';
import { FromDatanet, hasStatus, isReady, RejectReason, readIcm, ToDatanet } from '@gecos/ge600';
import { asksForStatus, toGepr } from '../channels/common.ts';
import { detach } from '../main/link.ts';
import { logicalChannelOf } from '../main/supervisor.ts';
import { NOT_GESPECED } from '../tables/io-tables.ts';
import type { EndAction } from '../tables/returns.ts';
import { deliver, faultOf, isRestart, makeRoom } from './incoming.ts';
import { disconnect, noteBuffer, takeBreak } from './lines.ts';
import { Mode } from './modes.ts';
import { countFailure, noteSuccess } from './recovery.ts';
import {
  Area,
  type DatanetChannel,
  datanetOf,
  LineStatus,
  networkOf,
  type Outgoing,
  type RemoteEntry,
  type RemoteIos,
  type RemoteRequest,
  type SequenceStep,
} from './tables.ts';

export function handleRemoteInterrupt(ios: RemoteIos, entry: RemoteEntry): EndAction {
  const { status1, sct } = entry;
  const datanet = datanetOf(ios, sct);
  const step = datanet.last as SequenceStep;
  if (asksForStatus(entry.command)) return isReady(status1) ? 'status' : 'gepr';
  const isIntermediate = hasStatus(status1, DatanetStatus.intermediate) && step.type !== 'read-data';
  if (!isReady(status1) && !isIntermediate) return toGepr(logicalChannelOf(ios, sct), entry);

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

function judgeIcm(ios: RemoteIos, datanet: DatanetChannel): void {
  const icm = readIcm(ios.core, datanet.area + Area.icm);
  if (icm.operation === FromDatanet.rejection) {
    // It is never rejected in its turn, whatever else is wrong with it. The write is simply tried again.
    datanet.next = { type: 'read-data', icm: { ...icm, words: 1 } };
    return;
  }
  if (isRestart(icm) && icm.isIntact) datanet.hasStrayCalls = false;
  if (datanet.hasStrayCalls) {
    // It may be from the middle of a call that is forgotten here, such as the last block of a deck.
    endStrayCalls(datanet);
    datanet.next = { type: 'reject', icm, reason: RejectReason.line };
    return;
  }
  const fault = faultOf(ios, datanet, icm);
  const isTaken = fault === undefined && makeRoom(ios, datanet, icm);
  datanet.next = isTaken ? { type: 'read-data', icm } : { type: 'reject', icm, reason: fault ?? RejectReason.line };
  if (fault !== undefined) countFailure(ios, datanet);
}

/** The DATANET-30 can be reached again, so it can be told that its calls were given up. */
function endStrayCalls(datanet: DatanetChannel): void {
  if (datanet.hasStrayCalls) datanet.messages.unshift({ line: undefined, operation: ToDatanet.terminateAllCalls });
  datanet.hasStrayCalls = false;
}

function endOwnWrite(ios: RemoteIos, datanet: DatanetChannel, outgoing: Outgoing): EndAction {
  if (datanet.messages[0] === outgoing) datanet.messages.shift();
  if (outgoing.line && outgoing.operation === ToDatanet.acceptFinalOutput) disconnect(ios, outgoing.line);
  return 'release-channel';
}

function endWrite(ios: RemoteIos, entry: RemoteEntry, { line, input, nextMode }: RemoteRequest): EndAction {
  noteBuffer(ios, entry);
  if (line && nextMode === Mode.disconnect) disconnect(ios, line);
  const hasLine = line?.program === entry.program;
  // A line that was hung up during the write is in this mode too, but it is the program's no more.
  if (!line || line.mode === Mode.disconnect || (line.mode === Mode.waitForTermination && !hasLine)) {
    entry.status1 = LineStatus.disconnected;
    return 'status';
  }
  line.mode = nextMode ?? line.mode;
  line.isFull = hasStatus(entry.status1, DatanetStatus.lineFull);
  if (!hasLine || line.mode === Mode.waitForTermination || (input === undefined && !line.isFull)) {
    entry.status1 = LineStatus.complete | takeBreak(line);
    return 'status';
  }

  // As far as I/O is concerned, nothing is pending now: the program has its entry back, and may be swapped out.
  line[input === undefined ? 'draining' : 'reading'] = entry;
  detach(ios, entry);
  return 'release-channel';
}
