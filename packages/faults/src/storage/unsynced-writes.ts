// The model of a power cut. It remembers how to undo each change to a file that has not been synced. A `sync` flushes
// only what its own Folder has changed or was told to include, as on a real disk.
//
// At a cut, each unsynced write or truncation is lost, kept or torn, and each unsynced creation, rename or removal is
// lost or kept, whole. Flushing a file does not flush its name: that takes a flush of its folder.

import { type FileRef, type Folder, ifPossible, type OpenFile, usingFile } from '@gecos/media';
import { chance } from '@gecos/protocol';
import { FolderWrapper, fileWith, isDirectors, type Place, readRange } from './folder-wrapper.ts';

/** A host writes old changes back by itself. The model does so past these limits, which bound its memory. */
const MAX_CHANGES = 1000;
const MAX_BYTES = 4 * 1024 * 1024;

/** A write of `bytes` at `offset`, or without them a truncation to `offset`. */
interface Change {
  offset: number;
  bytes?: Uint8Array;
  /** What the file had from `offset` on, as far as the change reached, and its size. */
  replaced: Uint8Array;
  sizeBefore: number;
}

/** A file's unsynced changes, oldest first. They follow the file through a rename. */
interface Inode {
  changes: Change[];
  bytes: number;
}

interface NameChange {
  paths: string[];
  /** Flushing the folder of any of its paths makes the change last. */
  isFlushed?: boolean;
  undo(folder: Folder): void;
}

const parentOf = (path: string): string => path.slice(0, Math.max(path.search(/[/\\][^/\\]*$/), 0));
const isUnder = (path: string, top: string): boolean =>
  path.startsWith(top) && /^([/\\]|$)/.test(path.slice(top.length));

/** What one host has written and not synced. It outlasts the host's processes. */
export class UnsyncedWrites {
  /** The seeds of the cuts so far. */
  private cuts = '';
  private readonly inodes = new Map<string, Inode>();
  private nameChanges: NameChange[] = [];

  /** Returns the Folder for a new process. Its `hostBoot` changes with each cut. */
  watch(inner: Folder): Folder {
    return new WatchedFolder(inner, this, `${inner.hostBoot ?? 'unknown'}${this.cuts}`);
  }

  /** Leaves the files of `folder` as a power cut may. No process may have them open. */
  cut(folder: Folder, seed: number): void {
    let draws = 0;
    const random = (): number => chance(seed, draws++, 0);
    // Some cuts lose everything and some nothing, which independent choices alone would hardly ever give.
    const share = [0, 0.3, 0.7, 1][Math.floor(4 * random())];
    const lasting = new Set<string>();
    for (const { paths, isFlushed, undo } of this.nameChanges.splice(0).reverse()) {
      // A file system never reorders the changes to one name, so a change that lasts brings the earlier ones with it.
      if (!isFlushed && !paths.some((path) => lasting.has(path)) && random() >= share) undo(folder);
      else for (const path of paths) lasting.add(path).add(parentOf(path));
    }
    for (const [path, { changes }] of this.inodes) {
      const place = folder.outside(path);
      if (changes.length === 0 || place.size() === undefined) continue;
      usingFile(place, 'write', (file) => {
        for (const { offset, replaced, sizeBefore } of changes.toReversed()) {
          file.write(replaced, offset);
          if (file.size() !== sizeBefore) file.truncate(sizeBefore);
        }
        for (const { offset, bytes } of changes) {
          if (random() >= share) continue;
          const fraction = share < 1 && random() < 0.25 ? random() : 1;
          if (bytes) file.write(bytes.subarray(0, Math.floor(fraction * bytes.length)), offset);
          else file.truncate(offset);
        }
      });
    }
    this.inodes.clear();
    this.cuts += ` ${seed}`;
  }

  inodeAt(path: string): Inode {
    const inode = this.inodes.get(path) ?? { changes: [], bytes: 0 };
    this.inodes.set(path, inode);
    return inode;
  }

  /** Flushes a file's contents, or the names in the folder at a path. */
  flush(item: Inode | string): void {
    if (typeof item !== 'string') return void Object.assign(item, { changes: [], bytes: 0 });
    for (const change of this.nameChanges) change.isFlushed ||= change.paths.some((path) => parentOf(path) === item);
    while (this.nameChanges[0]?.isFlushed) this.nameChanges.shift();
  }

  noteCreation(path: string): void {
    const undo = (folder: Folder): void => {
      folder.outside(path).remove();
      this.inodes.delete(path);
    };
    this.noteName({ paths: [path], undo });
  }

  /** Calls `move`, and notes how to undo it. */
  noteMove(from: FileRef, to: FileRef, folder: Folder, move: () => void): void {
    const [source, target] = [from.label, to.label];
    const restore = this.saveAll(to, folder);
    move();
    this.rename(target, undefined);
    this.rename(source, target);
    const undo = (after: Folder): void => {
      if (after.outside(target).size() !== undefined) after.outside(target).moveTo(after.outside(source));
      this.rename(target, source);
      restore?.(after);
    };
    this.noteName({ paths: [source, target], undo, isFlushed: !restore });
  }

