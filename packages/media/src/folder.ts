// The interface through which all media code uses files. Every call is synchronous: a device does one thing at a time,
// and must not answer before its writes are done.

/** A file that cannot be used as asked. The message names the file, the place in it and the cause. */
export class MediaError extends Error {
  override readonly name = 'MediaError';
}

/** Another process holds the file's lock. */
export class InUseError extends MediaError {}

/** The disk, a quota or a limit on file size is full. The same write may succeed later. */
export class NoRoomError extends MediaError {}

/** A file does not hold what was written to it. Trying again cannot help. */
export class DamageError extends MediaError {}

export function orOnMediaError<Result>(work: () => Result, fallback: (error: MediaError) => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof MediaError) return fallback(error);
    throw error;
  }
}

/**
 * Runs `work`, and returns undefined if it throws a MediaError. Use it where the next use of the file will report the
 * failure, or where the failure must not stop the caller.
 */
export function ifPossible<Result>(work: () => Result): Result | undefined {
  return orOnMediaError<Result | undefined>(work, () => undefined);
}

export interface OpenFile {
  /** The file's name in messages. */
  readonly label: string;
  size(): number;
  /** Fills `into`, or as much of it as the file has. Returns the number of bytes read. */
  read(into: Uint8Array, offset: number): number;
  write(bytes: Uint8Array, offset: number): void;
  truncate(size: number): void;
  close(): void;
}

export type ReadableFile = Omit<OpenFile, 'write' | 'truncate'>;

/** A reference to a file or a folder, which need not exist yet. */
export interface FileRef {
  readonly label: string;
  /** Returns a key that is the same for every path to one file. It changes when a missing file is created. */
  identity(): string;
  /** Returns the size in bytes, or undefined if there is no such file. */
  size(): number | undefined;
  /** Returns the size, and a stamp that changes when the file is written or replaced; or undefined if it is missing. */
  stat(): { size: number; stamp: string } | undefined;
  /** Opening to write creates the file and its parent folders if they are missing. It never truncates the file. */
  open(mode: 'read' | 'write'): OpenFile;
  /** Returns the sorted names in a folder, or an empty list if the folder is missing. */
  list(): string[];
  moveTo(place: FileRef): void;
  /** Copies a file. The copy is not atomic: a kill may leave a part of it. */
  copyTo(place: FileRef): void;
  /** Removes a file, or a folder and all in it. Nothing happens if it is missing. */
  remove(): void;
  /**
   * Makes the next `sync` of its Folder flush this file or folder, and the folders that lead to it, even if the changes
   * were made by another process.
   */
  includeInSync(): void;
  /** Takes the file's write lock, and returns a function that releases it. A process that dies loses its locks. */
  lock(): () => void;
  /** Returns whether this process holds the lock. A lock is lost if someone removes the file's folder. */
  isLockedHere(): boolean;
}

/** The folder that a service keeps its media in. */
export interface Folder {
  /** Refers to a path inside the folder. Each name must be one plain path segment, so the path cannot lead outside. */
  place(...names: string[]): FileRef;
  /** Refers to a file that the user named on the command line. Never pass it a name that came in a message. */
  outside(path: string): FileRef;
  /** True under `--fsync`: a service is then to call `sync` at every commit. */
  readonly isDurable: boolean;
  /** Identifies this boot of the host, where that can be known. Writes that were not synced may not outlast it. */
  readonly hostBoot?: string;
  /** Flushes all writes made so far through this Folder to the disk, so that they survive a power cut. */
  sync(): void;
}

/** A user's file that is given with `--mount`, as a unit's medium or as a reel. */
export interface Mount {
  /** A unit's name or a reel's serial. */
  name: string;
  path: string;
  /** The reel has a write ring. */
  ring: boolean;
  sevenTrack: boolean;
  /** If true, whatever a line of the deck holds past column 80 is dropped. */
  cut: boolean;
}

export function checkPlainName(name: string): void {
  if (!/^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$/.test(name)) {
    throw new MediaError(`${JSON.stringify(name)} cannot be the name of a file`);
  }
}
