// What a handler commits.

import { TAPE_FORMATS } from '@gecos/media';
import { natural, reelSerial } from '@gecos/protocol';
import * as z from 'zod';

const mountedReel = z.object({
  name: reelSerial,
  /** The user's file that stands in for the reel. Absent for a reel of the library. */
  path: z.string().optional(),
  /** It was mounted `fresh` from the library, so scratching it loses nobody else's data. */
  isFresh: z.boolean(),
  format: z.enum(TAPE_FORMATS),
  sevenTrack: z.boolean(),
  ring: z.boolean(),

  /** The file's length, and the head's place in it, in bytes. */
  size: natural,
  position: natural,
  /** The file's CRC-32. Where it is absent, the length alone is checked. */
  checksum: natural.optional(),
  /** Until the image has been kept: its name under earlier/, and the position before which a write destroys data. */
  earlier: z.object({ name: z.string(), dataEnd: natural }).optional(),
  /** How far the head, and the end-of-tape marker, are from the load point, in frames. */
  travel: natural,
  marker: natural,
  /** The machine time at which the last rewind ends. */
  rewoundAt: natural,
  /** A program has unloaded the tape. The reel is still on the handler, until the operator takes it off. */
  isUnloaded: z.boolean(),
});

export const handlerState = z.object({
  reel: mountedReel.optional(),
  /** On an empty handler: the reel that was last taken off, for an exchange to mount on another. */
  takenOff: mountedReel.optional(),
  /** Rises with each write and mount of the epoch, and numbers the journal's entries. */
  writes: natural.optional(),
});

export type MountedReel = z.output<typeof mountedReel>;
export type HandlerState = z.output<typeof handlerState>;
