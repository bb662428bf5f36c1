// The routines that end a request, and those with which a program waits for its requests.

import { statusWord2 } from '@gecos/ge600';
import type { IoEntry, Program } from '../tables/io-tables.ts';
import { unlink } from './link.ts';
import type { MainIos } from './supervisor.ts';

/** STRET: stores the entry's status words in the program's memory, and queues its courtesy call. */
export function returnStatus(ios: MainIos, entry: IoEntry): void {
  const { program, sct } = entry;
  const { gates, core } = ios;
  ios.host.trace?.('STRET', entry.courtesyCall ? 'courtesy-call' : 'status', entry);
  gates.queues.shut();
  if (entry.state === 'in-transmission') unlink(ios, entry, 'building');
  if (sct.stoppedBy === entry) sct.stoppedBy = undefined;
  gates.queues.open();

  if (entry.status2 !== 0) {
    const relative = statusWord2.address.get(entry.status2) - entry.limits.lower;
    entry.status2 = statusWord2.address.set(entry.status2, relative);
  }
  if (entry.statusPointer !== 0) {
    core.set(program.lal + entry.statusPointer, entry.status1);
    if (entry.statusWords === 2) core.set(program.lal + entry.statusPointer + 1, entry.status2);
  }

  if (entry.courtesyCall) {
    gates.courtesyCalls.shut();
    entry.state = 'courtesy-call';
    program.courtesyCalls.push(entry);
    gates.courtesyCalls.open();
  } else {
    entry.state = 'open';
  }
  endRequest(ios, program);
}

/** GSTRT (EP10): returns the status of an entry that GEPR holds to its program. */
export function returnHeldStatus(ios: MainIos, entry: IoEntry): void {
  if (entry.state !== 'gepr') throw new Error(`GSTRT was given an entry that is ${entry.state}`);
  ios.host.trace?.('GSTRT', 'status', entry);
  returnStatus(ios, entry);
}

/** Whether any request is unfinished. A request counts until its courtesy call, which may start more I/O, has ended. */
function hasRequests(program: Program): boolean {
  return program.outstanding > 0 || program.courtesyCalls.length > 0 || program.isInCall;
}

/**
 * Counts a request as ended, and wakes the program. A roadblocked program wakes only when all its requests are over.
 */
export function endRequest(ios: MainIos, program: Program): void {
  ios.gates.dispatcher.shut();
  program.outstanding--;
  program.hasEndedRequest = program.waiting === undefined || program.waiting === 'entry';
  if (program.waiting !== 'roadblock' || !hasRequests(program)) program.waiting = undefined;
  ios.host.dispatch(program);
  ios.gates.dispatcher.open();
}

export function endCourtesyCall(ios: MainIos, program: Program): void {
  ios.gates.dispatcher.shut();
  program.isInCall = false;
  if (!hasRequests(program)) program.waiting = undefined;
  ios.gates.dispatcher.open();
}

/** .GROAD: makes the program's main level wait until all its requests are over. */
export function roadblock(ios: MainIos, program: Program): void {
  wait(ios, program, hasRequests(program) ? 'roadblock' : undefined);
  program.hasEndedRequest = false;
}

/** .GRELC: makes the program's main level wait until a request ends, unless one has ended since it last waited. */
export function relinquish(ios: MainIos, program: Program): void {
  wait(ios, program, program.outstanding > 0 && !program.hasEndedRequest ? 'relinquish' : undefined);
  program.hasEndedRequest = false;
}

/**
 * Makes a program wait after QUEUE found no entry. It need not wait if a courtesy call is due, as that frees an entry.
 */
export function awaitEntry(ios: MainIos, program: Program): void {
  wait(ios, program, program.courtesyCalls.length === 0 ? 'entry' : undefined);
}

function wait(ios: MainIos, program: Program, until: Program['waiting']): void {
  ios.gates.dispatcher.shut();
  program.waiting = until;
  ios.gates.dispatcher.open();
}

/** Returns the entry whose courtesy call is next, and marks it open so that the call can reuse it. */
export function takeCourtesyCall(ios: MainIos, program: Program): IoEntry | undefined {
  ios.gates.courtesyCalls.shut();
  const entry = program.courtesyCalls.shift();
  if (entry) entry.state = 'open';
  ios.gates.courtesyCalls.open();
  return entry;
}
