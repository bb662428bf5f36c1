// The file of a mounted reel: its lock, and the rule that nothing is read, written or removed unless the file holds what
// the handler has committed. The one exception is a write that the journal shows to be the handler's own.

import { crc32, equalBytes, type FileRef, ifPossible, MediaError, Reel, type TapeItem } from '@gecos/media';
import type { UnitSetup } from '@gecos/peripheral';
import { earlierName, keepImage, removePartialCopy } from './earlier-image.ts';
import { bytesOf, Journal } from './journal.ts';
import { type Choice, LIBRARY, placeOf } from './library.ts';
import type { HandlerState, MountedReel } from './state.ts';

type Setup = UnitSetup<'magnetic-tape'>;

type Contents = Choice & Pick<MountedReel, 'format' | 'size' | 'checksum' | 'earlier'>;

/** Reads a file through before it is mounted. Throws a MediaError if it cannot be mounted as chosen. */
export function contentsOf({ folder }: Setup, choice: Choice): Contents {
  const place = placeOf(folder, choice);
  const isInLibrary = choice.path === undefined;
  if (!isInLibrary && !choice.ring && !place.stat()) throw new MediaError(`${place.label}: no such file or directory`);
  const reel = new Reel(place, choice);
  try {
    const { format, sevenTrack, size } = reel;
    const ring = choice.ring && format === 'simh';
    const dataEnd = ring ? reel.surveyForWriting() : 0;
    const earlier = isInLibrary && dataEnd > 0 ? { name: earlierName(folder, place), dataEnd } : undefined;
    return { ...choice, format, sevenTrack, ring, size, checksum: reel.checksum(size), earlier };
  } finally {
    reel.close();
  }
}

export class ReelFile {
  readonly place: FileRef;
  reel: Reel;
  private readonly setup: Setup;
  private readonly state: HandlerState;
  private readonly tape: MountedReel;
  private readonly journal: Journal;
  private readonly unlock: (() => void) | undefined;
  /** The file's stamp when it last held what `tape` says. */
  private stamp: string | undefined;

  /** A reel without a ring takes no lock: many may read it, and its folder may be closed to writing. */
  constructor(setup: Setup, state: HandlerState, tape: MountedReel) {
    this.setup = setup;
    this.state = state;
    this.tape = tape;
    this.place = placeOf(setup.folder, tape);
    this.journal = new Journal(setup.folder, setup.unit.name);
    this.reel = new Reel(this.place, tape);
    this.unlock = tape.ring ? this.place.lock() : undefined;
  }

  get changedCause(): string {
    return `${this.place.label}: it was changed while it was mounted`;
  }

  /** Why the tape is blank, if that may be a mistake. */
  get blankCause(): string | undefined {
    const { name, path, isFresh, size } = this.tape;
    if (isFresh || size > 0 || this.place.stat()) return undefined;
    if (path !== undefined) return `reel ${name} is blank: ${this.place.label}: no such file; check its --mount`;
    const wayOut = `check the serial, or give its file as --mount ${name}=FILE`;
    return `reel ${name} is not in the library (${this.setup.folder.place(LIBRARY).label}); ${wayOut}`;
  }

  /** The file is read through only if its stamp has changed. */
  isAsCommitted(): boolean {
    const { tape } = this;
    const { size = 0, stamp = '' } = this.place.stat() ?? {};
    if (stamp === this.stamp && size === tape.size) return true;
    this.stamp = undefined;
    this.reopen();
    if (this.reel.size !== tape.size) return false;
    const checksum = this.reel.checksum(tape.size);
    tape.checksum ??= checksum;
    if (checksum === tape.checksum) this.stamp = stamp;
    return checksum === tape.checksum;
  }

  /**
   * Undoes a write that was not committed, and returns whether the file now holds what `tape` says. If that write was
   * in mid-tape the old tail stays lost, but the redone write gives the same tape as if there had been no kill.
   */
  recover(): boolean {
    if (this.isAsCommitted()) return true;
    if (!this.uncommittedWrite()) return false;
    const { reel, tape } = this;
    reel.endAt(tape.position);
    this.note(reel.checksum(tape.position));
    return true;
  }

  /** How much of a write the file holds, if it holds the committed tape, then that, and nothing else. */
  uncommittedWrite(): 'part' | 'whole' | undefined {
    const { position, ring } = this.tape;
    const { size } = this.reel;
    const entry = ring ? this.journal.read(this.nextWrite) : undefined;
    if (!entry || size < position || size > position + entry.bytes.length) return undefined;
    const written = entry.bytes.subarray(0, size - position);
    if (this.reel.checksum(position) !== entry.checksum || !equalBytes(bytesOf(this.place, position, size), written)) {
      return undefined;
    }
    return written.length < entry.bytes.length ? 'part' : 'whole';
  }

  /** Writes items at the head, ends the tape after them, and moves the head there. */
  write(items: readonly TapeItem[]): void {
    const { setup, tape } = this;
    const { position, earlier } = tape;
    if (items.length === 0 && position === tape.size) return;
    if (earlier && position < earlier.dataEnd) {
      keepImage(setup.folder, setup.unit.name, this.place, earlier.name);
      tape.earlier = undefined;
      // A large reel takes long enough to copy for someone to replace it.
      if (!this.isAsCommitted()) throw new MediaError(this.changedCause);
    }
    const { reel } = this;
    const checksum = (position === tape.size ? tape.checksum : undefined) ?? reel.checksum(position);
    const bytes = reel.encode(items);
    this.journal.write({ number: this.nextWrite, checksum, bytes });
    try {
      reel.write(position, bytes);
    } catch (error) {
      // A full disk takes a part of the write first, and another connect may never come.
      if (error instanceof MediaError) ifPossible(() => this.recover());
      throw error;
    }
    this.state.writes = this.nextWrite;
    tape.position = reel.size;
    this.note(crc32(bytes, checksum));
  }

  close(): void {
    try {
      this.journal.close();
      this.reel.close();
    } finally {
      this.unlock?.();
    }
  }

  private get nextWrite(): number {
    return (this.state.writes ?? 0) + 1;
  }

  private reopen(): void {
    this.reel.close();
    this.reel = new Reel(this.place, this.tape);
  }

  /** Takes the handler's own change of the file for the reel's contents. */
  private note(checksum: number): void {
    this.tape.size = this.reel.size;
    this.tape.checksum = checksum;
    this.stamp = this.place.stat()?.stamp;
  }
}

/** Clears up after a run that died in a write. A write that is whole stays, since it does no harm. */
export function mendAtBoot(setup: Setup, state: HandlerState | undefined): void {
  const { folder, mounts, unit } = setup;
  const journal = new Journal(folder, unit.name);
  const tape = state?.reel;
  const mayWrite = tape?.path === undefined || mounts.some((mount) => mount.ring && mount.path === tape.path);
  ifPossible(() => {
    if (!tape || !mayWrite || !journal.read((state.writes ?? 0) + 1)) return;
    const file = new ReelFile(setup, state, tape);
    try {
      if (file.uncommittedWrite() === 'part') file.recover();
    } finally {
      file.close();
    }
  });
  // The new epoch numbers its writes from 1 again.
  journal.remove();
  removePartialCopy(folder, unit.name);
}
