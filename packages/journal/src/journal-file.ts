import { DamageError, type FileRef, type OpenFile } from '@gecos/media';
import { encodeLine, readLines } from './lines.ts';

/** The entries that the processor has written since a checkpoint, in order. */
export interface Journal {
  /** The size of the entries that have been read or appended. */
  readonly bytes: number;
  /**
   * Yields the entries that follow the checkpoint of this number. A torn end is dropped, and any other damage throws a
   * DamageError. Read to the end before appending.
   */
  read(checkpoint: number): Iterable<unknown>;
  /** The entry survives a kill once this returns. If it throws, the same or another entry may be appended instead. */
  append(entry: object): void;
  /** Discards every entry. Those to come follow the checkpoint of this number. */
  cut(checkpoint: number): void;
}

/** A journal in a file. Its first line has the number of its checkpoint, and each further line is an entry. */
export class JournalFile implements Journal {
  bytes = 0;
  private readonly file: OpenFile;
  private checkpoint = 0;
  /** True if the file may hold something past `bytes`. */
  private hasTail = true;

  constructor(place: FileRef) {
    this.file = place.open('write');
    place.includeInSync();
  }

  *read(checkpoint: number): Iterable<unknown> {
    const { file } = this;
    this.cut(checkpoint);
    let isTorn = false;
    for (const { json, end } of readLines(file, 0, file.size())) {
      isTorn ||= json === undefined;
      if (json === undefined) continue;
      if (isTorn) throw new DamageError(`${file.label} is damaged at byte ${this.bytes}`);
      const entry = JSON.parse(json);
      const isHeader = this.bytes === 0;
      // A kill can come between a checkpoint and the cut. The checkpoint then has all that these entries did.
      if (isHeader && entry.checkpoint < checkpoint) return;
      if (isHeader && entry.checkpoint !== checkpoint) throw new DamageError(`${file.label} is of another checkpoint`);
      this.bytes = end;
      if (!isHeader) yield entry;
    }
  }

  append(entry: object): void {
    if (this.bytes === 0) this.write({ checkpoint: this.checkpoint });
    this.write(entry);
  }

  /** The file itself is cut by the next write. */
  cut(checkpoint: number): void {
    this.checkpoint = checkpoint;
    this.bytes = 0;
    this.hasTail = true;
  }

  close(): void {
    this.file.close();
  }

  private write(value: object): void {
    const line = encodeLine(value);
    if (this.hasTail) this.file.truncate(this.bytes);
    this.hasTail = true;
    this.file.write(line, this.bytes);
    this.hasTail = false;
    this.bytes += line.length;
  }
}
