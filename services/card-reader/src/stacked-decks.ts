// The decks that clients send, kept in one folder: a file for each deck that is arriving or waiting, and an index with
// a line of JSON for each that has arrived whole. Only the index's length is in the unit's record. A line stays when its
// deck has been read, which is how a late repeat of a chunk is known.

import { createHash } from 'node:crypto';
import { type DeckChunk, fromBase64, RefusedError } from '@gecos/bus';
import { type Folder, MediaError, type OpenFile, type Place } from '@gecos/media';
import * as z from 'zod';

const INDEX = 'index';

const entrySchema = z.object({ id: z.string(), name: z.string(), cut: z.boolean() });

type Entry = z.output<typeof entrySchema>;

export interface StackedDeck extends Entry {
  place: Place;
}

export function stackFolder(folder: Folder, unit: string, ...names: string[]): Place {
  return folder.place('devices', `${unit}.hopper`, ...names);
}

/** An id is a client's word, and two may differ only in case, so the file is named by a digest of it. */
function fileName(id: string): string {
  return `${createHash('sha256').update(id).digest('hex').slice(0, 32)}.deck`;
}

export class StackedDecks {
  /** The length of the index. */
  indexBytes: number;
  private readonly place: (...names: string[]) => Place;
  private readonly arrived: Set<string>;
  private readonly waiting: Entry[];
  /** Files of decks that have been read. */
  private readonly spent: string[];

  /** The first `taken` decks of the index have been read. */
  constructor(folder: Folder, unit: string, indexBytes: number, taken: number) {
    this.place = (...names) => stackFolder(folder, unit, ...names);
    this.indexBytes = indexBytes;
    const entries = this.readIndex();
    this.arrived = new Set(entries.map((entry) => entry.id));
    this.waiting = entries.slice(taken);
    const present = new Set(this.place().list());
    this.spent = entries
      .slice(0, taken)
      .map((entry) => fileName(entry.id))
      .filter((name) => present.has(name));
  }

  get first(): StackedDeck | undefined {
    const entry = this.waiting.at(0);
    return entry && { ...entry, place: this.place(fileName(entry.id)) };
  }

  dropFirst(): void {
    const entry = this.waiting.shift();
    if (entry) this.spent.push(fileName(entry.id));
  }

  /** To be called only after a commit: until then, a kill would bring a dropped deck back. */
  discardSpent(): void {
    for (const name of this.spent.splice(0)) this.place(name).remove();
  }

  /** Takes a chunk, and tells whether it made a deck whole. A repeat writes the same bytes in the same place. */
  add({ deck: id, name, offset, bytes, last, cut }: DeckChunk): boolean {
    if (this.arrived.has(id)) return false;
    const content = fromBase64(bytes);
    const place = this.place(fileName(id));
    const received = place.size() ?? 0;
    const refusal = (cause: string): RefusedError => new RefusedError(`deck ${id}: ${cause}; submit it again`);
    if (!content) throw refusal('a chunk is not in base64');
    if (offset > received) throw refusal(`bytes ${received} to ${offset} never came`);
    if (last && offset + content.length < received) throw refusal('the last chunk ends before an earlier one');

    withFile(place, 'write', (file) => file.write(content, offset));
    if (last) this.enter({ id, name, cut });
    return last;
  }

  /** Writes at the committed length, over any line that a kill left there. */
  private enter(entry: Entry): void {
    const line = Buffer.from(`${JSON.stringify(entry)}\n`);
    withFile(this.place(INDEX), 'write', (file) => file.write(line, this.indexBytes));
    this.indexBytes += line.length;
    this.arrived.add(entry.id);
    this.waiting.push(entry);
  }

  private readIndex(): Entry[] {
    if (this.indexBytes === 0) return [];
    const place = this.place(INDEX);
    const content = Buffer.alloc(this.indexBytes);
    withFile(place, 'read', (file) => file.read(content, 0));
    try {
      const lines = content.toString().trimEnd().split('\n');
      return lines.map((line) => entrySchema.parse(JSON.parse(line)));
    } catch {
      throw new MediaError(`${place.label}: the list of stacked decks is damaged; start a new run`);
    }
  }
}

function withFile(place: Place, mode: 'read' | 'write', use: (file: OpenFile) => void): void {
  const file = place.open(mode);
  try {
    use(file);
  } finally {
    file.close();
  }
}
