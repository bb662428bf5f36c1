// An entry's way into a channel's queue, and out of it.

import { awaitsSpecial } from '../tables/eligibility.ts';
import type { Program } from '../tables/io-tables.ts';
import { type EntryState, IoEntry } from '../tables/io-tables.ts';
import { startIo } from './start-io.ts';
import { logicalChannelOf, type MainIos } from './supervisor.ts';

/** QUEUE (EP4): the program's first open I/O entry, cleared; nothing if all are in use. */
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

/** LINK (EP1) */
export function link(ios: MainIos, entry: IoEntry): void {
  countRequest(ios, entry);
  enqueue(ios, entry, 'LINK');
}

/** LINKF (EP2) */
export function linkInFront(ios: MainIos, entry: IoEntry): void {
  countRequest(ios, entry);
  enqueue(ios, entry, 'LINKF');
}

/** LINKR (EP3): an entry from GEPR, which was counted when it was first linked. */
export function linkReissued(ios: MainIos, entry: IoEntry): void {
  enqueue(ios, entry, 'LINKR');
}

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

/** UNLNK */
export function unlink(ios: MainIos, entry: IoEntry, state: EntryState): void {
  ios.gates.queues.check();
  const { queue } = logicalChannelOf(ios, entry.sct);
  queue.splice(queue.indexOf(entry), 1);
  if (entry.sct.holder === entry) entry.sct.holder = undefined;
  entry.state = state;
}

/** A request that waits on a terminal leaves the queue and gives its I/O entry back, but has no status yet. */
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
