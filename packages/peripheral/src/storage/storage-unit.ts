// A disc or a drum. A seek only starts the arm, and the transfer after it does the waiting, so the channel is free
// in between. A write depends on nothing in the image, so redoing one after a kill is harmless and nothing is undone.

import { type DeviceFaultKind, StorageOp, StorageStatus } from '@gecos/devices';
import { CommonStatus, type Geometry, Major, type Status, seekWord } from '@gecos/ge600';
import { DamageError, type ImageFile, prepareImage } from '@gecos/media';
import { natural, type Order } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import * as z from 'zod';
import { type Device, type Occasion, type Outcome, refuse, remarkOn, type UnitSetup } from '../device.ts';
import { asksStatus, hasEmptyRecord, isInput, isOutput } from '../shapes.ts';
import { CheckedImage } from './checked-image.ts';
import { passBlocks, type StorageDesign, type StorageType } from './design.ts';
import { extentOf } from './extent.ts';

/** What a command takes that waits for nothing (reconstructed). */
const COMMAND_MICROS = 100;

export const storageState = z.object({
  /** The last seek, until a transfer uses it up. */
  seek: z.object({ first: natural, blockCount: natural, fill: z.boolean() }).optional(),
  /** The track that each arm is on, or on its way to. */
  tracks: z.array(natural),
  /** The machine time at which the last arm to be moved comes to rest, or a unit without arms is set up. */
  arrivesAt: natural,
  /** A record of format 1 has none. */
  image: z.object({ writes: natural, loss: z.string().optional() }).optional(),
});

export type StorageState = z.output<typeof storageState>;

export function imageFileOf<Type extends StorageType>(
  design: StorageDesign<Type>,
  { unit, folder }: UnitSetup<Type>,
): ImageFile {
  const { name }: Unit = unit;
  return { folder, name: `${name}.${design.type}`, shape: design.largest };
}

/** What an order asks for, or nothing if its opcode is unknown or its shape does not suit the opcode. */
function operationOf(order: Order): 'status' | 'seek' | 'transfer' | undefined {
  if (hasEmptyRecord(order)) return undefined;
  switch (order.opcode) {
    case StorageOp.seek:
      return isOutput(order) && order.data.length === 1 ? 'seek' : undefined;
    case StorageOp.read:
      return isInput(order) ? 'transfer' : undefined;
    case StorageOp.write:
    case StorageOp.writeAndVerify:
      return isOutput(order) ? 'transfer' : undefined;
    default:
      return asksStatus(order) ? 'status' : undefined;
  }
}

export class StorageUnit<Type extends StorageType> implements Device {
  private readonly design: StorageDesign<Type>;
  private readonly geometry: Geometry;
  private readonly state: StorageState;
  private readonly image: CheckedImage;

  constructor(design: StorageDesign<Type>, setup: UnitSetup<Type>, state: StorageState) {
    this.design = design;
    this.geometry = design.geometry(setup.unit);
    this.state = state;
    const file = imageFileOf(design, setup);
    state.image ??= prepareImage(file);
    this.image = new CheckedImage(file, state.image);
  }

  execute(order: Order, { at }: Occasion): Outcome {
    switch (operationOf(order)) {
      case 'status':
        return { status: CommonStatus.ready, micros: COMMAND_MICROS };
      case 'seek':
        return this.seek(order, at);
      case 'transfer':
        return this.transfer(order, at);
      case undefined:
        return refuse(CommonStatus.badOpcode);
    }
  }

  takesRecords(order: Order): boolean {
    return operationOf(order) !== undefined;
  }

  suffer(kind: DeviceFaultKind, order: Order, occasion: Occasion): Outcome | undefined {
    if (kind !== 'parity') return undefined;
    switch (operationOf(order)) {
      case 'status':
        return undefined;
      case 'seek':
        return this.failSeek(StorageStatus.checkCharacter);
      case 'transfer': {
        const isVerified = order.opcode === StorageOp.writeAndVerify;
        return this.transfer(order, occasion.at, isVerified ? StorageStatus.compare : StorageStatus.checkCharacter);
      }
      case undefined:
        return this.execute(order, occasion);
    }
  }

  close(): void {
    this.image.close();
  }

  private seek(order: Order, at: number): Outcome {
    const { design, state } = this;
    const word = order.data.get(0);
    const address = seekWord.address.get(word);
    const first = this.geometry.ordinal(address) === undefined ? undefined : design.largest.ordinal(address);
    if (first === undefined) return this.failSeek(StorageStatus.badSeekAddress);

    state.seek = { first, blockCount: seekWord.blockCount.get(word), fill: seekWord.fill.get(word) === 1 };
    if (design.arms) {
      const { arm, track } = design.arms.place(address);
      const travel = design.arms.travelMicros(Math.abs(track - state.tracks[arm]));
      state.arrivesAt = Math.max(state.arrivesAt, at + COMMAND_MICROS) + travel;
      state.tracks[arm] = track;
    } else {
      state.arrivesAt = at + (design.setupMicros ?? 0);
    }
    return { status: CommonStatus.ready, lengths: [1], micros: COMMAND_MICROS };
  }

  /** The seek before is forgotten, so that the transfer meant for this one cannot land there. */
  private failSeek(status: Status): Outcome {
    this.state.seek = undefined;
    return { status, residue: 1, lengths: [1], micros: COMMAND_MICROS };
  }

  /** With `error`, half of the records move, rounded down, and the transfer ends with that status. */
  private transfer(order: Order, at: number, error?: Status): Outcome {
    const { design, state, image } = this;
    const { seek } = state;
    if (!seek) return refuse(StorageStatus.badSequence);
    state.seek = undefined;

    const isRead = order.opcode === StorageOp.read;
    const records = error ? order.lengths.slice(0, order.count >> 1) : order.lengths;
    const bounds = { first: seek.first, blockCount: seek.blockCount, fill: seek.fill && !isRead && !error };
    const { status, blocks, words, lengths, completed } = extentOf(design.largest, bounds, records);
    if (!isRead) image.write(seek.first, blocks, order.data.view(0, words));

    let end = passBlocks(design, Math.max(at, state.arrivesAt), seek.first, blocks);
    if (order.opcode === StorageOp.writeAndVerify) end = passBlocks(design, end, seek.first, blocks);
    const micros = end - at;
    try {
      return {
        status: error && status.major === Major.ready ? error : status,
        residue: order.count - completed,
        lengths,
        data: isRead ? image.read(seek.first, words) : undefined,
        micros,
      };
    } catch (damage) {
      if (!(damage instanceof DamageError)) throw damage;
      return { status: StorageStatus.checkCharacter, residue: order.count, micros, remark: remarkOn(damage) };
    }
  }
}
