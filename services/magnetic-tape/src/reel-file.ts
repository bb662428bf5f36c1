// The file of a mounted reel, and its reel lock. The file is never read, written or removed unless it matches what the
// handler last committed. The one exception is a difference that the journal shows to be the handler's own write.

import { crc32, equalBytes, type FileRef, ifPossible, MediaError, Reel, type TapeItem, usingFile } from '@gecos/media';
import type { UnitSetup } from '@gecos/peripheral';
import { Journal } from './journal.ts';
import { LIBRARY, type ReelChoice, reelFileRef } from './library.ts';
import { backUpImage, backupName, removePartialCopy } from './reel-backup.ts';
import type { HandlerState, MountedReel } from './state.ts';

type Setup = UnitSetup<'magnetic-tape'>;

type Contents = ReelChoice & Pick<MountedReel, 'format' | 'size' | 'checksum' | 'earlier'>;

/**
 * Reads a whole file before it is mounted, for its format, size and checksum. Throws a MediaError if it cannot be
 * mounted as chosen.
 */
export function inspectReel(setup: Setup, choice: ReelChoice): Contents {
  const place = reelFileRef(setup, choice);
  const isInLibrary = choice.path === undefined;
  if (!isInLibrary && !choice.ring && !place.stat()) throw new MediaError(`${place.label}: no such file or directory`);
  const reel = new Reel(place, choice);
  try {
    const { format, sevenTrack, size } = reel;
    const ring = choice.ring && format === 'simh';
    const dataEnd = ring ? reel.surveyForWriting() : 0;
    const earlier = isInLibrary && dataEnd > 0 ? { name: backupName(setup.folder, place), dataEnd } : undefined;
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
  /** The file's `stat` stamp when it last matched the size and checksum in `tape`. */
  private stamp: string | undefined;

  /** A reel without a write ring is not locked: it may have many readers, and its folder may be read-only. */
  constructor(setup: Setup, state: HandlerState, tape: MountedReel) {
    this.setup = setup;
    this.state = state;
    this.tape = tape;
    this.place = reelFileRef(setup, tape);
    this.journal = new Journal(setup.folder, setup.unit.name);
    this.reel = new Reel(this.place, tape);
    this.unlock = tape.ring ? this.place.lock() : undefined;
  }

  get changedCause(): string {
    return `${this.place.label}: it was changed while it was mounted`;
  }

  /**
   * A hint for the user if the tape is blank because its file is missing, which may be a mistake. Otherwise undefined.
   */
  get blankCause(): string | undefined {
    const { name, path, isFresh, size } = this.tape;
    if (isFresh || size > 0 || this.place.stat()) return undefined;
    if (path !== undefined) return `reel ${name} is blank: ${this.place.label}: no such file; check its --mount`;
    const advice = `check the serial, or give its file as --mount ${name}=FILE`;
    return `reel ${name} is not in the library (${this.setup.folder.place(LIBRARY).label}); ${advice}`;
  }

  /**
   * Returns true if the file has the committed size and checksum. The file is read only if its `stat` stamp has
   * changed.
   */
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
   * Undoes an uncommitted write, and returns true if the file now matches `tape`. If that write was in mid-tape, the
   * data after it stays lost, but redoing the write produces the same tape as if there had been no kill.
   */
  recover(): boolean {
    if (this.isAsCommitted()) return true;
    if (!this.uncommittedWrite()) return false;
    const { reel, tape } = this;
    reel.endAt(tape.position);
    this.recordOwnChange(reel.checksum(tape.position));
    return true;
  }

  /**
   * Returns how much of the journalled write is in the file. Returns undefined unless the file holds exactly the
   * committed tape up to the head, followed by some or all of that write.
   */
  uncommittedWrite(): 'part' | 'whole' | undefined {
    const { position, ring } = this.tape;
    const { size } = this.reel;
    const entry = ring ? this.journal.read(this.nextWrite) : undefined;
    if (!entry || size < position || size > position + entry.bytes.length) return undefined;
    const written = entry.bytes.subarray(0, size - position);
    if (this.reel.checksum(position) !== entry.checksum || !holdsAt(this.place, position, written)) return undefined;
    return written.length < entry.bytes.length ? 'part' : 'whole';
  }

  /** Writes items at the head, ends the tape after them, and moves the head there. */
  write(items: readonly TapeItem[]): void {
    const { setup, tape } = this;
    const { position, earlier } = tape;
    if (items.length === 0 && position === tape.size) return;
    if (earlier && position < earlier.dataEnd) {
      backUpImage(setup.folder, setup.unit.name, this.place, earlier.name);
      tape.earlier = undefined;
      // Check again: someone may have replaced the file while a large reel was being copied.
      if (!this.isAsCommitted()) throw new MediaError(this.changedCause);
    }
    const { reel } = this;
    const checksum = (position === tape.size ? tape.checksum : undefined) ?? reel.checksum(position);
    const bytes = reel.encode(items);
    this.journal.write({ number: this.nextWrite, checksum, bytes });
    try {
      reel.write(position, bytes);
    } catch (error) {
      // A full disk leaves a partial write. Undo it now, since there may be no later connect to do so.
      if (error instanceof MediaError) ifPossible(() => this.recover());
      throw error;
    }
    this.state.writes = this.nextWrite;
    tape.position = reel.size;
    this.recordOwnChange(crc32(bytes, checksum));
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

  /** Updates the expected size, checksum and stamp after the handler itself has changed the file. */
  private recordOwnChange(checksum: number): void {
    this.tape.size = this.reel.size;
    this.tape.checksum = checksum;
    this.stamp = this.place.stat()?.stamp;
  }
}

function holdsAt(place: FileRef, position: number, bytes: Uint8Array): boolean {
  if (bytes.length === 0) return true;
  const found = new Uint8Array(bytes.length);
  return usingFile(place, 'read', (file) => file.read(found, position)) === bytes.length && equalBytes(found, bytes);
}

/** Removes the partial write of a run that was killed while writing. A complete write is harmless, and is kept. */
export function repairAtBoot(setup: Setup, state: HandlerState | undefined): void {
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
