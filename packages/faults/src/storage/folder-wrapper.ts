import type { FileRef, Folder, OpenFile } from '@gecos/media';

/** A file of the inner Folder. `path` is from the top of that folder, and is undefined for a user's own file. */
export interface Place {
  ref: FileRef;
  path?: string;
}

/**
 * The director's files are in the processor's folder, but no fault strikes them. If they were lost, a fault would strike
 * again and again.
 */
export const isDirectors = ({ path = '' }: Place): boolean => /^processor\/(faults|strikes)\b/.test(path);

/** A Folder around another. A subclass overrides the operations that it intercepts. */
export class FolderWrapper implements Folder {
  protected readonly inner: Folder;
  private readonly places = new WeakMap<FileRef, Place>();

  constructor(inner: Folder) {
    this.inner = inner;
  }

  get isDurable(): boolean {
    return this.inner.isDurable;
  }

  get hostBoot(): string | undefined {
    return this.inner.hostBoot;
  }

  place(...names: string[]): FileRef {
    return this.wrap({ ref: this.inner.place(...names), path: names.join('/') });
  }

  outside(path: string): FileRef {
    return this.wrap({ ref: this.inner.outside(path) });
  }

  sync(): void {
    this.inner.sync();
  }

  protected open({ ref }: Place, mode: 'read' | 'write'): OpenFile {
    return ref.open(mode);
  }

  protected move(from: Place, to: Place): void {
    from.ref.moveTo(to.ref);
  }

  protected copy(from: Place, to: Place): void {
    from.ref.copyTo(to.ref);
  }

  protected remove({ ref }: Place): void {
    ref.remove();
  }

  protected includeInSync({ ref }: Place): void {
    ref.includeInSync();
  }

  protected lock({ ref }: Place): () => void {
    return ref.lock();
  }

  private wrap(place: Place): FileRef {
    const { ref } = place;
    const wrapped: FileRef = {
      label: ref.label,
      identity: () => ref.identity(),
      size: () => ref.size(),
      stat: () => ref.stat(),
      list: () => ref.list(),
      open: (mode) => this.open(place, mode),
      moveTo: (to) => this.move(place, this.places.get(to) ?? { ref: to }),
      copyTo: (to) => this.copy(place, this.places.get(to) ?? { ref: to }),
      remove: () => this.remove(place),
      includeInSync: () => this.includeInSync(place),
      lock: () => this.lock(place),
      isLockedHere: () => ref.isLockedHere(),
    };
    this.places.set(wrapped, place);
    return wrapped;
  }
}

/** Returns an open file with some of its operations replaced. */
export function fileWith(file: OpenFile, changes: Partial<OpenFile>): OpenFile {
  return {
    label: file.label,
    size: () => file.size(),
    read: (into, offset) => file.read(into, offset),
    write: (bytes, offset) => file.write(bytes, offset),
    truncate: (size) => file.truncate(size),
    close: () => file.close(),
    ...changes,
  };
}

export function readRange(file: OpenFile, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(Math.max(length, 0));
  return bytes.subarray(0, file.read(bytes, offset));
}
