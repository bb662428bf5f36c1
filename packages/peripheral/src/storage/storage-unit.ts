// A disc or a drum. A seek only starts the arm moving, and the next transfer waits for it, so the channel is free in
// between. Writes are idempotent, so redoing one after a kill is harmless and the device needs no `undo`.

import { type DeviceFaultKind, StorageOp, StorageStatus } from '@gecos/devices';
import { CommonStatus, type Geometry, Major, type Status, seekWord } from '@gecos/ge600';
import { DamageError, type ImageFile, prepareImage } from '@gecos/media';
import { natural, type Order } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import * as z from 'zod';
import { type CallContext, type Device, type Outcome, refuse, remarkForError, type UnitSetup } from '../device.ts';
import { hasEmptyRecord, isInput, isOutput, isStatusRequest } from '../order-shapes.ts';
import { CheckedImage } from './checked-image.ts';
import { transferExtent } from './extent.ts';
import { type StorageSpec, type StorageType, timeAfterBlocks } from './spec.ts';

/** The duration of a command that does not wait for the medium. It is reconstructed, not taken from the manual. */
const COMMAND_MICROS = 100;

export const storageState = z.object({
  /** The last seek. The next transfer clears it. */
  seek: z.object({ first: natural, blockCount: natural, fill: z.boolean() }).optional(),
  /** The track that each arm is on, or on its way to. */
  tracks: z.array(natural),
  /**
   * The machine time at which the most recently moved arm stops, or at which a unit without arms is ready to transfer.
   */
  arrivesAt: natural,
  /** This is missing from records that were stored in format 1. */
  image: z.object({ writes: natural, synced: natural.optional(), loss: z.string().optional() }).optional(),
});

export type StorageState = z.output<typeof storageState>;

export function imageFileOf<Type extends StorageType>(
  spec: StorageSpec<Type>,
  { unit, folder }: UnitSetup<Type>,
): ImageFile {
  const { name }: Unit = unit;
  return { folder, name: `${name}.${spec.type}`, shape: spec.largest };
}

/** Returns what an order asks for, or undefined if its opcode is unknown or its shape is wrong for the opcode. */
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
      return isStatusRequest(order) ? 'status' : undefined;
  }
}

export class StorageUnit<Type extends StorageType> implements Device {
  private readonly spec: StorageSpec<Type>;
  private readonly geometry: Geometry;
  private readonly state: StorageState;
  private readonly image: CheckedImage;

  constructor(spec: StorageSpec<Type>, setup: UnitSetup<Type>, state: StorageState) {
    this.spec = spec;
    this.geometry = spec.geometry(setup.unit);
    this.state = state;
    const file = imageFileOf(spec, setup);
    state.image ??= prepareImage(file);
    this.image = new CheckedImage(file, state.image);
  }

  execute(order: Order, { at }: CallContext): Outcome {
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

  executeWithFault(kind: DeviceFaultKind, order: Order, call: CallContext): Outcome | undefined {
    if (kind !== 'parity') return undefined;
    switch (operationOf(order)) {
      case 'status':
        return undefined;
      case 'seek':
        return this.failSeek(StorageStatus.checkCharacter);
      case 'transfer': {
        const isVerified = order.opcode === StorageOp.writeAndVerify;
        return this.transfer(order, call.at, isVerified ? StorageStatus.compare : StorageStatus.checkCharacter);
      }
      case undefined:
        return this.execute(order, call);
    }
  }

  close(): void {
    this.image.close();
  }

  private seek(order: Order, at: number): Outcome {
    const { spec, state } = this;
    const word = order.data.get(0);
    const address = seekWord.address.get(word);
    const first = this.geometry.ordinal(address) === undefined ? undefined : spec.largest.ordinal(address);
    if (first === undefined) return this.failSeek(StorageStatus.badSeekAddress);

    state.seek = { first, blockCount: seekWord.blockCount.get(word), fill: seekWord.fill.get(word) === 1 };
    if (spec.arms) {
      const { arm, track } = spec.arms.place(address);
      const travel = spec.arms.travelMicros(Math.abs(track - state.tracks[arm]));
      state.arrivesAt = Math.max(state.arrivesAt, at + COMMAND_MICROS) + travel;
      state.tracks[arm] = track;
    } else {
      state.arrivesAt = at + (spec.setupMicros ?? 0);
    }
    return { status: CommonStatus.ready, lengths: [1], micros: COMMAND_MICROS };
  }

  /** Also clears the previous seek, so that the transfer that follows the failed seek cannot go to the old address. */
  private failSeek(status: Status): Outcome {
    this.state.seek = undefined;
    return { status, residue: 1, lengths: [1], micros: COMMAND_MICROS };
  }

  /**
   * If `error` is given, only half of the records (rounded down) are transferred, and the transfer ends with that
   * status.
   */
  private transfer(order: Order, at: number, error?: Status): Outcome {
    const { spec, state, image } = this;
    const { seek } = state;
    if (!seek) return refuse(StorageStatus.badSequence);
    state.seek = undefined;

    const isRead = order.opcode === StorageOp.read;
    const records = error ? order.lengths.slice(0, order.count >> 1) : order.lengths;
    const bounds = { first: seek.first, blockCount: seek.blockCount, fill: seek.fill && !isRead && !error };
    const { status, blocks, words, lengths, completed } = transferExtent(spec.largest, bounds, records);
    if (!isRead) image.write(seek.first, blocks, order.data.view(0, words));

    let end = timeAfterBlocks(spec, Math.max(at, state.arrivesAt), seek.first, blocks);
    if (order.opcode === StorageOp.writeAndVerify) end = timeAfterBlocks(spec, end, seek.first, blocks);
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
      return { status: StorageStatus.checkCharacter, residue: order.count, micros, remark: remarkForError(damage) };
    }
  }
}
