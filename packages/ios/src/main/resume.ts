// Stopping, aborting and resuming a program's I/O, for GEPR and for the end of a program.

import type { DeviceSct, Program } from '../tables/io-tables.ts';
import { unlink } from './link.ts';
import { startIo } from './start-io.ts';
import { endRequest, returnHeldStatus } from './status-return.ts';
import { logicalChannelOf, type MainIos } from './supervisor.ts';

/** RSMCH (EP12): start what can be started on a device's channel. */
export function resumeChannel(ios: MainIos, sct: DeviceSct): void {
  ios.host.trace?.('RSMCH', 'resume', undefined);
  ios.gates.queues.shut();
  startIo(ios, logicalChannelOf(ios, sct));
}

/** Sets the stop flag in all of a program's entries, and in any that it links from now on. */
export function stopIo(ios: MainIos, program: Program): void {
  ios.gates.queues.around(() => {
    program.stopped = true;
    for (const entry of program.entriesInUse()) entry.stopped = true;
  });
}

/** RSMIO (EP8): reset a program's stop flags, and start I/O on every free channel. */
function resumeIo(ios: MainIos, program: Program): void {
  ios.host.trace?.('RSMIO', 'resume', undefined);
  program.stopped = false;
  for (const entry of program.entriesInUse()) entry.stopped = false;
  for (const channel of ios.logicalChannels) {
    ios.gates.queues.shut();
    startIo(ios, channel);
  }
}

/**
 * ABTIO (EP9): drop a program's requests and courtesy calls, but for those marked "don't abort". Its I/O has been
 * stopped, none is in transmission, and GEPR has done with any entry that it holds.
 */
export function abortIo(ios: MainIos, program: Program): void {
  for (const entry of program.entriesInUse()) {
    if (entry.state === 'in-transmission') throw new Error(`ABTIO: ${program.name} has I/O in transmission`);
    const isSpared = entry.dontAbort && entry.state === 'linked';
    ios.host.trace?.('ABTIO', isSpared ? 'spared' : entry.state, entry);
    if (entry.state === 'gepr') {
      returnHeldStatus(ios, entry);
    } else if (entry.state === 'linked' && !isSpared) {
      ios.gates.queues.around(() => {
        unlink(ios, entry, 'open');
        if (entry.sct.stoppedBy === entry) entry.sct.stoppedBy = undefined;
      });
      endRequest(ios, program);
    }
  }
  ios.gates.courtesyCalls.around(() => {
    for (const entry of program.courtesyCalls.splice(0)) entry.state = 'open';
  });
  resumeIo(ios, program);
}
