// How frames of paper tape are held in core (reconstructed). A frame's eight channels are the low bits of two
// characters, so a word holds three frames.

import { binaryColumn, setBinaryColumn } from './cards.ts';
import { Words } from './words.ts';

export const FRAMES_PER_WORD = 3;

/** The padding of the last word. The punch skips any pair of characters whose value needs more than eight bits. */
const NO_FRAME = 0o7777;

export function packFrames(frames: ArrayLike<number>): Words {
  const words = new Words(Math.ceil(frames.length / FRAMES_PER_WORD));
  for (let at = 0; at < words.length * FRAMES_PER_WORD; at++) {
    setBinaryColumn(words, 0, at, at < frames.length ? frames[at] : NO_FRAME);
  }
  return words;
}

/** Returns the frames in `count` pairs of characters from word `index` on, without the padding. */
export function unpackFrames(words: Words, index: number, count: number): number[] {
  const frames: number[] = [];
  for (let at = 0; at < count; at++) {
    const frame = binaryColumn(words, index, at);
    if (frame <= 0xff) frames.push(frame);
  }
  return frames;
}
