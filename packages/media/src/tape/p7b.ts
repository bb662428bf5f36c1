// Reads P7B images of seven-track reels. Each frame is one byte, and the first frame of a record has the top bit set.

import { type FormatReader, type FoundOnTape, MAX_RECORD_BYTES, type TapeImage } from './image.ts';

export const Frame = { first: 0x80, parity: 0x40, data: 0x3f } as const;
export const MARK_FRAME = 0x0f;

function forward(image: TapeImage, position: number): FoundOnTape {
  if (position >= image.size) return { type: 'end' };
  let end = position + 1;
  while (end < image.size && !(image.byte(end) & Frame.first)) {
    if (++end - position > MAX_RECORD_BYTES) {
      return image.damage(position, 'malformed', `a record is longer than ${MAX_RECORD_BYTES} frames`);
    }
  }
  return item(image, position, end, end);
}

function backward(image: TapeImage, position: number): FoundOnTape {
  if (position === 0) return { type: 'end' };
  let start = position - 1;
  while (start > 0 && !(image.byte(start) & Frame.first)) start--;
  return item(image, start, position, start);
}

/** A mark has even parity, so a binary record of octal 17s, whose frames are 0x4F, is not taken for one. */
function item(image: TapeImage, start: number, end: number, next: number): FoundOnTape {
  let at = start;
  while (at < end && (image.byte(at) & ~Frame.first) === MARK_FRAME) at++;
  if (at === end) return { type: 'mark', next };
  return { type: 'record', bytes: end - start, error: false, dataAt: start, next };
}

export const P7B: FormatReader = { forward, backward };
