import type { Folder } from './folder.ts';

/** Moves an earlier run's file to `earlier/NAME.N.EXT`, with the first N that is free. An empty file stays. */
export function setAside(folder: Folder, name: string): void {
  const place = folder.place(name);
  if (!place.size()) return;
  const taken = new Set(folder.place('earlier').list());
  const numbered = (n: number): string => name.replace(/(\.[^.]*)?$/, `.${n}$1`);
  let n = 1;
  while (taken.has(numbered(n))) n++;
  place.moveTo(folder.place('earlier', numbered(n)));
}
