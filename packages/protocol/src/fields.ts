// Fields that several messages share.

import { WORD_SPAN } from '@gecos/ge600';
import * as z from 'zod';

export const word = z
  .int()
  .min(0)
  .max(WORD_SPAN - 1);

export const natural = z.int().min(0);

/** Machine time: microseconds since boot. Any work can be added to it, and the sum is still exact. */
export const micros = natural.max(2 ** 52);

export const seconds = z.number().min(0);

/** Counts boots. Each is one higher than any that a device remembers. */
export const epoch = z.int().min(1);

/**
 * The numbers of the last connect, action and special interrupt that the processor has heard a unit commit. A unit whose
 * record is behind any of them has lost work.
 */
export const answered = z.object({ connect: natural, action: natural, special: natural });

export type Answered = z.output<typeof answered>;

/** A name that a client makes up. It goes into subjects. */
export const token = z.string().regex(/^[A-Za-z0-9_-]{1,64}$/);

/** A reel's name in the tape library. It goes into a file name. */
export const reelSerial = z.string().regex(/^[A-Z0-9]{1,12}$/);

export const MAX_TEXT_CHARACTERS = 8192;

/** Words for people. They may hold a user's text, so they are never trusted on a terminal or a page. */
export const text = z.string().max(MAX_TEXT_CHARACTERS);
