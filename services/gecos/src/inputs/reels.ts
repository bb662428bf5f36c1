import { UsageError } from '@gecos/installation';
import { listReel, MediaError, type ReelEntry } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { checkFile } from './user-file.ts';

/** The path is checked at once. Damage is an unreadable input, and is thrown when it is reached. */
export function reelAt(path: string, { sevenTrack = false } = {}): Iterable<ReelEntry> {
  // An image's format is told by looking ahead in it, which a pipe does not allow.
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
