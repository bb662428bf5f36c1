import type { FileRef, Folder } from './folder.ts';

/** Returns the path `earlier/NAME.N.EXT`, with the first N that is not in use. */
export function earlierPlace(folder: Folder, name: string): FileRef {
  const taken = new Set(folder.place('earlier').list());
  const numbered = (n: number): string => name.replace(/(\.[^.]*)?$/, `.${n}$1`);
  let n = 1;
  while (taken.has(numbered(n))) n++;
  return folder.place('earlier', numbered(n));
}

/** Moves a file of the folder to `earlier/`, and returns its new path. An empty or missing file is left alone. */
export function setAside(folder: Folder, ...path: string[]): FileRef | undefined {
  const place = folder.place(...path);
  if (!place.size()) return undefined;
  const earlier = earlierPlace(folder, path[path.length - 1]);
  place.moveTo(earlier);
  return earlier;
}
