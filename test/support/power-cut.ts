import { UnsyncedWrites } from '@gecos/faults';
import { type FileRef, type Folder, memoryFolder, usingFile } from '@gecos/media';

/** A disk in memory that can lose its power. Each process opens its own Folder, and must be stopped before a cut. */
export function powerCutDisk() {
  const [files, writes] = [memoryFolder(), new UnsyncedWrites()];
  return { openFolder: () => writes.watch(files), cut: (seed: number) => writes.cut(files, seed) };
}

export const textOf = (place: FileRef): string =>
  usingFile(place, 'read', (file) => {
    const bytes = new Uint8Array(file.size());
    file.read(bytes, 0);
    return new TextDecoder().decode(bytes);
  });

/** Returns the text of each file in a subfolder, by its name. */
export function textsIn(folder: Folder, ...path: string[]): Record<string, string> {
  return Object.fromEntries(
    folder
      .place(...path)
      .list()
      .map((name) => [name, textOf(folder.place(...path, name))]),
  );
}