  remove(place: FileRef, folder: Folder): void {
    if (place.size() === undefined) return;
    const restore = this.saveAll(place, folder);
    place.remove();
    this.rename(place.label, undefined);
    this.noteName({ paths: [place.label], undo: (after) => restore?.(after), isFlushed: !restore });
  }

  private noteName(change: NameChange): void {
    if (this.nameChanges.push(change) > MAX_CHANGES) this.nameChanges.shift();
  }

  /** Moves or forgets the inodes at and under a path. */
  private rename(from: string, to: string | undefined): void {
    for (const [path, inode] of [...this.inodes].filter(([path]) => isUnder(path, from))) {
      this.inodes.delete(path);
      if (to !== undefined) this.inodes.set(to + path.slice(from.length), inode);
    }
  }

  /** Returns a function that puts back a file, or a folder of files. Returns undefined if that is too much to keep. */
  private saveAll(place: FileRef, folder: Folder): ((after: Folder) => void) | undefined {
    const files = filesAt(place, folder);
    if (files.reduce((sum, file) => sum + (file.size() ?? 0), 0) > MAX_BYTES) return undefined;
    const saved = files.map((file) => ({
      path: file.label,
      inode: this.inodeAt(file.label),
      bytes: usingFile(file, 'read', (it) => readRange(it, 0, it.size())),
    }));
    return (after) => {
      for (const { path, inode, bytes } of saved) {
        usingFile(after.outside(path), 'write', (file) => file.write(bytes, 0));
        this.inodes.set(path, inode);
      }
    };
  }
}

function filesAt(place: FileRef, folder: Folder): FileRef[] {
  if (place.size() === undefined) return [];
  // Only a folder can be listed.
  const names = ifPossible(() => place.list());
  return names?.flatMap((name) => filesAt(folder.outside(`${place.label}/${name}`), folder)) ?? [place];
}

class WatchedFolder extends FolderWrapper {
  private readonly writes: UnsyncedWrites;
  private readonly boot: string;
  /** The files, and the paths of the folders, that the next `sync` flushes. */
  private readonly unsynced = new Set<Inode | string>();

  constructor(inner: Folder, writes: UnsyncedWrites, boot: string) {
    super(inner);
    this.writes = writes;
    this.boot = boot;
  }

  override get hostBoot(): string {
    return this.boot;
  }

  override sync(): void {
    super.sync();
    for (const item of this.unsynced) this.writes.flush(item);
    this.unsynced.clear();
  }

  protected override open(place: Place, mode: 'read' | 'write'): OpenFile {
    if (mode === 'read' || isDirectors(place)) return super.open(place, mode);
    const { ref } = place;
    const isNew = ref.size() === undefined;
    const file = ref.open(mode);
    if (isNew) this.writes.noteCreation(ref.label);
    this.unsynced.add(parentOf(ref.label));
    const inode = this.writes.inodeAt(ref.label);
    return fileWith(file, {
      write: (bytes, offset) => this.change(inode, file, offset, Uint8Array.from(bytes)),
      truncate: (size) => this.change(inode, file, size),
    });
  }

  protected override move(from: Place, to: Place): void {
    this.writes.noteMove(from.ref, to.ref, this.inner, () => super.move(from, to));
    this.unsynced.add(parentOf(from.ref.label)).add(parentOf(to.ref.label));
  }

  protected override copy(from: Place, to: Place): void {
    if ((from.ref.size() ?? 0) > MAX_BYTES) return void super.copy(from, to);
    const bytes = usingFile(from.ref, 'read', (file) => readRange(file, 0, file.size()));
    const file = this.open(to, 'write');
    try {
      file.truncate(0);
      file.write(bytes, 0);
    } finally {
      file.close();
    }
  }

  protected override remove({ ref }: Place): void {
    this.writes.remove(ref, this.inner);
  }

  protected override includeInSync(place: Place): void {
    super.includeInSync(place);
    const path = place.ref.label;
    this.unsynced.add(this.writes.inodeAt(path));
    for (let at = path; at !== ''; at = parentOf(at)) this.unsynced.add(at);
  }

  private change(inode: Inode, file: OpenFile, offset: number, bytes?: Uint8Array): void {
    const sizeBefore = file.size();
    const length = Math.min(bytes?.length ?? sizeBefore, sizeBefore - offset);
    const replaced = length > MAX_BYTES ? undefined : readRange(file, offset, length);
    if (bytes) file.write(bytes, offset);
    else file.truncate(offset);
    if (!replaced || inode.changes.length >= MAX_CHANGES || inode.bytes > MAX_BYTES) this.writes.flush(inode);
    if (!replaced) return;
    inode.changes.push({ offset, bytes, replaced, sizeBefore });
    inode.bytes += replaced.length + (bytes?.length ?? 0);
    this.unsynced.add(inode);
  }
}
