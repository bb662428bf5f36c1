// A write-ahead journal that holds a handler's last write. After a kill, it is the only way to tell a torn write from a
// different file that someone has put in the reel's place.
//
//   0  the write's number     4  CRC-32 of the reel up to the write     8  length of the write     12  its bytes
//
// The journal needs no checksum of its own, since it is trusted only where the reel's file matches it. A redone write
// has the same first eight bytes, so a kill while its entry is being rewritten does not corrupt the entry.

import { ByteBuffer, type FileRef, type Folder, type OpenFile, readWholeFile, viewOf } from '@gecos/media';

const Offset = { number: 0, checksum: 4, length: 8, bytes: 12 } as const;

/** The buffer that every write of an entry reuses. */
const output = new ByteBuffer();

export interface JournalEntry {
  number: number;
  checksum: number;
  bytes: Uint8Array;
}

export class Journal {
  private readonly folder: Folder;
  private readonly place: FileRef;
  private file: OpenFile | undefined;

  constructor(folder: Folder, unit: string) {
    this.folder = folder;
    this.place = folder.place('devices', `${unit}.journal`);
  }

  write({ number, checksum, bytes }: JournalEntry): void {
    this.file ??= this.place.open('write');
    output.extend(Offset.bytes);
    output.append(bytes);
    const { view } = output;
    view.setUint32(Offset.number, number, true);
    view.setUint32(Offset.checksum, checksum, true);
    view.setUint32(Offset.length, bytes.length, true);
    this.file.write(output.take(), 0);
    if (this.folder.isDurable) this.folder.sync();
  }

  /** Returns undefined unless the entry is of the write with this number. */
  read(number: number): JournalEntry | undefined {
    if (!this.place.size()) return undefined;
    const entry = readWholeFile(this.place);
    const view = viewOf(entry);
    if (entry.length < Offset.bytes || view.getUint32(Offset.number, true) !== number) return undefined;
    const bytes = entry.subarray(Offset.bytes, Offset.bytes + view.getUint32(Offset.length, true));
    return { number, checksum: view.getUint32(Offset.checksum, true), bytes };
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
