import type { FileRef, Folder } from './folder.ts';

/** `earlier/NAME.N.EXT`, with the first N that is free. */
export function earlierPlace(folder: Folder, name: string): FileRef {
  const taken = new Set(folder.place('earlier').list());
  const numbered = (n: number): string => name.replace(/(\.[^.]*)?$/, `.${n}$1`);
  let n = 1;
  while (taken.has(numbered(n))) n++;
  return folder.place('earlier', numbered(n));
}

/** Moves the file at this path in the folder to `earlier/`, and returns its new place. An empty file stays. */
export function setAside(folder: Folder, ...path: string[]): FileRef | undefined {
  const place = folder.place(...path);
  if (!place.size()) return undefined;
  const earlier = earlierPlace(folder, path[path.length - 1]);
  place.moveTo(earlier);
  return earlier;
}
