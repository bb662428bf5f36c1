import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkPlainName, type FileRef, type Folder, MediaError, type OpenFile } from '../folder.ts';
import { isLockedHere, lockPath } from './lock.ts';
import { errorCode, withLabel } from './system-error.ts';

/** The paths of the files and folders that `sync` has yet to flush. */
type Unsynced = Set<string>;

class DiskFile implements OpenFile {
  readonly label: string;
  private readonly fd: number;
  private readonly unsynced: Unsynced;

  constructor(label: string, fd: number, unsynced: Unsynced) {
    this.label = label;
    this.fd = fd;
    this.unsynced = unsynced;
  }

  size(): number {
    return withLabel(this.label, () => fs.fstatSync(this.fd).size);
  }

  read(into: Uint8Array, offset: number): number {
    return withLabel(this.label, () => {
      let done = 0;
      while (done < into.length) {
        const count = fs.readSync(this.fd, into, done, into.length - done, offset + done);
        if (count === 0) break;
        done += count;
      }
      return done;
    });
  }

  write(bytes: Uint8Array, offset: number): void {
    this.unsynced.add(this.label);
    withLabel(this.label, () => {
      for (let done = 0; done < bytes.length; ) {
        done += fs.writeSync(this.fd, bytes, done, bytes.length - done, offset + done);
      }
    });
  }

  truncate(size: number): void {
    this.unsynced.add(this.label);
    withLabel(this.label, () => fs.ftruncateSync(this.fd, size));
  }

  close(): void {
    fs.closeSync(this.fd);
  }
}

class DiskRef implements FileRef {
  readonly label: string;
  private readonly unsynced: Unsynced;
  /** The label of each path that is locked through the same Folder. */
  private readonly locked: Map<string, string>;
  /** How many folders above the path `includeInSync` covers. */
  private readonly depth: number;

  constructor(path: string, unsynced: Unsynced, locked = new Map<string, string>(), depth = 1) {
    this.depth = depth;
    this.label = path;
    this.locked = locked;
    this.unsynced = unsynced;
  }

  identity(): string {
    return withLabel(this.label, () => identityOf(this.label));
  }

  size(): number | undefined {
    return withLabel(this.label, () => fs.statSync(this.label, { throwIfNoEntry: false })?.size);
  }

  stat(): { size: number; stamp: string } | undefined {
    const stats = withLabel(this.label, () => fs.statSync(this.label, { throwIfNoEntry: false }));
    return stats && { size: stats.size, stamp: `${stats.ino} ${stats.mtimeMs} ${stats.ctimeMs}` };
  }

  open(mode: 'read' | 'write'): OpenFile {
    return withLabel(this.label, () => {
      if (mode === 'write') this.makeParent();
      const flags = mode === 'write' ? fs.constants.O_RDWR | fs.constants.O_CREAT : fs.constants.O_RDONLY;
      return new DiskFile(this.label, fs.openSync(this.label, flags), this.unsynced);
    });
  }

  list(): string[] {
    return withLabel(this.label, () => {
      try {
        return fs.readdirSync(this.label).sort();
      } catch (error) {
        if (errorCode(error) === 'ENOENT') return [];
        throw error;
      }
    });
  }

  moveTo(place: FileRef): void {
    withLabel(this.label, () => {
      (place as DiskRef).makeParent();
      fs.renameSync(this.label, place.label);
      this.unsynced.add(dirname(this.label));
      if (this.unsynced.delete(this.label)) this.unsynced.add(place.label);
    });
  }

  copyTo(place: FileRef): void {
    withLabel(place.label, () => {
      (place as DiskRef).makeParent();
      fs.copyFileSync(this.label, place.label, fs.constants.COPYFILE_FICLONE);
      this.unsynced.add(place.label);
    });
  }

  remove(): void {
    withLabel(this.label, () => {
      this.requireOwnFolder();
      fs.rmSync(this.label, { recursive: true, force: true });
      this.unsynced.delete(this.label);
    });
  }

  includeInSync(): void {
    for (let level = 0, path = this.label; level <= this.depth; level++, path = dirname(path)) this.unsynced.add(path);
  }

  lock(): () => void {
    return withLabel(this.label, () => {
      this.makeParent();
      const path = this.realPath;
      const unlock = lockPath(path, this.label);
      this.locked.set(path, this.label);
      return () => {
        this.locked.delete(path);
        unlock();
      };
    });
  }

  isLockedHere(): boolean {
    return withLabel(this.label, () => isLockedHere(this.realPath));
  }

  /** Symbolic links are resolved, so that two paths to one file share one lock. */
  private get realPath(): string {
    return fs.existsSync(this.label) ? fs.realpathSync(this.label) : this.label;
  }

  /**
   * Throws if our locks are gone. Then someone has removed the folder, and a new one at the same path may belong to
   * another installation.
   */
  private requireOwnFolder(): void {
    const [first] = this.locked;
    if (!first) return;
    const [path, label] = first;
    if (isLockedHere(path)) return;
    throw new MediaError(`${this.label}: ${dirname(label)} was removed while in use; start the installation again`);
  }

  private makeParent(): void {
    this.requireOwnFolder();
    const parent = dirname(this.label);
    const firstMade = makeFolders(parent);
    this.unsynced.add(parent);
    if (firstMade) this.unsynced.add(dirname(firstMade));
  }
}

/**
 * Opens a folder on the disk. Writes survive the death of the process, and also a power cut once `sync` has been
 * called.
 */
export function diskFolder(root: string, { durable = false } = {}): Folder {
  const unsynced: Unsynced = new Set();
  const locked = new Map<string, string>();
  return {
    place(...names) {
      names.forEach(checkPlainName);
      return new DiskRef(join(root, ...names), unsynced, locked, names.length);
    },
    outside: (path) => new DiskRef(path, unsynced),
    isDurable: durable,
    sync() {
      for (const path of unsynced) {
        if (fs.existsSync(path)) withLabel(path, () => syncPath(path));
        unsynced.delete(path);
      }
    },
  };
}

/**
 * Creates a folder and its parents, and returns the topmost one that it created. Node's recursive `mkdir` is not used
 * because it reports a full or read-only disk as ENOENT, and never returns under /proc.
 */
export function makeFolders(path: string): string | undefined {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const first = dirname(path) === path ? undefined : makeFolders(dirname(path));
  try {
    fs.mkdirSync(path);
  } catch (error) {
    // Another service that is starting may have just created the same folder.
    if (errorCode(error) !== 'EEXIST' || !fs.statSync(path).isDirectory()) throw error;
  }
  return first ?? path;
}

function identityOf(path: string): string {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.dev}:${stats.ino}` : `${identityOf(dirname(path))}/${basename(path)}`;
}

function syncPath(path: string): void {
  const fd = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}
