// The routines that assign an I/O entry, link it into a channel's queue, and unlink it.

import { awaitsSpecial } from '../tables/eligibility.ts';
import type { Program } from '../tables/io-tables.ts';
import { type EntryState, IoEntry } from '../tables/io-tables.ts';
import { startIo } from './start-io.ts';
import { logicalChannelOf, type MainIos } from './supervisor.ts';

/** QUEUE (EP4): returns the program's first open I/O entry, cleared, or undefined if all are in use. */
export function assignEntry(program: Program, mayUseReserve = false): IoEntry | undefined {
  const { entries } = program;
  const usable = entries.length - (mayUseReserve ? 0 : program.reserve);
  for (let at = 0; at < usable; at++) {
    if ((entries[at]?.state ?? 'open') !== 'open') continue;
    entries[at] = new IoEntry(program);
    return entries[at];
  }
  return undefined;
}

/** LINK (EP1): puts an entry at the end of its channel's queue, and starts I/O if it can. */
export function link(ios: MainIos, entry: IoEntry): void {
  countRequest(ios, entry);
  enqueue(ios, entry, 'LINK');
}

/** LINKF (EP2): puts an entry at the front of its channel's queue, and starts I/O if it can. */
export function linkInFront(ios: MainIos, entry: IoEntry): void {
  countRequest(ios, entry);
  enqueue(ios, entry, 'LINKF');
}

/** LINKR (EP3): puts an entry that GEPR reissues at the front of its queue. It was counted when it was first linked. */
export function linkReissued(ios: MainIos, entry: IoEntry): void {
  enqueue(ios, entry, 'LINKR');
}

/** Counts a request as outstanding, and zeroes its first status word. */
export function countRequest(ios: MainIos, { program, statusPointer }: IoEntry): void {
  program.outstanding++;
  if (statusPointer !== 0) ios.core.set(program.lal + statusPointer, 0);
}

function enqueue(ios: MainIos, entry: IoEntry, routine: 'LINK' | 'LINKF' | 'LINKR'): void {
  const channel = logicalChannelOf(ios, entry.sct);
  const waits = awaitsSpecial(entry);
  ios.host.trace?.(routine, waits ? 'gespeced' : 'linked', entry);
  ios.gates.queues.shut();
  entry.state = 'linked';
  entry.stopped = entry.program.stopped;
  if (routine === 'LINK') channel.queue.push(entry);
  else channel.queue.unshift(entry);
  if (waits) ios.gates.queues.open();
  else startIo(ios, channel);
}

/** UNLNK: removes an entry from its queue, and sets its state. .CRQGT must be shut. */
export function unlink(ios: MainIos, entry: IoEntry, state: EntryState): void {
  ios.gates.queues.check();
  const { queue } = logicalChannelOf(ios, entry.sct);
  queue.splice(queue.indexOf(entry), 1);
  if (entry.sct.holder === entry) entry.sct.holder = undefined;
  entry.state = state;
}

/**
 * Unlinks a request that waits on a terminal, and frees its place among the program's entries. Its status comes later.
 */
export function detach(ios: MainIos, entry: IoEntry): void {
  const { program } = entry;
  ios.gates.queues.around(() => unlink(ios, entry, 'on-line'));
  program.entries[program.entries.indexOf(entry)] = undefined;
  ios.gates.dispatcher.around(() => {
    if (program.waiting === 'entry') program.waiting = undefined;
    ios.host.dispatch(program);
  });
  ios.host.enableAllocator();
}
