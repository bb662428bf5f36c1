// The end of a request, and a program's ways of waiting for it.

import { statusWord2 } from '@gecos/ge600';
import type { IoEntry, Program } from '../tables/io-tables.ts';
import { unlink } from './link.ts';
import type { MainIos } from './supervisor.ts';

/** STRET: give the program the entry's status words, and its courtesy call. */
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

/** GSTRT (EP10): return the status that an unlinked entry holds. */
export function returnHeldStatus(ios: MainIos, entry: IoEntry): void {
  if (entry.state !== 'gepr') throw new Error(`GSTRT was given an entry that is ${entry.state}`);
  ios.host.trace?.('GSTRT', 'status', entry);
  returnStatus(ios, entry);
}

/** A request is not over until its courtesy call, which may start more, has ended. */
function hasRequests(program: Program): boolean {
  return program.outstanding > 0 || program.courtesyCalls.length > 0 || program.isInCall;
}

/** One request fewer is outstanding. That ends any wait but a roadblock, which lasts until all are over. */
export function endRequest(ios: MainIos, program: Program): void {
  ios.gates.dispatcher.shut();
  program.outstanding--;
  program.hasNews = program.waiting === undefined || program.waiting === 'entry';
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

/** .GROAD: the program's main level waits until all its requests are over. */
export function roadblock(ios: MainIos, program: Program): void {
  wait(ios, program, hasRequests(program) ? 'roadblock' : undefined);
  program.hasNews = false;
}

/** .GRELC: the program's main level waits until a request ends, unless one has since it last waited. */
export function relinquish(ios: MainIos, program: Program): void {
  wait(ios, program, program.outstanding > 0 && !program.hasNews ? 'relinquish' : undefined);
  program.hasNews = false;
}

/** After QUEUE has found no entry. Paying a courtesy call frees one, so with any due there is no need to wait. */
export function awaitEntry(ios: MainIos, program: Program): void {
  wait(ios, program, program.courtesyCalls.length === 0 ? 'entry' : undefined);
}

function wait(ios: MainIos, program: Program, until: Program['waiting']): void {
  ios.gates.dispatcher.shut();
  program.waiting = until;
  ios.gates.dispatcher.open();
}

/** The entry whose courtesy call is next. It is open again from now on, so the call can use it. */
export function takeCourtesyCall(ios: MainIos, program: Program): IoEntry | undefined {
  ios.gates.courtesyCalls.shut();
  const entry = program.courtesyCalls.shift();
  if (entry) entry.state = 'open';
  ios.gates.courtesyCalls.open();
  return entry;
}
