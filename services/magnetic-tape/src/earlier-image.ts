// The copy of a library reel that is kept under earlier/ before a job overwrites it. The copy's name is chosen at the
// mount, and a file gets that name only when it is whole. So a write that is redone after a kill finds the copy made.

import { earlierPlace, type FileRef, type Folder, ifPossible } from '@gecos/media';

const EARLIER = 'earlier';

const partOf = (folder: Folder, unit: string): FileRef => folder.place(EARLIER, `${unit}.part`);

const fileNameOf = ({ label }: FileRef): string => label.replace(/^.*[/\\]/s, '');

export function earlierName(folder: Folder, reel: FileRef): string {
  return fileNameOf(earlierPlace(folder, fileNameOf(reel)));
}

export function keepImage(folder: Folder, unit: string, reel: FileRef, name: string): void {
  const copy = folder.place(EARLIER, name);
  if (copy.size() !== undefined) return;
  try {
    reel.copyTo(partOf(folder, unit));
    partOf(folder, unit).moveTo(copy);
  } finally {
    removePartialCopy(folder, unit);
  }
}

export function removePartialCopy(folder: Folder, unit: string): void {
  const part = partOf(folder, unit);
  ifPossible(() => part.size() === undefined || part.remove());
}
