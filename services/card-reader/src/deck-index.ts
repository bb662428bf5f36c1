// The files of a hopper's folder. Each deck has a file of its bytes, and an index has a line of JSON for each deck that
// has arrived completely. An index is only appended to. To drop old lines, the reader starts one with a higher number.

import {
  crc32,
  DamageError,
  decodeUtf8,
  encodeUtf8,
  type FileRef,
  type Folder,
  readWholeFile,
  usingFile,
} from '@gecos/media';
import { natural } from '@gecos/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import * as z from 'zod';

/** One line of an index. Lines stored in format 1 have no checksums. */
export const entrySchema = z.object({
  id: z.string(),
  name: z.string(),
  cut: z.boolean(),
  checksums: z.object({ bytes: natural, pages: z.array(natural) }).optional(),
});

export type Entry = z.output<typeof entrySchema>;

/** What the unit's durable record holds about the index in use. */
export const indexState = z.object({
  indexNumber: natural.optional(),
  indexBytes: natural,
  indexChecksum: natural.optional(),
});

type IndexState = z.output<typeof indexState>;

/** Refers to a file in a hopper's folder or, with no name, to the folder. */
export type HopperFiles = (...names: string[]) => FileRef;

export const hopperPath = (unit: string): string[] => ['devices', `${unit}.hopper`];

export function hopperFiles(folder: Folder, unit: string): HopperFiles {
  return (...names) => folder.place(...hopperPath(unit), ...names);
}

/**
 * Names a deck's file by a hash of its id. Clients choose the ids, and some file systems would confuse two that differ
 * only in case.
 */
export const deckFileName = (id: string): string => `${bytesToHex(sha256(encodeUtf8(id))).slice(0, 32)}.deck`;

export const isDeckFile = (name: string): boolean => /^[0-9a-f]{32}\.deck$/.test(name);

export const indexName = (number = 0): string => (number === 0 ? 'index' : `index.${number}`);

/** Returns the numbers of the indexes among a folder's names, oldest first. */
export function indexNumbers(names: readonly string[]): number[] {
  return names
    .filter((name) => /^index(\.\d{1,15})?$/.test(name))
    .map((name) => Number(name.slice('index.'.length)))
    .sort((a, b) => a - b);
}

export const encodeLines = (lines: readonly object[]): Uint8Array =>
  encodeUtf8(lines.map((line) => `${JSON.stringify(line)}\n`).join(''));

/** Writes at the index's committed length, which overwrites any uncommitted lines that a kill left there. */
export function appendToIndex(files: HopperFiles, state: IndexState, entries: readonly Entry[]): void {
  const lines = encodeLines(entries);
  const place = files(indexName(state.indexNumber));
  usingFile(place, 'write', (file) => {
    if (file.size() > state.indexBytes) file.truncate(state.indexBytes);
    file.write(lines, state.indexBytes);
  });
  place.includeInSync();
  state.indexBytes += lines.length;
  state.indexChecksum = crc32(lines, state.indexChecksum);
}

/** Returns the committed lines of the index in use. Throws a DamageError if they are not what the record describes. */
export function readIndex(files: HopperFiles, state: IndexState): Entry[] {
  if (state.indexBytes === 0) return [];
  const place = files(indexName(state.indexNumber));
  if (place.size() === undefined) throw new DamageError(`${place.label} is missing`);
  const content = new Uint8Array(state.indexBytes);
  usingFile(place, 'read', (file) => file.read(content, 0));
  state.indexChecksum ??= crc32(content);
  const entries = parseLines(content, entrySchema);
  if (crc32(content) !== state.indexChecksum || entries.includes(undefined)) {
    throw new DamageError(`${place.label} is damaged`);
  }
  return entries as Entry[];
}

/** Returns the lines of a file that can still be understood, and none if the file is missing. */
export function readIntactLines<Line>(place: FileRef, schema: z.ZodType<Line>): Line[] {
  return place.size() ? parseLines(readWholeFile(place), schema).filter((line) => line !== undefined) : [];
}

function parseLines<Line>(content: Uint8Array, schema: z.ZodType<Line>): (Line | undefined)[] {
  const parse = (line: string): Line | undefined => {
    try {
      return schema.parse(JSON.parse(line));
    } catch {
      return undefined;
    }
  };
  return decodeUtf8(content).trimEnd().split('\n').map(parse);
}
