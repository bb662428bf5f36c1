// A disk in memory that can lose its power. Each process opens its own Folder on it, and a `sync` flushes only what
// that Folder has changed or was told to include, as on a real disk.
//
//   const disk = powerCutDisk();
//   startSimulation(setup, { services, openFolder: disk.openFolder, reportError });
//   disk.cut(seed);
//
// At a cut, each unsynced write or truncation is lost, kept or torn, and each unsynced creation, rename or removal is
// lost or kept, whole. Flushing a file does not flush its name: that takes a flush of its folder.

import { posix } from 'node:path';
import { type FileRef, type Folder, memoryFolder, usingFile } from '@gecos/media';

const PAGE_BYTES = 16 * 1024;

/** A file's history: the changes that are on the disk, and those that are not yet. */
interface Inode {
  flushed: Contents;
  pending: Change[];
}

type Change = { offset: number; bytes: Uint8Array } | { size: number };

/** A change of names. It removes `from` and all under it, and puts `files` in place. */
interface NameChange {
  from?: string;
  files: [path: string, inode: Inode][];
  /** Flushing any of these folders makes the change last. */
  folders: string[];
  isFlushed?: boolean;
}

/** A sparse file, since a disc image is mostly holes. */
class Contents {
  size = 0;
  readonly pages = new Map<number, Uint8Array>();

  apply(change: Change): void {
    if ('size' in change) {
      for (const [start, page] of this.pages) page.fill(0, Math.max(0, change.size - start));
      this.size = change.size;
      return;
    }
    const { offset, bytes } = change;
    for (let at = offset; at < offset + bytes.length; at += PAGE_BYTES - (at % PAGE_BYTES)) {
      const start = at - (at % PAGE_BYTES);
      const page = this.pages.get(start) ?? new Uint8Array(PAGE_BYTES);
      page.set(bytes.subarray(at - offset, start + PAGE_BYTES - offset), at - start);
      this.pages.set(start, page);
      this.size = Math.max(this.size, offset + bytes.length);
    }
  }
}

/** Mulberry32. Returns numbers from 0 up to 1. */
function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const isUnder = (path: string, top: string): boolean => path === top || path.startsWith(`${top}/`);

function rename(names: Map<string, Inode>, { from, files }: NameChange): void {
  if (from !== undefined && !names.delete(from)) {
    for (const path of names.keys()) if (isUnder(path, from)) names.delete(path);
  }
  for (const [path, inode] of files) names.set(path, inode);
}

export interface PowerCutDisk {
  /** Returns a new process's Folder. */
  openFolder(): Folder;
  /**
   * Cuts the power and restores it. All locks are lost. A Folder that was opened before still works, but on a discarded
   * copy of the files, so the services that had them can be stopped afterwards and change nothing.
   */
  cut(seed: number): void;
}

export function powerCutDisk({ root = 'media', durable = false } = {}): PowerCutDisk {
  let system = new FileSystem(root);
  return {
    openFolder: () => system.openFolder(durable),
    cut(seed) {
      system = system.afterCut(seeded(seed));
    },
  };
}

/** The files from one power-on to the next cut. */
class FileSystem {
  private readonly root: string;
  /** What running processes see. */
  private readonly live: Folder;
  private readonly liveNames = new Map<string, Inode>();
  private readonly flushedNames = new Map<string, Inode>();
  private readonly nameChanges: NameChange[] = [];

  constructor(root: string) {
    this.root = root;
    this.live = memoryFolder(root);
  }

  openFolder(isDurable: boolean): Folder {
    const unsynced = new Set<Inode | string>();
    return {
      place: (...names) => this.watch(this.live.place(...names), unsynced),
      outside: (path) => this.watch(this.live.outside(path), unsynced),
      isDurable,
      sync: () => {
        for (const item of unsynced) this.flush(item);
        unsynced.clear();
      },
    };
  }

