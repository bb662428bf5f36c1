// .MSWAP. When core is wanted, a program that waits only for terminals is written out, service area and all, on a
// drum or else a disc. It is read back, to wherever there is room, when a terminal has something for it.

import { LINK_WORDS } from '@gecos/ge600';
import { isSwappable, type MassFile, noteSwappedIn, type Program } from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import type { Process } from '../dispatch/process.ts';
import { moveImage } from '../files/core-image.ts';
import type { System } from '../system.ts';
import type { Region } from './memory.ts';

interface Image {
  process: Process;
  file: MassFile;
  isMoving: boolean;
  isWanted: boolean;
}

export class Swapper {
  private readonly system: System;
  private readonly images = new Map<Program, Image>();
  /** Programs that could not be written out on a unit that stays in service, and so are not tried again. */
  private readonly stuck = new WeakSet<Program>();
  private isCoreWanted = false;

  constructor(system: System) {
    this.system = system;
  }

  enable(program: Program): void {
    const image = this.images.get(program);
    if (!image || image.isWanted) return;
    image.isWanted = true;
    this.system.allocator.enable();
  }

  *bringIn({ program }: Process): Task {
    this.enable(program);
    yield* program.dispatched.until(() => !program.isSwapped);
  }

  noteWaiting(program: Program): void {
    if (!this.isCoreWanted || program.essential || program.isSwapped) return;
    if (isSwappable(this.system.ios, program)) this.system.allocator.enable();
  }

  /** Starts to read back the programs that are wanted. True if one has to wait for core, which no job may then have. */
  serve(): boolean {
    this.isCoreWanted = false;
    for (const image of this.images.values()) {
      if (!image.isWanted || image.isMoving) continue;
      const { length } = image.process.memory;
      const region = this.system.memory.allocate(length);
      if (!region) {
        this.makeRoom(length);
        return true;
      }
      spawn(this.swapIn(image, region));
    }
    return false;
  }

  /** Starts to write out one program, if that is a step towards room for a slave area of this size. */
  makeRoom(slaveWords: number): void {
    const { ios, memory, dispatcher, space } = this.system;
    this.isCoreWanted = true;
    if ([...this.images.values()].some((image) => image.isMoving)) return;
    const isIdle = ({ program, isEnding, isInMaster }: Process): boolean =>
      !program.essential && !program.isSwapped && !isEnding && !isInMaster && !this.stuck.has(program);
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

  private *swapOut(image: Image): Task {
    const { process, file } = image;
    const { program, region } = process;
    program.isSwapped = true;
    this.images.set(program, image);
    this.system.room.trace?.('.MSWAP', 'out', undefined);
    const isWritten = yield* moveImage(this.system.ios, file, region, 'write');
    image.isMoving = false;
    if (!isWritten && this.system.peripherals.isInService(file.sct)) this.stuck.add(program);
    if (isWritten && !image.isWanted) this.system.memory.release(region);
    else this.arrive(image);
    this.system.allocator.enable();
  }

  private *swapIn(image: Image, region: Region): Task {
    const { process, file } = image;
    image.isMoving = true;
    const isRead = yield* moveImage(this.system.ios, file, region, 'read');
    process.moveTo(region);
    if (!isRead) {
      // What was not read is still the last owner's.
      this.system.ios.core.clear(region.start, region.end - region.start);
      process.activity?.sysout.forgetBuffers();
      process.end({
        code: 'EP',
        detail: this.system.remarks.explain(file, `it cannot be swapped back from ${file.sct.unit.name}`),
      });
    }
    this.arrive(image);
    this.system.allocator.enable();
  }

  private arrive({ process: { program }, file }: Image): void {
    const { ios, space, dispatcher } = this.system;
    this.images.delete(program);
    space.release(file);
    program.isSwapped = false;
    noteSwappedIn(ios, program);
    dispatcher.dispatch(program);
  }
}
