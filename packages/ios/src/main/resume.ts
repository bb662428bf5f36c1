// These routines stop, abort and resume a program's I/O. GEPR and the termination of a program call them.

import type { DeviceSct, Program } from '../tables/io-tables.ts';
import { unlink } from './link.ts';
import { startIo } from './start-io.ts';
import { endRequest, returnHeldStatus } from './status-return.ts';
import { logicalChannelOf, type MainIos } from './supervisor.ts';

/** RSMCH (EP12): starts any eligible entries on a device's channel. */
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

/** RSMIO (EP8): resets a program's stop flags, and starts I/O on every free channel. */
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
 * ABTIO (EP9): drops a program's requests and courtesy calls, except those marked "don't abort". The caller must have
 * stopped the program's I/O, and waited until none is in transmission and GEPR has finished with its entries.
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
