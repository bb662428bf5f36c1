// I/O for the hard core's own routines, which fill one of GEPOP's entries directly and need no select sequence.

import type { Word } from '@gecos/ge600';
import { callback, type Task } from '@gecos/task';
import { placeRandom } from '../channels/storage/placement.ts';
import type { DeviceSct, MassFile } from '../tables/io-tables.ts';
import { type IoEntry, NOT_GESPECED, type Override } from '../tables/io-tables.ts';
import { assignEntry, link, linkInFront } from './link.ts';
import { masterLimits } from './pointers.ts';
import type { MainIos } from './supervisor.ts';

export interface MasterRequest {
  command: Word;
  /** One IOTD, with an absolute address. */
  dcw?: Word;
  /** For a transfer on a disc or a drum: a random file, and the block to start at. */
  place?: { file: MassFile; block: number };
  first?: boolean;
  override?: Override;
  servesGepr?: boolean;
  afterSpecial?: number;
}

/** Waits for a free entry of GEPOP's. Only the accounting reel may use the reserve, so other I/O cannot block it. */
export function* gepopEntry(ios: MainIos, sct?: DeviceSct): Task<IoEntry> {
  for (;;) {
    const entry = assignEntry(ios.gepop, sct !== undefined && sct === ios.accounting?.sct);
    if (entry) return entry;
    yield ios.gepop.dispatched.next;
  }
}

/** Links a request, and waits for its courtesy call. Returns the entry, which holds the status. */
export function* masterIo(ios: MainIos, sct: DeviceSct, request: MasterRequest): Task<IoEntry> {
  const entry = yield* gepopEntry(ios, sct);
  entry.sct = sct;
  entry.command = request.command;
  entry.firstDcw = request.dcw ?? 0;
  entry.limits = masterLimits(ios.core);
  if (request.place) placeRandom(ios.core, entry, request.place.file, request.place.block);
  entry.override = request.override ?? 'none';
  entry.servesGepr = request.servesGepr ?? false;
  entry.afterSpecial = request.afterSpecial ?? NOT_GESPECED;
  return yield* callback<IoEntry>((done) => {
    entry.courtesyCall = done;
    (request.first ? linkInFront : link)(ios, entry);
  });
}
