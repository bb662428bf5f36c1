// SIMH images. A record is a little-endian control word, its data, a pad byte if the length is odd, and the control
// word again. The top four bits of a control word are its class.

import type { Words } from '@gecos/ge600';
import { ByteBuffer } from '../byte-buffer.ts';
import { type FormatReader, type FoundOnTape, MAX_RECORD_BYTES, type TapeDamage, type TapeImage } from './image.ts';
import type { Packing } from './packing.ts';

export const CONTROL_BYTES = 4;
const HALF_GAP_BYTES = 2;

export const ControlWord = { mark: 0, endOfMedium: 0xffffffff, gap: 0xfffffffe, halfGap: 0xfffeffff } as const;
const Class = { good: 0, loneWord: 7, bad: 8, reserved: 15 } as const;
const CLASS_UNIT = 2 ** 28;

/** A record to be written, or a tape mark. */
export type TapeItem = { data: Words; error: boolean } | 'mark';

const classOf = (control: number): number => control >>> 28;
const lengthOf = (control: number): number => control % CLASS_UNIT;
const isData = (control: number): boolean => classOf(control) === Class.good || classOf(control) === Class.bad;
const framedBytes = (length: number): number => length + (length % 2) + 2 * CONTROL_BYTES;
const hex = (control: number): string => control.toString(16).toUpperCase().padStart(8, '0');

function forward(image: TapeImage, position: number): FoundOnTape {
  for (let at = position; at < image.size; ) {
    if (at + CONTROL_BYTES > image.size) return image.damage(at, 'cut-short', 'the file ends inside a control word');
    const control = image.uint32(at);
    if (control === ControlWord.endOfMedium) break;
    if (control === ControlWord.mark) return { type: 'mark', next: at + CONTROL_BYTES };
    if (control === ControlWord.halfGap) at += HALF_GAP_BYTES;
    else if (control === ControlWord.gap || classOf(control) === Class.loneWord) at += CONTROL_BYTES;
    else {
      const next = at + framedBytes(lengthOf(control));
      const damage = checkRecord(image, at, control);
      if (damage) return damage;
      if (isData(control)) return record(at, control, next);
      at = next;
    }
  }
  return { type: 'end' };
}

function backward(image: TapeImage, position: number): FoundOnTape {
  for (let at = position; at >= CONTROL_BYTES; ) {
    const control = image.uint32(at - CONTROL_BYTES);
    if (control === ControlWord.mark) return { type: 'mark', next: at - CONTROL_BYTES };
    if (control === ControlWord.gap || classOf(control) === Class.loneWord) at -= CONTROL_BYTES;
    // Read backward, a half gap appears as FFFF in the upper half of the word; the lower half belongs to the item
    // before.
    else if (control >>> 16 === 0xffff) at -= HALF_GAP_BYTES;
    else {
      const start = at - framedBytes(lengthOf(control));
      if (start < 0 || image.uint32(start) !== control) {
        return image.damage(at - CONTROL_BYTES, 'malformed', `no record ends with the control word ${hex(control)}`);
      }
      if (isData(control)) return record(start, control, start);
      at = start;
    }
  }
  return { type: 'end' };
}

function record(start: number, control: number, next: number): FoundOnTape {
  const error = classOf(control) === Class.bad;
  return { type: 'record', bytes: lengthOf(control), error, dataAt: start + CONTROL_BYTES, next };
}

function checkRecord(image: TapeImage, at: number, control: number): TapeDamage | undefined {
  const length = lengthOf(control);
  if (classOf(control) === Class.reserved || (isData(control) && length > MAX_RECORD_BYTES)) {
    return image.damage(at, 'malformed', `${hex(control)} is not a SIMH control word`);
  }
  const trailerAt = at + framedBytes(length) - CONTROL_BYTES;
  const wordAt = (offset: number): number | undefined =>
    offset + CONTROL_BYTES <= image.size ? image.uint32(offset) : undefined;
  const trailer = wordAt(trailerAt);
  if (trailer === control) return undefined;

  const subject = `a record of ${length} bytes`;
  if (length % 2 === 1 && wordAt(trailerAt - 1) === control) {
    return image.damage(at, 'unpadded', `${subject} has no pad byte, as in an E11 image; convert it to SIMH format`);
  }
  if (trailer === undefined) return image.damage(at, 'cut-short', `the file ends inside ${subject}`);
  return image.damage(at, 'malformed', `${subject} starts with ${hex(control)} but ends with ${hex(trailer)}`);
}

export const SIMH: FormatReader = { forward, backward };

/** The buffer that every call of `encodeSimh` reuses. */
const output = new ByteBuffer();

/**
 * Encodes items as SIMH records and marks. The bytes are valid only until the next call. No end-of-medium word is
 * added: the end of the file means the same, and an append is then a single write.
 */
export function encodeSimh(items: readonly TapeItem[], packing: Packing): Uint8Array {
  for (const item of items) {
    if (item === 'mark') {
      output.repeat(ControlWord.mark, CONTROL_BYTES);
      continue;
    }
    const length = packing.bytes(item.data.length);
    const control = length + (item.error ? Class.bad * CLASS_UNIT : 0);
    const at = output.extend(framedBytes(length));
    const { view } = output;
    view.setUint32(at, control, true);
    // If `pack` writes past the data, the pad byte and the second control word overwrite those bytes.
    packing.pack(item.data, view, at + CONTROL_BYTES);
    view.setUint8(at + CONTROL_BYTES + length, 0);
    view.setUint32(output.length - CONTROL_BYTES, control, true);
  }
  return output.take();
}
