// RHNDLR (EP1 of .MDNET), the interrupt handler for a DATANET-30. It steps through two sequences:
//
//   write:  ICM and data -> ready, or intermediate if the DATANET-30 rejects the ICM (the reason is then read)
//   read:   special interrupt, ICM -> intermediate, and then either data -> ready, or a write of a rejection

import { DatanetStatus } from '@gecos/devices';
import { FromDatanet, hasStatus, isReady, RejectReason, readIcm, ToDatanet } from '@gecos/ge600';
import { asksForStatus, toGepr } from '../channels/common.ts';
import { detach } from '../main/link.ts';
import { logicalChannelOf } from '../main/supervisor.ts';
import { NOT_GESPECED } from '../tables/io-tables.ts';
import type { EndAction } from '../tables/returns.ts';
import { deliver, isRestart, makeRoom, rejectReasonOf } from './incoming.ts';
import { disconnect, freeGeinBuffer, takeBreak } from './lines.ts';
import { Mode } from './modes.ts';
import { countFailure, noteSuccess } from './recovery.ts';
import {
  Area,
  type DatanetChannel,
  datanetOf,
  LineStatus,
  networkOf,
  type OutgoingIcm,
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

  // Free the device here: STRET would normally do it, but an entry that stays in the queue never reaches STRET.
  sct.holder = undefined;
  if (sct.stoppedBy === entry) sct.stoppedBy = undefined;
  entry.retries = 0;
  entry.afterSpecial = NOT_GESPECED;
  return networkOf(ios).gate.around(() => {
    if (step.type === 'read-icm' && isIntermediate) checkIcm(ios, datanet);
    if (step.type === 'read-icm' && !isIntermediate) endAbandonedCalls(datanet);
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

function checkIcm(ios: RemoteIos, datanet: DatanetChannel): void {
  const icm = readIcm(ios.core, datanet.area + Area.icm);
  if (icm.operation === FromDatanet.rejection) {
    // A rejection must never be rejected, even if it is invalid. Read its data word, and then retry the write.
    datanet.next = { type: 'read-data', icm: { ...icm, words: 1 } };
    return;
  }
  if (isRestart(icm) && icm.isIntact) datanet.hasAbandonedCalls = false;
  if (datanet.hasAbandonedCalls) {
    // The ICM may belong to a call that .MDNET has already given up, such as the last block of a deck.
    endAbandonedCalls(datanet);
    datanet.next = { type: 'reject', icm, reason: RejectReason.line };
    return;
  }
  const fault = rejectReasonOf(ios, datanet, icm);
  const isTaken = fault === undefined && makeRoom(ios, datanet, icm);
  datanet.next = isTaken ? { type: 'read-data', icm } : { type: 'reject', icm, reason: fault ?? RejectReason.line };
  if (fault !== undefined) countFailure(ios, datanet);
}

/** Queues "terminate all calls" if .MDNET gave up the lines while it could not reach the DATANET-30. */
function endAbandonedCalls(datanet: DatanetChannel): void {
  if (datanet.hasAbandonedCalls) datanet.messages.unshift({ line: undefined, operation: ToDatanet.terminateAllCalls });
  datanet.hasAbandonedCalls = false;
}

function endOwnWrite(ios: RemoteIos, datanet: DatanetChannel, outgoing: OutgoingIcm): EndAction {
  if (datanet.messages[0] === outgoing) datanet.messages.shift();
  if (outgoing.line && outgoing.operation === ToDatanet.acceptFinalOutput) disconnect(ios, outgoing.line);
  return 'release-channel';
}

function endWrite(ios: RemoteIos, entry: RemoteEntry, { line, input, nextMode }: RemoteRequest): EndAction {
  freeGeinBuffer(ios, entry);
  if (line && nextMode === Mode.disconnect) disconnect(ios, line);
  const hasLine = line?.program === entry.program;
  // A line that was hung up during the write is also in Wait for Termination mode, but has left the program.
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

  // The request now waits on the terminal. The program gets its I/O entry back, and may be swapped out.
  line[input === undefined ? 'draining' : 'reading'] = entry;
  detach(ios, entry);
  return 'release-channel';
}
