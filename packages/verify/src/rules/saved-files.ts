// Puts a device's folder into the states that a crash would leave. Only plain files are touched, so locks are not.

import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

export type SavedFiles = ReadonlyMap<string, Buffer>;

/** Returns the paths of the plain files in a folder and below it. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesIn(path) : entry.isFile() ? path : [];
  });
}

/** Returns undefined if a file went while it was being read: the device was then not at rest. */
export function trySavingFiles(folder: string): SavedFiles | undefined {
  try {
    return new Map(filesIn(folder).map((path) => [path, readFileSync(path)]));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

export const areSame = (one: SavedFiles, other: SavedFiles): boolean =>
  one.size === other.size && [...one].every(([path, bytes]) => other.get(path)?.equals(bytes));

/** Makes every file as it was when saved, but for those that `keeps` picks. */
export function putBack(folder: string, saved: SavedFiles, keeps: (path: string) => boolean = () => false): void {
  for (const path of filesIn(folder)) if (!saved.has(path) && !keeps(path)) rmSync(path);
  for (const [path, bytes] of saved) {
    if (keeps(path)) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
  }
}

/**
 * Moves files aside, and puts an empty folder under each name, so that opening or replacing them fails, even for root.
 * A file that the device holds open can still be written. Returns a function that brings the files back.
 */
export function obstruct(paths: readonly string[], aside: string): () => void {
  mkdirSync(aside, { recursive: true });
  for (const [index, path] of paths.entries()) {
    renameSync(path, join(aside, `${index}`));
    mkdirSync(path);
  }
  return () => {
    for (const [index, path] of paths.entries()) {
      // A device that has got a file of its own under the name keeps that one.
      if (existsSync(path) && !lstatSync(path).isDirectory()) continue;
      rmSync(path, { recursive: true, force: true });
      renameSync(join(aside, `${index}`), path);
    }
  };
}
