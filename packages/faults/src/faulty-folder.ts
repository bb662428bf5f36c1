// A Folder around a service's real one. The process can be killed at any change to a file, and a write can be left
// half done.

import { type FileRef, type Folder, MediaError, type OpenFile } from '@gecos/media';

/** Decides at which change to a file the process is killed. */
export interface KillSwitch {
  readonly isDead: boolean;
  /**
   * Calls `change`, unless the process is dead or is killed at this step. If it is killed here, `tear` may be called
   * instead, to make only a fraction of the change, from 0 up to 1. `label` is the file's.
   */
  step(label: string, change: () => void, tear?: (fraction: number) => void): void;
}

export class FaultyFolder implements Folder {
  private readonly inner: Folder;
  private readonly killSwitch: KillSwitch;
  /** For each open file and each lock, the function that releases it. */
  private readonly held = new Set<() => void>();
  private readonly innerPlaces = new WeakMap<FileRef, FileRef>();

  constructor(inner: Folder, killSwitch: KillSwitch) {
    this.inner = inner;
    this.killSwitch = killSwitch;
  }

  place(...names: string[]): FileRef {
    return this.wrapPlace(this.inner.place(...names));
  }

  outside(path: string): FileRef {
    return this.wrapPlace(this.inner.outside(path));
  }

  get isDurable(): boolean {
    return this.inner.isDurable;
  }

  sync(): void {
    this.inner.sync();
  }

  /** Closes every file and releases every lock, as the operating system does when a process dies. */
  releaseAll(): void {
    for (const release of this.held) release();
  }

  private hold(label: string, acquire: () => () => void): () => void {
    if (this.killSwitch.isDead) throw new MediaError(`${label}: the process has been killed`);
    const close = acquire();
    const release = (): void => {
      if (this.held.delete(release)) close();
    };
    this.held.add(release);
    return release;
  }

  private wrapPlace(inner: FileRef): FileRef {
    const { killSwitch } = this;
    const place: FileRef = {
      label: inner.label,
      identity: () => inner.identity(),
      size: () => inner.size(),
      stat: () => inner.stat(),
      list: () => inner.list(),
      open: (mode) => this.openFile(inner, mode),
      moveTo: (to) => killSwitch.step(inner.label, () => inner.moveTo(this.innerPlaces.get(to) ?? to)),
      copyTo: (to) => this.copy(inner, this.innerPlaces.get(to) ?? to),
      remove: () => killSwitch.step(inner.label, () => inner.remove()),
      includeInSync: () => inner.includeInSync(),
      lock: () => this.hold(inner.label, () => inner.lock()),
      isLockedHere: () => inner.isLockedHere(),
    };
    this.innerPlaces.set(place, inner);
    return place;
  }

  private copy(from: FileRef, to: FileRef): void {
    this.killSwitch.step(
      to.label,
      () => from.copyTo(to),
      (fraction) => {
        from.copyTo(to);
        const file = to.open('write');
        file.truncate(Math.floor(fraction * file.size()));
        file.close();
      },
    );
  }

  private openFile(place: FileRef, mode: 'read' | 'write'): OpenFile {
    const { killSwitch } = this;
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
        killSwitch.step(
          place.label,
          () => file.write(bytes, offset),
          (fraction) => file.write(bytes.subarray(0, Math.floor(fraction * bytes.length)), offset),
        ),
      truncate: (size) => killSwitch.step(place.label, () => file.truncate(size)),
      close,
    };
  }
}