  afterCut(random: () => number): FileSystem {
    // Some cuts lose everything and some nothing, which independent choices alone would hardly ever give.
    const share = [0, 0.3, 0.7, 1][Math.floor(4 * random())];
    const names = new Map(this.flushedNames);
    const lasting: NameChange[] = [];
    const touched = new Set<string>();
    for (const change of this.nameChanges.toReversed()) {
      // A file system never reorders the changes to one name, so a change that lasts brings the earlier ones with it.
      const paths = [change.from ?? [], change.files.map(([path]) => path)].flat();
      if (!change.isFlushed && !paths.some((path) => touched.has(path)) && random() >= share) continue;
      lasting.push(change);
      for (const path of paths) touched.add(path).add(posix.dirname(path));
    }
    for (const change of lasting.reverse()) rename(names, change);

    const next = new FileSystem(this.root);
    const folder = next.openFolder(false);
    for (const [path, { flushed, pending }] of names) {
      usingFile(folder.outside(path), 'write', (file) => {
        for (const [start, page] of flushed.pages) file.write(page, start);
        file.truncate(flushed.size);
        for (const change of pending) {
          if (random() >= share) continue;
          const fraction = share < 1 && random() < 0.25 ? random() : 1;
          if ('size' in change) file.truncate(change.size);
          else file.write(change.bytes.subarray(0, Math.floor(fraction * change.bytes.length)), change.offset);
        }
      });
    }
    folder.sync();
    return next;
  }

  /** Flushes a file's contents, or the names in the folder at a path. */
  private flush(item: Inode | string): void {
    if (typeof item !== 'string') {
      for (const change of item.pending.splice(0)) item.flushed.apply(change);
      return;
    }
    const { nameChanges } = this;
    for (const change of nameChanges) change.isFlushed ||= change.folders.includes(item);
    while (nameChanges[0]?.isFlushed) rename(this.flushedNames, nameChanges.shift() as NameChange);
  }

  private changeNames(change: NameChange): void {
    rename(this.liveNames, change);
    this.nameChanges.push(change);
  }

  private watch(inner: FileRef, unsynced: Set<Inode | string>): FileRef {
    const path = posix.normalize(inner.label);
    const parent = posix.dirname(path);
    const open: FileRef['open'] = (mode) => {
      const file = inner.open(mode);
      if (mode === 'read') return file;
      const inode = this.liveNames.get(path) ?? { flushed: new Contents(), pending: [] };
      if (!this.liveNames.has(path)) this.changeNames({ files: [[path, inode]], folders: [parent] });
      unsynced.add(parent);
      const note = (change: Change): void => {
        inode.pending.push(change);
        unsynced.add(inode);
      };
      return {
        ...file,
        write(bytes, offset) {
          file.write(bytes, offset);
          note({ offset, bytes: Uint8Array.from(bytes) });
        },
        truncate(size) {
          file.truncate(size);
          note({ size });
        },
      };
    };
    return {
      label: inner.label,
      identity: () => inner.identity(),
      size: () => inner.size(),
      stat: () => inner.stat(),
      list: () => inner.list(),
      lock: () => inner.lock(),
      isLockedHere: () => inner.isLockedHere(),
      open,
      moveTo: (place) => {
        inner.moveTo(place);
        const to = posix.normalize(place.label);
        const moved = [...this.liveNames].filter(([name]) => isUnder(name, path));
        const files = moved.map(([name, inode]): [string, Inode] => [to + name.slice(path.length), inode]);
        const folders = [parent, posix.dirname(to)];
        this.changeNames({ from: path, files, folders });
        for (const folder of folders) unsynced.add(folder);
      },
      copyTo(place) {
        const bytes = new Uint8Array(inner.size() ?? 0);
        usingFile(inner, 'read', (file) => file.read(bytes, 0));
        usingFile(place, 'write', (file) => {
          file.truncate(0);
          file.write(bytes, 0);
        });
      },
      remove: () => {
        if (inner.size() !== undefined) this.changeNames({ from: path, files: [], folders: [parent] });
        inner.remove();
      },
      includeInSync: () => {
        unsynced.add(this.liveNames.get(path) ?? path);
        for (let at = path; at !== posix.dirname(at); at = posix.dirname(at)) unsynced.add(posix.dirname(at));
      },
    };
  }
}

export const textOf = (place: FileRef): string =>
  usingFile(place, 'read', (file) => {
    const bytes = new Uint8Array(file.size());
    file.read(bytes, 0);
    return new TextDecoder().decode(bytes);
  });

/** Returns the text of each file in a subfolder, by its name. */
export function textsIn(folder: Folder, ...path: string[]): Record<string, string> {
  return Object.fromEntries(
    folder
      .place(...path)
      .list()
      .map((name) => [name, textOf(folder.place(...path, name))]),
  );
}
