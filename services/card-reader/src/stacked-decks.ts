// The decks that clients send, kept in one folder: a file for each deck that is arriving or waiting, and an index with
// a line of JSON for each that has arrived whole. The unit's record has the index's length and checksum. A line stays
// when its deck has been read, which is how a late repeat of a chunk is known.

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

/** Format 1 has no checksums. */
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
  /** By the name of its file, what has come of each deck that is not yet whole. */
  arriving: z.record(z.string(), z.object({ bytes: natural, checksum: natural })).optional(),
  /** Why the hopper was emptied in this boot, if it was. */
  loss: z.string().optional(),
});

type StackState = z.output<typeof stackState>;

export interface StackedDeck extends Entry {
  open(): ReadableFile;
}

export const stackPath = (unit: string): string[] => ['devices', `${unit}.hopper`];

/** An id is a client's word, and two may differ only in case, so the file is named by a digest of it. */
function fileName(id: string): string {
  return `${bytesToHex(sha256(encodeUtf8(id))).slice(0, 32)}.deck`;
}

export class StackedDecks {
  private readonly state: StackState;
  private readonly place: (...names: string[]) => FileRef;
  private readonly arrived: Set<string>;
  private readonly waiting: Entry[];
  /** Files that are no longer wanted. */
  private readonly spent: Set<string>;
  /** For the file of each deck that is arriving, the seconds since its last chunk. */
  private readonly quietSeconds = new Map<string, number>();

  /** `state` is changed in place. */
  constructor(folder: Folder, unit: string, state: StackState) {
    this.place = (...names) => folder.place(...stackPath(unit), ...names);
    this.state = state;
    const entries = this.readIndex();
    this.arrived = new Set(entries.map((entry) => entry.id));
    this.waiting = entries.slice(state.stackedTaken);
    const wanted = new Set([INDEX, ...this.waiting.map((it) => fileName(it.id)), ...this.arrivingFiles]);
    this.spent = new Set(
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
    if (entry) this.spent.add(fileName(entry.id));
  }

  /** To be called only after a commit: until then, a kill would bring a dropped deck back. */
  discardSpent(): void {
    for (const name of this.spent) {
      this.spent.delete(name);
      this.place(name).remove();
    }
  }

  /** Takes a chunk, and tells whether it made a deck whole. What a repeat brings again is passed over. */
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
    this.spent.delete(file);
    this.quietSeconds.delete(file);
    if (!last) {
      state.arriving = { ...state.arriving, [file]: received };
      return false;
    }
    const checksums = checksumsOf(this.place(file), received.bytes);
    if ((checksums.pages.at(-1) ?? 0) !== received.checksum) throw refusal(`${this.place(file).label} is damaged`);
    delete state.arriving?.[file];
    this.enter({ id, name, cut, checksums });
    return true;
  }

  /** A second has passed. Gives up the decks whose clients have gone. */
  age(): void {
    for (const file of this.arrivingFiles) {
      const seconds = (this.quietSeconds.get(file) ?? 0) + 1;
      if (seconds < PARTIAL_DECK_SECONDS) this.quietSeconds.set(file, seconds);
      else this.abandon(file);
    }
  }

  private get arrivingFiles(): string[] {
    return Object.keys(this.state.arriving ?? {});
  }

  private abandon(file: string): void {
    delete this.state.arriving?.[file];
    this.quietSeconds.delete(file);
    this.spent.add(file);
  }

  /** Writes at the committed length, over any line that a kill left there. */
  private enter(entry: Entry): void {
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
