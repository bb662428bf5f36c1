import type { FileRef, Folder } from './folder.ts';

/**
 * Returns a function that turns `NAME.EXT` into `NAME.N.EXT`, with the first N that is neither in `earlier/` nor
 * already given out. Case is ignored, as some file systems ignore it.
 */
export function earlierNamer(folder: Folder): (name: string) => string {
  const taken = new Set(
    folder
      .place('earlier')
      .list()
      .map((name) => name.toLowerCase()),
  );
  const lastNumbers = new Map<string, number>();
  return (name) => {
    const key = name.toLowerCase();
    let n = (lastNumbers.get(key) ?? 0) + 1;
    while (taken.has(numbered(key, n))) n++;
    lastNumbers.set(key, n);
    return numbered(name, n);
  };
}

const numbered = (name: string, n: number): string => name.replace(/(\.[^.]*)?$/, `.${n}$1`);

/** Returns the path `earlier/NAME.N.EXT`, with the first N that is not in use. */
export function earlierPlace(folder: Folder, name: string): FileRef {
  return folder.place('earlier', earlierNamer(folder)(name));
}

/** Moves a file of the folder to `earlier/`, and returns its new path. An empty or missing file is left alone. */
export function setAside(folder: Folder, ...path: string[]): FileRef | undefined {
  const place = folder.place(...path);
  if (!place.size()) return undefined;
  const earlier = earlierPlace(folder, path[path.length - 1]);
  place.moveTo(earlier);
  return earlier;
}
