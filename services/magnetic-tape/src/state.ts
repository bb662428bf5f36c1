// The state of a tape handler, as stored in its durable record.

import { TAPE_FORMATS } from '@gecos/media';
import { natural, reelSerial } from '@gecos/protocol';
import * as z from 'zod';

const mountedReel = z.object({
  name: reelSerial,
  /** The path that the user gave with `--mount`. Undefined for a reel in the library. */
  path: z.string().optional(),
  /** True if the reel was mounted as a new (`fresh`) library reel, so scratching it cannot lose anyone else's data. */
  isFresh: z.boolean(),
  format: z.enum(TAPE_FORMATS),
  sevenTrack: z.boolean(),
  ring: z.boolean(),

  /** The file's length and the head's offset in it, in bytes. */
  size: natural,
  position: natural,
  /** The file's CRC-32. If it is undefined, only the length is checked. */
  checksum: natural.optional(),
  /**
   * Set until the image has been backed up: the backup's name under earlier/, and the offset before which a write would
   * destroy data.
   */
  earlier: z.object({ name: z.string(), dataEnd: natural }).optional(),
  /** The distances from the load point to the head (`travel`) and to the end-of-tape marker (`marker`), in frames. */
  travel: natural,
  marker: natural,
  /** The machine time at which the last rewind ends. */
  rewoundAt: natural,
  /** A program has unloaded the tape. The reel is still on the handler, until the operator takes it off. */
  isUnloaded: z.boolean(),
});

export const handlerState = z.object({
  reel: mountedReel.optional(),
  /** The reel that was last taken off this handler, if it is empty. An exchange mounts that reel on another handler. */
  takenOff: mountedReel.optional(),
  /** Counts the writes and mounts in this epoch. The journal's entries are numbered by it. */
  writes: natural.optional(),
});

export type MountedReel = z.output<typeof mountedReel>;
export type HandlerState = z.output<typeof handlerState>;
