// GEEPR (EP4 of .MDNET) resynchronizes a channel with its DATANET-30 after errors, or else disconnects its lines.

import { IocStatus, Major, statusWord1 } from '@gecos/ge600';
import { linkReissued } from '../main/link.ts';
import { MessageCode } from '../main/master-message.ts';
import { resumeChannel } from '../main/resume.ts';
import { NOT_GESPECED } from '../tables/io-tables.ts';
import type { ErrorAction } from '../tables/returns.ts';
import { isBlock } from './incoming.ts';
import { disconnect, finishWrite } from './lines.ts';
import {
  type DatanetChannel,
  datanetOf,
  LineStatus,
  networkOf,
  type RemoteEntry,
  type RemoteIos,
  type SequenceStep,
} from './tables.ts';

/** IEND (EP5): the time after which an interrupt is declared lost. */
export const LOST_INTERRUPT_SECONDS = 15;

/** This many failures in a row force a time-out. After MAX_TIME_OUTS time-outs in a row, the lines are given up. */
const FAILURES_PER_TIME_OUT = 8;
const MAX_TIME_OUTS = 3;

/** How many reads are tried, one time-out apart, on a unit that GEPR has given up on. */
const MAX_PROBES = 3;

export function noteSuccess(datanet: DatanetChannel): void {
  datanet.failures = 0;
  datanet.probes = 0;
}

export function countFailure(ios: RemoteIos, datanet: DatanetChannel): void {
  if (++datanet.failures % FAILURES_PER_TIME_OUT === 0) forceTimeOut(ios, datanet);
}

/**
 * Leaves the channel marked busy for the lost-interrupt time. By then the DATANET-30 has abandoned any sequence that it
 * was in, so both ends start afresh, and it offers the unread message again.
 */
function forceTimeOut(ios: RemoteIos, datanet: DatanetChannel): void {
  dropStep(datanet, datanet.next ?? datanet.last);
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

/**
 * GEEPR: forces a time-out after a failed read of data, which cannot be retried because the DATANET-30 may have gone
 * back to offering the ICM. Any other error goes to GP12.
 */
export function recoverRemote(ios: RemoteIos, entry: RemoteEntry): ErrorAction {
  const datanet = datanetOf(ios, entry.sct);
  if (entry !== datanet.own || entry.unanswered || datanet.last?.type !== 'read-data') {
    return { action: 'recover', module: 'GP12' };
  }
  // Only a data alert counts towards giving up the lines. A unit that is busy or needs the operator has corrupted
  // nothing.
  if (statusWord1.major.get(entry.status1) === Major.dataAlert) {
    datanet.failures += FAILURES_PER_TIME_OUT - (datanet.failures % FAILURES_PER_TIME_OUT);
  }
  forceTimeOut(ios, datanet);
  relinkOwn(ios, datanet);
  return { action: 'continued' };
}

/** GEEPR, when GEPR has given up on an entry: disconnects the unit's lines, and aborts no program. */
export function abandonRemote(ios: RemoteIos, entry: RemoteEntry): void {
  const datanet = datanetOf(ios, entry.sct);
  const hasAnswered = statusWord1.ioc.get(entry.status1) !== IocStatus.lostInterrupt;
  dropStep(datanet, datanet.last);
  networkOf(ios).gate.around(() => {
    giveUpLines(ios, datanet);
    if (entry.remote) finishWrite(ios, entry, LineStatus.disconnected);
  });
  if (entry === datanet.own) relinkOwn(ios, datanet);
  // A unit that answered raises no more special interrupts until it is read, so it must be polled. A silent unit raises
  // one when it comes back.
  if (!hasAnswered || datanet.probes >= MAX_PROBES) return;
  datanet.probes++;
  ios.host.after(LOST_INTERRUPT_SECONDS * 1e6, () => {
    datanet.wantRead();
    resumeChannel(ios, datanet.sct);
  });
}

/** Frees remote GEIN's buffer, if the step that is being abandoned was to read a block into it. */
function dropStep({ input }: DatanetChannel, step: SequenceStep | undefined): void {
  if (input && step?.type === 'read-data' && isBlock(step.icm)) input.isFree = true;
}

function giveUpLines(ios: RemoteIos, datanet: DatanetChannel): void {
  for (const line of [...datanet.lines.values()]) disconnect(ios, line);
  datanet.messages.length = 0;
  datanet.next = undefined;
  datanet.specialsServed = datanet.sct.unit.specials;
  if (!datanet.hasAbandonedCalls)
    ios.host.tell(MessageCode.otherError, `THE LINES OF ${datanet.sct.unit.name} ARE DISCONNECTED`);
  datanet.hasAbandonedCalls = true;
}

function relinkOwn(ios: RemoteIos, { own, sct }: DatanetChannel): void {
  sct.stoppedBy = undefined;
  own.retries = 0;
  own.afterSpecial = NOT_GESPECED;
  linkReissued(ios, own);
}
