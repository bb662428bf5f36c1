// The PTS200 paper tape subsystem: a reader and a punch on one channel. An order is one record, and a fault stops it
// before any tape has moved, so a retry neither loses nor duplicates a frame.

import { PaperTapeOp } from '@gecos/devices';
import { CommonStatus } from '@gecos/ge600';
import { PaperFile, setAside } from '@gecos/media';
import {
  type CommittedFile,
  type Device,
  hasEmptyRecord,
  isInput,
  isOutput,
  isStatusRequest,
  type Outcome,
  refuse,
  type UnitSetup,
} from '@gecos/peripheral';
import { type Action, type ActionResult, natural, type Order } from '@gecos/protocol';
import * as z from 'zod';
import { TAPE_PUNCH_MODES } from './punch-modes.ts';
import { FIRST_TAPE, readerState, setLoadedTapesAside, TapeReader } from './tape-reader.ts';

const PUNCH_FRAMES_PER_SECOND = 150;
const PUNCH_FRAME_MICROS = 1_000_000 / PUNCH_FRAMES_PER_SECOND;

export const paperTapeState = z.object({
  reader: readerState,
  framesPunched: natural,
  tailChecksum: natural.optional(),
});

export type PaperTapeState = z.output<typeof paperTapeState>;

export const tapeName = (unit: string): string => `${unit}.ptp`;

export function freshTapes({ folder, unit }: UnitSetup<'paper-tape'>): PaperTapeState {
  setAside(folder, tapeName(unit.name));
  setLoadedTapesAside(folder, unit.name);
  return { reader: { ...FIRST_TAPE }, framesPunched: 0 };
}

export function salvageTapes({ folder, unit }: UnitSetup<'paper-tape'>, loss: string): PaperTapeState {
  return { reader: { ...FIRST_TAPE, loss }, framesPunched: folder.place(tapeName(unit.name)).size() ?? 0 };
}

export class PaperTape implements Device {
  private readonly state: PaperTapeState;
  readonly reader: TapeReader;
  private readonly punched: PaperFile;

  constructor(setup: UnitSetup<'paper-tape'>, state: PaperTapeState) {
    this.state = state;
    this.reader = new TapeReader(setup, state.reader);
    this.punched = new PaperFile(
      setup.folder.place(tapeName(setup.unit.name)),
      state.framesPunched,
      state.tailChecksum,
    );
  }

  get output(): CommittedFile {
    return this.punched;
  }

  execute(order: Order): Outcome {
    // Report ready even if the reader has no tape, since the program may use only the punch.
    if (isStatusRequest(order)) return { status: CommonStatus.ready };
    if (!this.takesRecords(order)) return refuse(CommonStatus.badOpcode);
    const [words] = order.lengths;
    const mode = TAPE_PUNCH_MODES.get(order.opcode);
    return mode ? this.punch(mode(order.data), words) : this.reader.read(words);
  }

  takesRecords(order: Order): boolean {
    if (order.count !== 1 || hasEmptyRecord(order)) return false;
    return order.opcode === PaperTapeOp.read ? isInput(order) : TAPE_PUNCH_MODES.has(order.opcode) && isOutput(order);
  }

  act(action: Action): ActionResult | undefined {
    if (action.do !== 'clear') return undefined;
    this.reader.takeOffIfBegun();
    return {};
  }

  undo(): void {
    this.punched.cutBack();
  }

  close(): void {
    this.reader.close();
    this.punched.close();
  }

  private punch(frames: Uint8Array, words: number): Outcome {
    this.punched.append(frames);
    this.state.framesPunched = this.punched.length;
    this.state.tailChecksum = this.punched.tailChecksum;
    return { status: CommonStatus.ready, lengths: [words], micros: frames.length * PUNCH_FRAME_MICROS };
  }
}
