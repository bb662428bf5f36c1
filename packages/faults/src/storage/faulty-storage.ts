// A Folder around a service's real one, which makes `corrupt`, `disk-full` and `slow-disk` on the director's order. It is
// in the service's own process, so it works the same embedded, on a cluster and in a container.

import type { Cancel, Clock, ServiceContext } from '@gecos/bus';
import { type FileRef, type Folder, ifPossible, NoRoomError, type OpenFile, usingFile } from '@gecos/media';
import { chance, madeTopic, type StorageOrder, storageFaultTopic } from '@gecos/protocol';
import { FolderWrapper, fileWith, isDirectors, type Place, readRange } from './folder-wrapper.ts';

/** How much longer each write takes on a slow disk. */
const SLOW_WRITE_MS = 100;

/** The unit in which a disk gives a file room. */
const BLOCK_BYTES = 4096;

const BITS_FLIPPED = 3;

/** Bits are flipped in one of a file's last writes, since those are the likeliest to be read. */
const WRITES_KEPT = 8;

/** Only in these folders does every file have a checksum. */
const CHECKED = /^(devices|processor)\//;

interface CheckedFile {
  ref: FileRef;
  /** The offset and the length of each of the last writes, in turn. */
  ranges: number[];
  writes: number;
}

/** Keeps the whole process from doing anything for this long, as a write that blocks does. */
export type Stall = (ms: number) => void;

export class FaultyStorage extends FolderWrapper {
  readonly stop: Cancel;
  private readonly clock: Clock;
  private readonly stall: Stall;
  /** By path: the checked files that this process has opened to write. */
  private readonly checked = new Map<string, CheckedFile>();
  private lasting: { kind: StorageOrder['kind']; untilMs: number } | undefined;

  constructor(inner: Folder, { bus, clock }: Pick<ServiceContext, 'bus' | 'clock'>, service: string, stall: Stall) {
    super(inner);
    this.clock = clock;
    this.stall = stall;
    let last: { epoch: number; number: number; what?: string } | undefined;
    this.stop = bus.subscribe(storageFaultTopic, ({ epoch, number, target, kind, ms, seed }) => {
      if (target !== service) return;
      if (last?.epoch !== epoch || last.number !== number) {
        const what = kind === 'corrupt' ? ifPossible(() => this.corrupt(seed)) : undefined;
        if (kind !== 'corrupt') this.lasting = { kind, untilMs: clock.now() + ms };
        else if (what === undefined) return;
        last = { epoch, number, what };
      }
      bus.publish(madeTopic, last);
    });
  }

  protected override open(place: Place, mode: 'read' | 'write'): OpenFile {
    if (mode === 'read' || isDirectors(place)) return super.open(place, mode);
    const { ref, path = '' } = place;
    if (this.msLeft('disk-full') > 0 && ref.size() === undefined) throw noRoom(ref.label);
    const file = ref.open(mode);
    const checked = CHECKED.test(path) ? (this.checked.get(path) ?? { ref, ranges: [], writes: 0 }) : undefined;
    if (checked) this.checked.set(path, checked);
    return fileWith(file, {
      write: (bytes, offset) => {
        if (this.lasting) this.hinder(file, bytes, offset);
        file.write(bytes, offset);
        if (!checked) return;
        const slot = 2 * (checked.writes++ % WRITES_KEPT);
        checked.ranges[slot] = offset;
        checked.ranges[slot + 1] = bytes.length;
      },
    });
  }

  protected override move(from: Place, to: Place): void {
    super.move(from, to);
    this.checked.delete(from.path ?? '');
  }

  protected override copy(from: Place, to: Place): void {
    if (this.msLeft('disk-full') > 0) throw noRoom(to.ref.label);
    super.copy(from, to);
  }

  protected override remove(place: Place): void {
    super.remove(place);
    this.checked.delete(place.path ?? '');
  }

  private msLeft(kind: StorageOrder['kind']): number {
    if (this.lasting?.kind !== kind) return 0;
    const ms = this.lasting.untilMs - this.clock.now();
    if (ms <= 0) this.lasting = undefined;
    return ms;
  }

  /** On a full disk, a write gets as far as the room that its file already has. */
  private hinder(file: OpenFile, bytes: Uint8Array, offset: number): void {
    const slowMs = this.msLeft('slow-disk');
    if (slowMs > 0) this.stall(Math.min(slowMs, SLOW_WRITE_MS));
    if (this.msLeft('disk-full') <= 0) return;
    const fits = roomAt(file, offset, bytes.length);
    if (fits === bytes.length) return;
    file.write(bytes.subarray(0, fits), offset);
    throw noRoom(file.label);
  }

  /** Flips bits of one file, and returns its path. Returns undefined if there is no file to damage. */
  private corrupt(seed: number): string | undefined {
    let draws = 0;
    const below = (count: number): number => Math.floor(chance(seed, draws++, 0) * count);
    const files = [...this.checked].filter(([, { ref }]) => ref.size());
    // Most files are records, whose damage the next commit repairs unnoticed.
    const others = files.filter(([path]) => !path.includes('.record'));
    const choices = others.length > 0 && below(2) === 0 ? others : files;
    if (choices.length === 0) return undefined;
    const [path, { ref, ranges }] = choices[below(choices.length)];
    usingFile(ref, 'write', (file) => {
      const slot = 2 * below(ranges.length / 2);
      const [offset = 0, length = 0] = ranges.slice(slot);
      const [start, span] = length > 0 && offset + length <= file.size() ? [offset, length] : [0, file.size()];
      for (const at of new Set(Array.from({ length: BITS_FLIPPED }, () => start + below(span))))
        file.write(Uint8Array.of(readRange(file, at, 1)[0] ^ (1 << below(8))), at);
    });
    return path;
  }
}

const noRoom = (label: string): NoRoomError => new NoRoomError(`${label}: no space left on device (an injected fault)`);

/** Returns how much of a write needs no new room. Past a file's first block, a block of zeros counts as a hole. */
function roomAt(file: OpenFile, offset: number, length: number): number {
  const end = Math.min(offset + length, file.size());
  for (let at = offset - (offset % BLOCK_BYTES); at < end; at += BLOCK_BYTES)
    if (at > 0 && !readRange(file, at, BLOCK_BYTES).some(Boolean)) return Math.max(at - offset, 0);
  return Math.max(end - offset, 0);
}
