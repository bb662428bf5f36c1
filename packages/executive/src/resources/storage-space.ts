// Allocates LINKs and LLINKs on the discs and drums. A file is on a single unit, in any number of extents.

import { type DeviceSct, type FileExtent, type Ios, type MassFile, makeFile, storageOf } from '@gecos/ios';
import type { StoredFile } from '@gecos/journal';
import type { Task } from '@gecos/task';
import { type Platform, SYNC } from '../machine/platform.ts';
import type { Peripherals } from './peripherals.ts';

export interface SpaceSpec {
  space: 'link' | 'llink';
  count: number;
  random: boolean;
  /** A device type or a unit's name. If undefined, the file goes on any disc, or failing that on a drum. */
  on?: string;
}

/** The fraction of disc space that spooling leaves free for the files and SYSOUT of running jobs. */
const SHARE_FOR_JOBS = 1 / 4;

function extend(ranges: FileExtent[], next: number): void {
  const last = ranges.at(-1);
  if (last && last.first + last.count === next) last.count++;
  else ranges.push({ first: next, count: 1 });
}

/** The allocation map of one unit's LINKs, or of its LLINKs. */
class Pool {
  readonly capacity: number;
  free: number;
  /** Where the search for a new file's space starts. */
  searchStart = 0;
  private readonly taken: Uint8Array;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.free = capacity;
    this.taken = new Uint8Array(capacity);
  }

  /**
   * Allocates `count` free slots, which must exist, from `from` on and adds them to `extents`. Returns the slot after
   * the last.
   */
  allocate(count: number, from: number, extents: FileExtent[]): number {
    let at = from % this.capacity;
    for (let left = count; left > 0; at = (at + 1) % this.capacity) {
      if (this.taken[at]) continue;
      this.taken[at] = 1;
      left--;
      extend(extents, at);
    }
    this.free -= count;
    return at;
  }

  take({ first, count }: FileExtent): void {
    this.taken.fill(1, first, first + count);
    this.free -= count;
  }

  release({ first, count }: FileExtent): void {
    this.taken.fill(0, first, first + count);
    this.free += count;
  }
}

interface StorageSpaceDependencies {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  /** Returns true if the unit is out of service only because it does not answer, so that its I/O waits for it. */
  awaitsAnswer(unit: string): boolean;
}

export class StorageSpace {
  private readonly deps: StorageSpaceDependencies;
  private readonly pools = new Map<DeviceSct, Record<'link' | 'llink', Pool>>();

  constructor(deps: StorageSpaceDependencies) {
    this.deps = deps;
    for (const { sct } of this.deps.ios.units.values()) {
      const capacity = sct.storage?.geometry.capacity;
      if (capacity) this.pools.set(sct, { link: new Pool(capacity.link), llink: new Pool(capacity.llink) });
    }
  }

  /** The fraction of the discs' LINKs that is free. */
  get freeShare(): number {
    const pools = this.candidates({ space: 'link', on: 'disc' }).map(([, pool]) => pool);
    const sum = (field: 'free' | 'capacity'): number => pools.reduce((total, pool) => total + pool[field], 0);
    return sum('free') / Math.max(sum('capacity'), 1);
  }

  get hasRoomToSpool(): boolean {
    return this.freeShare > SHARE_FOR_JOBS;
  }

  get taken(): { unit: string; pool: string; taken: number }[] {
    return [...this.pools].flatMap(([{ unit }, pools]) =>
      Object.entries(pools).map(([pool, { capacity, free }]) => ({ unit: unit.name, pool, taken: capacity - free })),
    );
  }

  /** True if every disc has failed, and one is expected back. */
  get awaitsDisc(): boolean {
    return this.isAwaited({ space: 'link', count: 1, random: false, on: 'disc' });
  }

  /** Returns the size of the largest file of this kind that any unit could ever hold. */
  largest(wanted: SpaceSpec): number {
    return Math.max(0, ...this.candidates(wanted, true).map(([, pool]) => pool.capacity));
  }

  /** Returns true if the file would fit only on a unit that has failed and is expected back. */
  isAwaited(wanted: SpaceSpec): boolean {
    return (
      wanted.count <= this.largest(wanted) && this.candidates(wanted).every(([, it]) => it.capacity < wanted.count)
    );
  }

