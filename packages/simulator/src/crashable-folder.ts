// A service's folder as a simulated process has it. Every change to a file is a moment at which the process may die,
// and a write may be left half done.

import { type Folder, MediaError, type OpenFile, type Place } from '@gecos/media';

export interface Fate {
  readonly isDead: boolean;
  /** Makes a change unless the process is dead. If it dies here, `tear` may make a share of it, from 0 up to 1. */
  step(change: () => void, tear?: (share: number) => void): void;
}

export class MortalFolder implements Folder {
  private readonly inner: Folder;
  private readonly fate: Fate;
  /** Each closes a file or gives up a lock. */
  private readonly held = new Set<() => void>();
  private readonly innerPlaces = new WeakMap<Place, Place>();

  constructor(inner: Folder, fate: Fate) {
    this.inner = inner;
    this.fate = fate;
  }

  place(...names: string[]): Place {
    return this.mortalPlace(this.inner.place(...names));
  }

  outside(path: string): Place {
    return this.mortalPlace(this.inner.outside(path));
  }

  sync(): void {
    this.inner.sync();
  }

  /** What the system does for a process that has died. */
  releaseAll(): void {
    for (const release of this.held) release();
  }

  private hold(label: string, take: () => () => void): () => void {
    if (this.fate.isDead) throw new MediaError(`${label}: the process has been killed`);
    const giveUp = take();
    const release = (): void => {
      if (this.held.delete(release)) giveUp();
    };
    this.held.add(release);
    return release;
  }

  private mortalPlace(inner: Place): Place {
    const { fate } = this;
    const place: Place = {
      label: inner.label,
      identity: () => inner.identity(),
      size: () => inner.size(),
      stat: () => inner.stat(),
      list: () => inner.list(),
      open: (mode) => this.mortalFile(inner, mode),
      moveTo: (to) => fate.step(() => inner.moveTo(this.innerPlaces.get(to) ?? to)),
      copyTo: (to) => this.copy(inner, this.innerPlaces.get(to) ?? to),
      remove: () => fate.step(() => inner.remove()),
      lock: () => this.hold(inner.label, () => inner.lock()),
      isLockedHere: () => inner.isLockedHere(),
    };
    this.innerPlaces.set(place, inner);
    return place;
  }

  private copy(from: Place, to: Place): void {
    this.fate.step(
      () => from.copyTo(to),
      (share) => {
        from.copyTo(to);
        const file = to.open('write');
        file.truncate(Math.floor(share * file.size()));
        file.close();
      },
    );
  }

  private mortalFile(place: Place, mode: 'read' | 'write'): OpenFile {
    const { fate } = this;
    let file: OpenFile;
    const close = this.hold(place.label, () => {
      file = place.open(mode);
      return () => file.close();
    });
    return {
      label: place.label,
      size: () => file.size(),
      read: (into, offset) => file.read(into, offset),
      write: (bytes, offset) =>
        fate.step(
          () => file.write(bytes, offset),
          (share) => file.write(bytes.subarray(0, Math.floor(share * bytes.length)), offset),
        ),
      truncate: (size) => fate.step(() => file.truncate(size)),
      close,
    };
  }
}
