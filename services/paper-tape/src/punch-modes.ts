// How each punch command turns a record into frames of paper tape.

import { PaperTapeOp } from '@gecos/devices';
import { CHARACTERS_PER_WORD, FRAMES_PER_WORD, unpackFrames, type Words } from '@gecos/ge600';
import { ByteBuffer, editLine } from '@gecos/media';

export type TapePunchMode = (record: Words) => Uint8Array;

const [LF, FORM_FEED, CR] = [0x0a, 0x0c, 0x0d];

const double: TapePunchMode = (record) => Uint8Array.from(unpackFrames(record, 0, record.length * FRAMES_PER_WORD));

const single: TapePunchMode = (record) =>
  Uint8Array.from({ length: record.length * CHARACTERS_PER_WORD }, (_, at) => record.character(at));

/** Line ends are punched only for a slew, so a record without one runs on into the next record. */
const edited: TapePunchMode = (record) => {
  const frames = new ByteBuffer();
  const slew = editLine(record, 0, record.length * CHARACTERS_PER_WORD, frames);
  if (slew !== undefined) {
    frames.push(CR);
    if (slew === 'top') frames.push(FORM_FEED);
    else frames.repeat(LF, slew);
  }
  return frames.take();
};

export const TAPE_PUNCH_MODES: ReadonlyMap<number, TapePunchMode> = new Map([
  [PaperTapeOp.punch, single],
  [PaperTapeOp.punchDouble, double],
  [PaperTapeOp.punchSingle, single],
  [PaperTapeOp.punchEdited, edited],
]);