  /**
   * Creates a file on the emptiest unit, which spreads the seeks over the units. Returns undefined if none has room.
   */
  create(wanted: SpaceSpec): MassFile | undefined {
    const isDrum = (sct: DeviceSct): number => Number(sct.unit.description.type === 'drum');
    const isSilent = (sct: DeviceSct): number => Number(!this.deps.peripherals.isInService(sct));
    const [best] = this.candidates(wanted)
      .filter(([, pool]) => pool.free >= wanted.count)
      .sort(([a, poolA], [b, poolB]) => isSilent(a) - isSilent(b) || isDrum(a) - isDrum(b) || poolB.free - poolA.free);
    if (!best) return undefined;
    const [sct, pool] = best;
    const file = makeFile(sct, wanted.space, wanted.random);
    const end = pool.allocate(wanted.count, pool.searchStart, file.extents);
    pool.searchStart = end + Math.ceil(wanted.count * storageOf(sct).expansionReserve);
    return file;
  }

  /** Creates a linked file of the smallest size, for a system program that will grow it as it writes. */
  startOnDisc(space: SpaceSpec['space']): MassFile | undefined {
    return this.create({ space, count: 1, random: false, on: 'disc' });
  }

  grow(file: MassFile, count: number): boolean {
    const pool = this.poolOf(file);
    const last = file.extents.at(-1);
    if (!pool || !last || pool.free < count) return false;
    pool.allocate(count, last.first + last.count, file.extents);
    return true;
  }

  release(file: MassFile): void {
    for (const extent of file.extents.splice(0)) this.poolOf(file)?.release(extent);
  }

  /** Makes files survive a power cut, so that the job catalogue may name their links. Returns false if that fails. */
  *sync(files: readonly (MassFile | undefined)[]): Task<boolean> {
    const { platform } = this.deps;
    for (const unit of platform.keepsWork ? new Set(files.flatMap((file) => file?.sct.unit.name ?? [])) : []) {
      if ((yield* platform.act(unit, SYNC)).error !== undefined) return false;
    }
    return true;
  }

  /** Describes a linked file for the job catalogue. */
  store(file: MassFile): StoredFile {
    const writtenBlocks: FileExtent[] = [];
    for (const block of file.writtenBlocks) extend(writtenBlocks, block);
    const { sct, space, extents, written } = file;
    const { capacity } = this.poolOf(file) as Pool;
    return {
      unit: sct.unit.name,
      space: space as StoredFile['space'],
      capacity,
      extents: structuredClone(extents),
      written,
      writtenBlocks,
    };
  }

  /** Takes a stored file's space again. Returns undefined if the site no longer has its unit as it was. */
  adopt({ unit, space, capacity, extents, written, writtenBlocks }: StoredFile): MassFile | undefined {
    const sct = this.deps.ios.units.get(unit)?.sct;
    const pool = sct && this.pools.get(sct)?.[space];
    if (!sct || pool?.capacity !== capacity) return undefined;
    const file = makeFile(sct, space, false, structuredClone(extents));
    for (const extent of extents) pool.take(extent);
    for (const { first, count } of writtenBlocks)
      for (let at = first; at < first + count; at++) file.writtenBlocks.add(at);
    file.written = written;
    return file;
  }

  /** Where each pool's next search starts. A checkpoint keeps that, so that it does not change where files go. */
  get searchStarts(): number[] {
    return this.allPools.map((pool) => pool.searchStart);
  }

  set searchStarts(starts: number[]) {
    for (const [at, pool] of this.allPools.entries()) pool.searchStart = starts[at];
  }

  private get allPools(): Pool[] {
    return [...this.pools.values()].flatMap(Object.values);
  }

  private poolOf({ sct, space }: MassFile): Pool | undefined {
    return space === 'diagnostic' ? undefined : this.pools.get(sct)?.[space];
  }

  /**
   * Returns the pools that a file may use. A silent unit counts, as I/O waits for it. `withFailed` adds every awaited
   * unit.
   */
  private candidates({ space, on }: Pick<SpaceSpec, 'space' | 'on'>, withFailed = false): [DeviceSct, Pool][] {
    const { peripherals, awaitsAnswer } = this.deps;
    const matches = ({ unit }: DeviceSct): boolean => !on || on === unit.name || on === unit.description.type;
    const isUsable = (sct: DeviceSct): boolean =>
      peripherals.isInService(sct) || (withFailed ? peripherals.isAwaited(sct.unit.name) : awaitsAnswer(sct.unit.name));
    return [...this.pools].filter(([sct]) => matches(sct) && isUsable(sct)).map(([sct, pools]) => [sct, pools[space]]);
  }
}
