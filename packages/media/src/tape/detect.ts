// Detects a tape image's format from its content, because file names are unreliable. No format has a signature, so they
// are tried in order, starting with the least likely to match by chance. A file that matches none is read as a damaged
// SIMH image, and survey.ts decides whether it may be written.

import { MediaError } from '../folder.ts';
import type { FoundOnTape, TapeImage } from './image.ts';
import { Frame, MARK_FRAME } from './p7b.ts';
import { SIMH } from './simh.ts';

export const TAPE_FORMATS = ['simh', 'p7b'] as const;
export type TapeFormat = (typeof TAPE_FORMATS)[number];

const PROBED_ITEMS = 64;
const SAMPLE_BYTES = 32 * 1024;
/** A real reel has a few bad frames; in other data, every second frame looks bad. */
const MAX_PARITY_CHANGES = 0.1;

const GZIP_MAGIC = 0x8b1f;
const AWS_HEADER_BYTES = 6;
/** The flags of an AWS header: first block of a record, tape mark, and last block of a record. */
const AWS_FLAGS = 0xe0;
/** HET is AWS with blocks that are compressed by zlib or bzip2. */
const HET_FLAGS = 0x03;

export function detectFormat(image: TapeImage): TapeFormat {
  const refuse = (what: string): never => {
    throw new MediaError(`${image.label}: this is ${what} image; convert it to SIMH format`);
  };
  const { records, last } = probeSimh(image);
  // A P7B image that is all ones would look like SIMH's private markers, which the SIMH reader skips.
  if (SIMH.forward(image, 0).type === 'end' && isP7b(image)) return 'p7b';
  if (last.type !== 'damage') return 'simh';
  if (last.kind === 'unpadded') return refuse('an E11');
  if (records > 0) return 'simh';

  if (image.size > 2 && image.uint16(0) === GZIP_MAGIC && image.byte(2) === 8) {
    throw new MediaError(`${image.label}: it is compressed; unpack it with gunzip`);
  }
  if (isAws(image, AWS_FLAGS)) return refuse('an AWS');
  if (isAws(image, AWS_FLAGS | HET_FLAGS)) return refuse('a HET');
  const tpcEnd = lastTpcItem(image);
  if (tpcEnd !== 'mark' && isP7b(image)) return 'p7b';
  return tpcEnd ? refuse('a TPC') : 'simh';
}

function probeSimh(image: TapeImage): { records: number; last: FoundOnTape } {
  let records = 0;
  let last = SIMH.forward(image, 0);
  for (let items = 1; items < PROBED_ITEMS && 'next' in last; items++) {
    if (last.type === 'record') records++;
    last = SIMH.forward(image, last.next);
  }
  return { records, last };
}

/** Each AWS header gives the length of its own block, and of the one before. */
function isAws(image: TapeImage, knownFlags: number): boolean {
  let at = 0;
  let previous = 0;
  for (let items = 0; items < PROBED_ITEMS && at < image.size; items++) {
    if (at + AWS_HEADER_BYTES > image.size || image.uint16(at + 2) !== previous) return false;
    const flags = image.uint16(at + 4);
    if (flags & ~knownFlags || (at === 0 && flags === 0)) return false;
    previous = image.uint16(at);
    at += AWS_HEADER_BYTES + previous;
  }
  return at <= image.size;
}

/**
 * Any bytes can be read as TPC's 16-bit lengths. The only evidence for TPC is that they lead exactly to the end of the
 * file.
 */
function lastTpcItem(image: TapeImage): 'mark' | 'record' | undefined {
  let at = 0;
  let length = 0;
  let records = 0;
  while (at + 2 <= image.size) {
    length = image.uint16(at);
    if (length > 0) records++;
    at += 2 + length + (length % 2);
  }
  if (at !== image.size || records === 0) return undefined;
  return length === 0 ? 'mark' : 'record';
}

function isP7b(image: TapeImage): boolean {
  const sample = image.bytes(0, Math.min(image.size, SAMPLE_BYTES));
  if (!(sample[0] & Frame.first)) return false;
  // A SIMH record of a usual length also starts with these bytes. Only a tape mark shows that the file is P7B, and not
  // a SIMH image whose first record is damaged.
  if (sample[2] === 0 && sample[3] === 0 && !sample.includes(Frame.first | MARK_FRAME)) return false;
  return sample.every((frame) => !(frame & Frame.parity)) || hasSteadyParity(sample);
}

/** Within a record, all frames have the same parity: odd for binary, even for decimal. */
function hasSteadyParity(frames: Uint8Array): boolean {
  let pairs = 0;
  let changes = 0;
  for (let at = 1; at < frames.length; at++) {
    if (frames[at] & Frame.first) continue;
    pairs++;
    changes += parityOf((frames[at] ^ frames[at - 1]) & ~Frame.first);
  }
  return pairs > 0 && changes <= pairs * MAX_PARITY_CHANGES;
}

function parityOf(bits: number): number {
  return bits === 0 ? 0 : (bits & 1) ^ parityOf(bits >> 1);
}
