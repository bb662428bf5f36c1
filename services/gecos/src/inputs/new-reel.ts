// Writes a new reel from a user's text. The reel appears whole or not at all, and never in the place of another file.

import { randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, linkSync, lstatSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { MediaError, reelFromText } from '@gecos/media';
import { readTextInput } from './text-file.ts';

/** More text than a reel of 2,400 feet holds. */
const MAX_TEXT_BYTES = 64 * 2 ** 20;

export async function writeReelFromText(path: string, textPath: string, sevenTrack: boolean): Promise<void> {
  if (/\.p7b$/i.test(path)) throw new UsageError(`${path}: a new reel is a SIMH image, not P7B; name it .tap`);
  const refuseIfTaken = (): void => {
    if (lstatSync(path, { throwIfNoEntry: false }))
      throw new UsageError(`${path}: the file exists; remove it, or name a new reel`);
  };
  const draft = join(dirname(path), `.gecos-${randomUUID()}.tmp`);
  let fd: number | undefined;
  try {
    refuseIfTaken();
    const { name, text } = await readTextInput(textPath, 'text for one reel', MAX_TEXT_BYTES);
    fd = openSync(draft, 'wx');
    for (const bytes of reelFromText(text, name, sevenTrack)) writeFileSync(fd, bytes);
    fsyncSync(fd);
    try {
      // Unlike a rename, a link fails if the name has been taken meanwhile. Some file systems have no links.
      linkSync(draft, path);
    } catch {
      refuseIfTaken();
      renameSync(draft, path);
    }
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(error instanceof MediaError ? error.message : `${path}: ${systemCause(error)}`);
  } finally {
    if (fd !== undefined) {
      closeSync(fd);
      rmSync(draft, { force: true });
    }
  }
}
