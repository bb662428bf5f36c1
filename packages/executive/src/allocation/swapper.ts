// .MSWAP, the swapper. When core is short, a program that waits only for terminals is written to a drum, or failing
// that a disc, together with its service area. When a terminal has something for it, it is read back into any free
// region.

import { LINK_WORDS } from '@gecos/ge600';
import { type Ios, isSwappable, type MassFile, noteSwappedIn, type Program } from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import type { Dispatcher } from '../dispatch/dispatcher.ts';
import type { Process } from '../dispatch/process.ts';
import type { RemarkLog } from '../machine/device-remarks.ts';
import type { Platform } from '../machine/platform.ts';
import type { AllocationScheduler } from '../resources/allocation-scheduler.ts';
import { moveImage } from '../resources/core-image.ts';
import type { CoreMemory, Region } from '../resources/memory.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { StorageSpace } from '../resources/storage-space.ts';

interface SwapImage {
  process: Process;
  file: MassFile;
  isMoving: boolean;
  isWanted: boolean;
}

interface SwapperDependencies {
  ios: Ios;
  platform: Platform;
  remarks: RemarkLog;
  memory: CoreMemory;
  space: StorageSpace;
  peripherals: Peripherals;
  scheduler: AllocationScheduler;
  dispatcher: Dispatcher;
}

export class Swapper {
  private readonly deps: SwapperDependencies;
  private readonly images = new Map<Program, SwapImage>();
  /** Programs whose swap-out failed on a unit that is still in service. The swapper does not try them again. */
  private readonly unswappable = new WeakSet<Program>();
  private isCoreWanted = false;

  constructor(deps: SwapperDependencies) {
    this.deps = deps;
  }

  enable(program: Program): void {
    const image = this.images.get(program);
    if (!image || image.isWanted) return;
    image.isWanted = true;
    this.deps.scheduler.requestPass();
  }

  *bringIn({ program }: Process): Task {
    this.enable(program);
    yield* program.dispatched.until(() => !program.isSwapped);
  }

  noteWaiting(program: Program): void {
    if (!this.isCoreWanted || program.essential || program.isSwapped) return;
    if (isSwappable(this.deps.ios, program)) this.deps.scheduler.requestPass();
  }

  /**
   * Starts to swap in the programs that have work. Returns true if one must wait for core; no job may then be given
   * any.
   */
  swapInWanted(): boolean {
    this.isCoreWanted = false;
    for (const image of this.images.values()) {
      if (!image.isWanted || image.isMoving) continue;
      const { length } = image.process.memory;
      const region = this.deps.memory.allocate(length);
      if (!region) {
        this.makeRoom(length);
        return true;
      }
      spawn(this.swapIn(image, region));
    }
    return false;
  }

  /** Starts to swap out one program, if that helps to make room for a slave area of this size. */
  makeRoom(slaveWords: number): void {
    const { ios, memory, dispatcher, space } = this.deps;
    this.isCoreWanted = true;
    if ([...this.images.values()].some((image) => image.isMoving)) return;
    const isIdle = ({ program, isEnding, isInMasterMode }: Process): boolean =>
      !program.essential && !program.isSwapped && !isEnding && !isInMasterMode && !this.unswappable.has(program);
    const idle = dispatcher.all().filter((process) => isIdle(process) && isSwappable(ios, process.program));
    const regions = idle.map(({ region }) => region);
    const process = idle.find((_process, at) => memory.wouldFit(slaveWords, regions.slice(0, at + 1)));
    if (!process) return;

    const wanted = {
      space: 'link',
      count: Math.ceil((process.region.end - process.region.start) / LINK_WORDS),
      random: true,
    } as const;
    const file = space.create({ ...wanted, on: 'drum' }) ?? space.create(wanted);
    if (file) spawn(this.swapOut({ process, file, isMoving: true, isWanted: false }));
  }

  private *swapOut(image: SwapImage): Task {
    const { process, file } = image;
    const { program, region } = process;
    program.isSwapped = true;
    this.images.set(program, image);
    this.deps.platform.trace?.('.MSWAP', 'out', undefined);
    const isWritten = yield* moveImage(this.deps.ios, file, region, 'write');
    image.isMoving = false;
    if (!isWritten && this.deps.peripherals.isInService(file.sct)) this.unswappable.add(program);
    if (isWritten && !image.isWanted) this.deps.memory.release(region);
    else this.finishSwap(image);
    this.deps.scheduler.requestPass();
  }

  private *swapIn(image: SwapImage, region: Region): Task {
    const { process, file } = image;
    image.isMoving = true;
    const isRead = yield* moveImage(this.deps.ios, file, region, 'read');
    process.moveTo(region);
    if (!isRead) {
      // Clear the region: the part that was not read still holds the previous program's data.
      this.deps.ios.core.clear(region.start, region.end - region.start);
      process.activity?.sysout.forgetBuffers();
      process.end({
        code: 'EP',
        detail: this.deps.remarks.explain(file, `it cannot be swapped back from ${file.sct.unit.name}`),
      });
    }
    this.finishSwap(image);
    this.deps.scheduler.requestPass();
  }

  private finishSwap({ process: { program }, file }: SwapImage): void {
    const { ios, space, dispatcher } = this.deps;
    this.images.delete(program);
    space.release(file);
    program.isSwapped = false;
    noteSwappedIn(ios, program);
    dispatcher.dispatch(program);
  }
}
