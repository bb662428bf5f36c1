// A record as the frames that each kind of punch command makes of it.

import { PaperTapeOp } from '@gecos/devices';
import { CHARACTERS_PER_WORD, FRAMES_PER_WORD, unpackFrames, type Words } from '@gecos/ge600';
import { ByteBuffer, editLine } from '@gecos/media';

export type PunchMode = (record: Words) => Uint8Array;

const [LF, FORM_FEED, CR] = [0x0a, 0x0c, 0x0d];

const double: PunchMode = (record) => Uint8Array.from(unpackFrames(record, 0, record.length * FRAMES_PER_WORD));

const single: PunchMode = (record) =>
  Uint8Array.from({ length: record.length * CHARACTERS_PER_WORD }, (_, at) => record.character(at));

/** Tape has no lines of its own, so a record without a slew runs on into the next. */
const edited: PunchMode = (record) => {
  const frames = new ByteBuffer();
  const slew = editLine(record, 0, record.length * CHARACTERS_PER_WORD, frames);
  if (slew !== undefined) {
    frames.push(CR);
    if (slew === 'top') frames.push(FORM_FEED);
    else frames.repeat(LF, slew);
  }
  return frames.take();
};

export const PUNCH_MODES: ReadonlyMap<number, PunchMode> = new Map([
  [PaperTapeOp.punch, single],
  [PaperTapeOp.punchDouble, double],
  [PaperTapeOp.punchSingle, single],
  [PaperTapeOp.punchEdited, edited],
]);
