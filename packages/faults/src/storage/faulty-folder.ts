// A Folder around a service's real one. The process can be killed at any change to a file, and a write can be left
// half done.

import { type Folder, MediaError, type OpenFile, usingFile } from '@gecos/media';
import { FolderWrapper, fileWith, type Place } from './folder-wrapper.ts';

/** Decides at which change to a file the process is killed. */
export interface KillSwitch {
  readonly isDead: boolean;
  /**
   * Calls `change`, unless the process is dead or is killed at this step. If it is killed here, `tear` may be called
   * instead, to make only a fraction of the change, from 0 up to 1. `label` is the file's.
   */
  step(label: string, change: () => void, tear?: (fraction: number) => void): void;
}

export class FaultyFolder extends FolderWrapper {
  private readonly killSwitch: KillSwitch;
  /** For each open file and each lock, the function that releases it. */
  private readonly held = new Set<() => void>();

  constructor(inner: Folder, killSwitch: KillSwitch) {
    super(inner);
    this.killSwitch = killSwitch;
  }

  override sync(): void {
    if (!this.killSwitch.isDead) super.sync();
  }

  /** Closes every file and releases every lock, as the operating system does when a process dies. */
  releaseAll(): void {
    for (const release of this.held) release();
  }

  protected override open({ ref }: Place, mode: 'read' | 'write'): OpenFile {
    const { killSwitch } = this;
    let file!: OpenFile;
    const close = this.hold(ref.label, () => {
      file = ref.open(mode);
      return () => file.close();
    });
    return fileWith(file, {
      write: (bytes, offset) =>
        killSwitch.step(
          ref.label,
          () => file.write(bytes, offset),
          (fraction) => file.write(bytes.subarray(0, Math.floor(fraction * bytes.length)), offset),
        ),
      truncate: (size) => killSwitch.step(ref.label, () => file.truncate(size)),
      close,
    });
  }

  protected override move(from: Place, to: Place): void {
    this.killSwitch.step(from.ref.label, () => super.move(from, to));
  }

  protected override copy(from: Place, to: Place): void {
    this.killSwitch.step(
      to.ref.label,
      () => super.copy(from, to),
      (fraction) => {
        super.copy(from, to);
        usingFile(to.ref, 'write', (file) => file.truncate(Math.floor(fraction * file.size())));
      },
    );
  }

  protected override remove({ ref }: Place): void {
    this.killSwitch.step(ref.label, () => ref.remove());
  }

  protected override lock({ ref }: Place): () => void {
    return this.hold(ref.label, () => ref.lock());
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
}
