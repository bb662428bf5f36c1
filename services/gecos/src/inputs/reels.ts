import { UsageError } from '@gecos/installation';
import { listReel, MediaError, type ReelEntry } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { checkFile } from './user-file.ts';

/**
 * Returns the entries of a tape image. The path is checked at once, and damage throws a UsageError when the iteration
 * reaches it.
 */
export function reelAt(path: string, { sevenTrack = false } = {}): Iterable<ReelEntry> {
  // Detecting an image's format needs random access, which a pipe does not allow.
  if (!checkFile(path).isFile()) throw new UsageError(`${path}: a reel must be a plain file`);
  return {
    *[Symbol.iterator]() {
      try {
        yield* listReel(diskFolder('.').outside(path), { sevenTrack });
      } catch (error) {
        throw error instanceof MediaError ? new UsageError(error.message) : error;
      }
    },
  };
}
