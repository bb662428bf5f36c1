// What a handler commits.

import { natural, reelSerial } from '@gecos/bus';
import { TAPE_FORMATS } from '@gecos/media';
import * as z from 'zod';

const mountedReel = z.object({
  name: reelSerial,
  /** The user's file that stands in for the reel. Absent for a reel of the library. */
  path: z.string().optional(),
  /** It was mounted `fresh` from the library, or has a scratch reel's name: scratching it loses nobody else's data. */
  isFresh: z.boolean(),
  format: z.enum(TAPE_FORMATS),
  sevenTrack: z.boolean(),
  ring: z.boolean(),

  /** The file's length, and the head's place in it, in bytes. */
  size: natural,
  position: natural,
  /** How far the head, and the end-of-tape marker, are from the load point, in frames. */
  travel: natural,
  marker: natural,
  /** The machine time at which the last rewind ends. */
  rewoundAt: natural,
  /** A program has unloaded the tape. The reel is still on the handler, until the operator takes it off. */
  isUnloaded: z.boolean(),
});

export const handlerState = z.object({ reel: mountedReel.optional() });

export type MountedReel = z.output<typeof mountedReel>;
export type HandlerState = z.output<typeof handlerState>;
