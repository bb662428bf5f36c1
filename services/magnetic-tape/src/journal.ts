// A handler's last write, noted before the reel is touched. After a kill, only this can tell a write that was torn from
// a file that someone has put in the reel's place.
//
//   0  the write's number     4  CRC-32 of the reel up to the write     8  length of the write     12  its bytes
//
// The journal needs no checksum, since it is believed only as far as the reel's file agrees with it. A write that is
// redone has the same first eight bytes, so a kill in the second entry does not spoil the first.

import type { Folder, OpenFile, Place } from '@gecos/media';

const Offset = { number: 0, checksum: 4, length: 8, bytes: 12 } as const;

export interface JournalEntry {
  number: number;
  checksum: number;
  bytes: Uint8Array;
}

export class Journal {
  private readonly folder: Folder;
  private readonly place: Place;
  private file: OpenFile | undefined;

  constructor(folder: Folder, unit: string) {
    this.folder = folder;
    this.place = folder.place('devices', `${unit}.journal`);
  }

  write({ number, checksum, bytes }: JournalEntry): void {
    const entry = Buffer.allocUnsafe(Offset.bytes + bytes.length);
    entry.writeUInt32LE(number, Offset.number);
    entry.writeUInt32LE(checksum, Offset.checksum);
    entry.writeUInt32LE(bytes.length, Offset.length);
    entry.set(bytes, Offset.bytes);
    this.file ??= this.place.open('write');
    this.file.write(entry, 0);
    this.folder.sync();
  }

  /** Returns undefined unless the entry is of the write with this number. */
  read(number: number): JournalEntry | undefined {
    const entry = bytesOf(this.place, 0, this.place.size() ?? 0);
    if (entry.length < Offset.bytes || entry.readUInt32LE(Offset.number) !== number) return undefined;
    const bytes = entry.subarray(Offset.bytes, Offset.bytes + entry.readUInt32LE(Offset.length));
    return { number, checksum: entry.readUInt32LE(Offset.checksum), bytes };
  }

  remove(): void {
    if (this.place.size() !== undefined) this.place.remove();
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    file?.close();
  }
}

export function bytesOf(place: Place, from: number, to: number): Buffer {
  const bytes = Buffer.alloc(to - from);
  if (bytes.length === 0) return bytes;
  const file = place.open('read');
  try {
    return bytes.subarray(0, file.read(bytes, from));
  } finally {
    file.close();
  }
}
