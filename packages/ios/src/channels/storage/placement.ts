// These functions work out which blocks of a disc or a drum a request uses. A request is served in runs of consecutive
// blocks, with one or two connects for each run.

import {
  CommonStatus,
  commandCount,
  commandWord,
  type DcwList,
  DcwType,
  isWrite,
  LLINK_WORDS,
  listAt,
  Major,
  recordCommand,
  seekWord,
  terminateStatus,
  type Word,
  type Words,
  walkDcws,
} from '@gecos/ge600';
import { BadRequest, LIST_ABORTS } from '../../aborts.ts';
import type { IoEntry, MassFile, Placement } from '../../tables/io-tables.ts';
import { isMultirecordCommand } from '../common.ts';
import { moveLinkedFile, recordsIn, seekError, seekInFile, storageOf } from './seek.ts';

const END_OF_LINKED_FILE = { major: Major.endOfLinkedFile, substatus: 0 };

/**
 * Returns the status of a finished request: end of file if `pastEnd` of its records lay past the end, or else ready.
 */
export function finalStatus(pastEnd: number): Word {
  return terminateStatus(pastEnd > 0 ? END_OF_LINKED_FILE : CommonStatus.ready, pastEnd);
}

export function writes(entry: IoEntry): boolean {
  return isWrite(commandWord.opcode.get(entry.command));
}

/** Carries out REW, FSR or BSR on a linked file, which needs no connect. Returns the status. */
export function spaceFile(file: MassFile, records: number): Word {
  if (file.random) throw new BadRequest('K6', 'a random file cannot be spaced or rewound');
  const { residue, error } = moveLinkedFile(file, records || -file.position, recordsIn(file));
  return terminateStatus(seekError.forward.get(error) ? END_OF_LINKED_FILE : CommonStatus.ready, residue);
}

/** Sets the placement of a transfer on a random file. The entry must already hold its command and its first DCW. */
export function placeRandom(core: Words, entry: IoEntry, file: MassFile, block: Word): void {
  if (isMultirecordCommand(entry.command)) {
    throw new BadRequest('K6', 'a random file takes no multirecord command');
  }
  const strings = dcwStrings(core, entry, 1);
  place(entry, file, block, Math.ceil(strings[0].words / storageOf(file.sct).wordsPerBlock), strings);
  if (!prepareNextSeek(entry)) throw new BadRequest('I7', `the file has no block ${block}`);
}

/**
 * Sets the placement of a transfer on a linked file, and advances the file. Returns a status if there is nothing to
 * transfer.
 */
export function placeLinked(core: Words, entry: IoEntry, file: MassFile): Word | undefined {
  const records = commandCount(entry.command);
  const isMultirecord = isMultirecordCommand(entry.command);
  const strings = dcwStrings(core, entry, isMultirecord ? records * LLINK_WORDS : 1);
  const words = strings.reduce((sum, string) => sum + string.words, 0);
  if (isMultirecord && (words !== records * LLINK_WORDS || strings.some((it) => it.words % LLINK_WORDS !== 0))) {
    throw new BadRequest('K4', `the DCWs must hold exactly ${records} records of ${LLINK_WORDS} words`);
  }

  const first = file.position;
  const { residue } = moveLinkedFile(file, records, writes(entry) ? recordsIn(file) : file.written);
  if (residue === records) return finalStatus(residue);
  if (writes(entry)) file.written = Math.max(file.written, file.position);
  const blocksPerRecord = storageOf(file.sct).blocksPer.llink;
  const placement = place(entry, file, first * blocksPerRecord, (records - residue) * blocksPerRecord, strings);
  placement.isMultirecord = isMultirecord;
  placement.pastEnd = residue;
  prepareNextSeek(entry);
  return undefined;
}

/** Sets the seek word for the request's next block. Returns false if the file has no such block. */
export function prepareNextSeek(entry: IoEntry): boolean {
  const placement = entry.placement as Placement;
  const { file, block, blocksLeft, isMultirecord } = placement;
  const seek = seekInFile(file, block, blocksLeft);
  if ('error' in seek) return false;
  const fill = !file.random && !isMultirecord && writes(entry) ? 1 : 0;
  placement.seek = seekWord.pack({ fill, blockCount: seek.consecutive, address: seek.address });
  return true;
}

/** Returns as many of the entry's DCW strings, each ending in an IOTD, as it takes to cover `words`. */
function dcwStrings(core: Words, entry: IoEntry, words: number): DcwList[] {
  const fetch = (address: number): Word => core.get(address);
  const strings: DcwList[] = [];
  let start = { first: entry.firstDcw, next: entry.nextDcw, limits: entry.limits };
  for (let total = 0; ; ) {
    const string = walkDcws(start, 1, fetch);
    if (string.fault) throw new BadRequest(...LIST_ABORTS[string.fault]);
    strings.push(string);
    total += string.words;
    // A string that is not a whole number of records makes the request invalid, so there is no need to read on.
    if (total >= words || string.words % LLINK_WORDS !== 0) return strings;
    start = listAt(string.pieces[string.pieces.length - 1].next, entry.limits, fetch);
  }
}

function place(entry: IoEntry, file: MassFile, block: number, blocks: number, strings: DcwList[]): Placement {
  let coreFrom = Number.POSITIVE_INFINITY;
  let coreTo = 0;
  for (const { type, address, length } of strings.flatMap((string) => string.pieces)) {
    if (type === DcwType.iontp) continue;
    coreFrom = Math.min(coreFrom, address);
    coreTo = Math.max(coreTo, address + length);
  }
  // The unit sees only a stream of words, so each DCW string is sent as one record, on either model of IOC.
  entry.command = recordCommand(commandWord.opcode.get(entry.command));
  const progress = { block, blocksLeft: blocks, seek: 0, seekDone: false };
  entry.placement = { file, ...progress, isMultirecord: false, pastEnd: 0, coreFrom, coreTo };
  return entry.placement;
}
