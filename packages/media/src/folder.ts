// Files, as the media code sees them. Every call is synchronous: a device does one thing at a time, and its answer
// must follow its writes.

/** A file that cannot be used as asked. The message names the file, the place in it and the cause. */
export class MediaError extends Error {
  override readonly name = 'MediaError';
}

/** Another process has the file's lock. */
export class InUseError extends MediaError {}

/** The disk, a quota or a limit on file size is full. The same write may succeed later. */
export class NoRoomError extends MediaError {}

/** A file does not hold what was written to it. Trying again cannot help. */
export class DamageError extends MediaError {}

export function orOnMediaError<Result>(work: () => Result, instead: (error: MediaError) => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof MediaError) return instead(error);
    throw error;
  }
}

/** For work whose failure the next use of the file will report, or that must not stop what it is part of. */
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

/** Where a file or a folder is, or may be made. */
export interface FileRef {
  readonly label: string;
  /** The same for every name of one file. It changes when a missing file is made. */
  identity(): string;
  /** The size in bytes, or nothing if there is no such file. */
  size(): number | undefined;
  /** The size, and a stamp that changes when the file is written or replaced. Undefined if there is no such file. */
  stat(): { size: number; stamp: string } | undefined;
  /** Opening to write makes the file, and the folders above it, if they are missing. It never empties a file. */
  open(mode: 'read' | 'write'): OpenFile;
  /** The names in a folder, sorted; none if it is missing. */
  list(): string[];
  moveTo(place: FileRef): void;
  /** A kill may leave a part of the copy. */
  copyTo(place: FileRef): void;
  /** Removes a file, or a folder and all in it. Nothing happens if it is missing. */
  remove(): void;
  /** Claims to be the only writer, until the function returned is called or the process dies. */
  lock(): () => void;
  /** Whether this process has the lock. It goes with its folder, if someone removes that. */
  isLockedHere(): boolean;
}

/** The folder that a service keeps its media in. */
export interface Folder {
  /** A place inside. Each name is one plain step, so nothing that is passed can lead out. */
  place(...names: string[]): FileRef;
  /** A file that the user named on the command line. A name from a message never comes here. */
  outside(path: string): FileRef;
  /** Makes all writes so far survive a power cut, if the folder was opened for that. */
  sync(): void;
}

/** A user's file that stands on a unit, or in for a reel. */
export interface Mount {
  /** A unit's name or a reel's serial. */
  name: string;
  path: string;
  /** The reel has a write ring. */
  ring: boolean;
  sevenTrack: boolean;
  /** Drop what a line of the deck holds past column 80. */
  cut: boolean;
}

export function checkPlainName(name: string): void {
  if (!/^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$/.test(name)) {
    throw new MediaError(`${JSON.stringify(name)} cannot be the name of a file`);
  }
}
