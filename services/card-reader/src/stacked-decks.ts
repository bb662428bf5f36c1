// The decks that clients send, kept in one folder. There is a file for each deck that is arriving or waiting, and an
// index with a line of JSON for each deck that has arrived completely. The unit's durable record holds the index's
// length and checksum. A deck stays in the index after it is read, so that a late duplicate of a chunk is recognized.

import { RefusedError } from '@gecos/bus';
import {
  crc32,
  DamageError,
  decodeUtf8,
  encodeUtf8,
  type FileRef,
  type Folder,
  type ReadableFile,
  usingFile,
} from '@gecos/media';
import { type DeckChunk, fromBase64, natural, PARTIAL_DECK_SECONDS } from '@gecos/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import * as z from 'zod';
import { checksumsOf, openChecked } from './checked-deck.ts';

const INDEX = 'index';

/** One line of the index. Lines stored in format 1 have no checksums. */
const entrySchema = z.object({
  id: z.string(),
  name: z.string(),
  cut: z.boolean(),
  checksums: z.object({ bytes: natural, pages: z.array(natural) }).optional(),
});

type Entry = z.output<typeof entrySchema>;

export const stackState = z.object({
  stackedTaken: natural,
  indexBytes: natural,
  indexChecksum: natural.optional(),
  /** The length and checksum so far of each incomplete deck, keyed by its file name. */
  arriving: z.record(z.string(), z.object({ bytes: natural, checksum: natural })).optional(),
  /** Why the hopper's decks were lost during this boot. Undefined if they were not. */
  loss: z.string().optional(),
});

type StackState = z.output<typeof stackState>;

export interface StackedDeck extends Entry {
  open(): ReadableFile;
}

export const stackPath = (unit: string): string[] => ['devices', `${unit}.hopper`];

/**
 * Names a deck's file by a hash of its id. Clients choose the ids, and some file systems would confuse two that differ
 * only in case.
 */
function fileName(id: string): string {
  return `${bytesToHex(sha256(encodeUtf8(id))).slice(0, 32)}.deck`;
}

export class StackedDecks {
  private readonly state: StackState;
  private readonly place: (...names: string[]) => FileRef;
  private readonly arrived: Set<string>;
  private readonly waiting: Entry[];
  /** The files to delete after the next commit. */
  private readonly obsolete: Set<string>;
  /** For the file of each deck that is arriving, the seconds since its last chunk. */
  private readonly idleSeconds = new Map<string, number>();

  /** `state` is changed in place. */
  constructor(folder: Folder, unit: string, state: StackState) {
    this.place = (...names) => folder.place(...stackPath(unit), ...names);
    this.state = state;
    const entries = this.readIndex();
    this.arrived = new Set(entries.map((entry) => entry.id));
    this.waiting = entries.slice(state.stackedTaken);
    const wanted = new Set([INDEX, ...this.waiting.map((it) => fileName(it.id)), ...this.arrivingFiles]);
    this.obsolete = new Set(
      this.place()
        .list()
        .filter((name) => name.endsWith('.deck') && !wanted.has(name)),
    );
  }

  get first(): StackedDeck | undefined {
    const entry = this.waiting.at(0);
    if (!entry) return undefined;
    const place = this.place(fileName(entry.id));
    return { ...entry, open: () => (entry.checksums ? openChecked(place, entry.checksums) : place.open('read')) };
  }

  get isArriving(): boolean {
    return this.arrivingFiles.length > 0;
  }

  dropFirst(): void {
    const entry = this.waiting.shift();
    this.state.stackedTaken++;
    if (entry) this.obsolete.add(fileName(entry.id));
  }

  /**
   * Call this only after a commit. Until then, a kill would put a dropped deck back in the hopper, and its file is
   * needed.
   */
  removeObsoleteFiles(): void {
    for (const name of this.obsolete) {
      this.obsolete.delete(name);
      this.place(name).remove();
    }
  }

  /** Stores a chunk, and returns true if it completes a deck. Bytes that have already been received are skipped. */
  add({ deck: id, name, offset, bytes, last, cut, withdraw }: DeckChunk): boolean {
    const { state } = this;
    const file = fileName(id);
    if (this.arrived.has(id)) return false;
    if (withdraw) {
      this.abandon(file);
      return false;
    }
    const content = fromBase64(bytes);
    const before = state.arriving?.[file] ?? { bytes: 0, checksum: 0 };
    const refusal = (cause: string): RefusedError => new RefusedError(`${name}: ${cause}; submit it again`);
    if (!content) throw refusal('a chunk is not in base64');
    if (offset > 0 && before.bytes === 0) {
      const why = state.loss ?? `its start never came, or the rest was over ${PARTIAL_DECK_SECONDS} seconds late`;
      throw refusal(`the deck is not in the hopper: ${why}`);
    }
    if (offset > before.bytes) throw refusal(`bytes ${before.bytes} to ${offset} never came`);
    if (last && offset + content.length < before.bytes) throw refusal('the last chunk ends before an earlier one');

    const fresh = content.subarray(before.bytes - offset);
    const received = { bytes: before.bytes + fresh.length, checksum: crc32(fresh, before.checksum) };
    usingFile(this.place(file), 'write', (it) => it.write(fresh, before.bytes));
    this.obsolete.delete(file);
    this.idleSeconds.delete(file);
    if (!last) {
      state.arriving = { ...state.arriving, [file]: received };
      return false;
    }
    const checksums = checksumsOf(this.place(file), received.bytes);
    if ((checksums.pages.at(-1) ?? 0) !== received.checksum) throw refusal(`${this.place(file).label} is damaged`);
    delete state.arriving?.[file];
    this.appendToIndex({ id, name, cut, checksums });
    return true;
  }

  /** Counts one more second of silence for each incomplete deck, and abandons those that have timed out. */
  countIdleSecond(): void {
    for (const file of this.arrivingFiles) {
      const seconds = (this.idleSeconds.get(file) ?? 0) + 1;
      if (seconds < PARTIAL_DECK_SECONDS) this.idleSeconds.set(file, seconds);
      else this.abandon(file);
    }
  }

  private get arrivingFiles(): string[] {
    return Object.keys(this.state.arriving ?? {});
  }

  private abandon(file: string): void {
    delete this.state.arriving?.[file];
    this.idleSeconds.delete(file);
    this.obsolete.add(file);
  }

  /** Writes at the index's committed length, which overwrites any uncommitted line that a kill left there. */
  private appendToIndex(entry: Entry): void {
    const { state } = this;
    const line = encodeUtf8(`${JSON.stringify(entry)}\n`);
    usingFile(this.place(INDEX), 'write', (file) => file.write(line, state.indexBytes));
    state.indexBytes += line.length;
    state.indexChecksum = crc32(line, state.indexChecksum);
    this.arrived.add(entry.id);
    this.waiting.push(entry);
  }

  private readIndex(): Entry[] {
    const { state } = this;
    if (state.indexBytes === 0) return [];
    const place = this.place(INDEX);
    if (place.size() === undefined) throw new DamageError(`${place.label} is missing`);
    const content = new Uint8Array(state.indexBytes);
    usingFile(place, 'read', (file) => file.read(content, 0));
    state.indexChecksum ??= crc32(content);
    const damage = new DamageError(`${place.label} is damaged`);
    if (crc32(content) !== state.indexChecksum) throw damage;
    try {
      const lines = decodeUtf8(content).trimEnd().split('\n');
      return lines.map((line) => entrySchema.parse(JSON.parse(line)));
    } catch {
      throw damage;
    }
  }
}
