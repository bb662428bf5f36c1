// GEEPR (EP4 of .MDNET): bringing a channel that is out of step back into it, or giving its lines up.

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

/** IEND (EP5) */
export const LOST_INTERRUPT_SECONDS = 15;

/** Every so many failures in a row force a time-out, and so many time-outs give the lines up. */
const FAILURES_PER_TIME_OUT = 8;
const MAX_TIME_OUTS = 3;

/** The reads that are tried, one time-out apart, on a unit that GEPR has given up on. */
const MAX_PROBES = 3;

export function noteSuccess(datanet: DatanetChannel): void {
  datanet.failures = 0;
  datanet.probes = 0;
}

export function countFailure(ios: RemoteIos, datanet: DatanetChannel): void {
  if (++datanet.failures % FAILURES_PER_TIME_OUT === 0) forceTimeOut(ios, datanet);
}

/**
 * Leaves the channel marked busy until its interrupt counts as lost. By then the DATANET-30 has given up any sequence
 * that it was in, so both ends start afresh, and the message that was not taken is offered again.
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

/** GEEPR. A read of data cannot just be tried again: the DATANET-30 may have gone back to offering the ICM. */
export function recoverRemote(ios: RemoteIos, entry: RemoteEntry): ErrorAction {
  const datanet = datanetOf(ios, entry.sct);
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
export function abandonRemote(ios: RemoteIos, entry: RemoteEntry): void {
  const datanet = datanetOf(ios, entry.sct);
  const hasAnswered = statusWord1.ioc.get(entry.status1) !== IocStatus.lostInterrupt;
  dropStep(datanet, datanet.last);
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

/** A block that is not to be read after all leaves remote GEIN's buffer free again. */
function dropStep({ input }: DatanetChannel, step: SequenceStep | undefined): void {
  if (input && step?.type === 'read-data' && isBlock(step.icm)) input.isFree = true;
}

function giveUpLines(ios: RemoteIos, datanet: DatanetChannel): void {
  for (const line of [...datanet.lines.values()]) disconnect(ios, line);
  datanet.messages.length = 0;
  datanet.next = undefined;
  datanet.specialsServed = datanet.sct.unit.specials;
  if (!datanet.hasStrayCalls)
    ios.host.tell(MessageCode.otherError, `THE LINES OF ${datanet.sct.unit.name} ARE DISCONNECTED`);
  datanet.hasStrayCalls = true;
}

function relinkOwn(ios: RemoteIos, { own, sct }: DatanetChannel): void {
  sct.stoppedBy = undefined;
  own.retries = 0;
  own.afterSpecial = NOT_GESPECED;
  linkReissued(ios, own);
}
