// Backs up a library reel under earlier/ before a job overwrites it. The backup's name is chosen at mount time, and the
// copy is renamed to it only when complete. So a write that is redone after a kill does not make a second backup.

import { earlierPlace, type FileRef, type Folder, ifPossible } from '@gecos/media';

const EARLIER = 'earlier';

const partialCopy = (folder: Folder, unit: string): FileRef => folder.place(EARLIER, `${unit}.part`);

const fileNameOf = ({ label }: FileRef): string => label.replace(/^.*[/\\]/s, '');

export function backupName(folder: Folder, reel: FileRef): string {
  return fileNameOf(earlierPlace(folder, fileNameOf(reel)));
}

export function backUpImage(folder: Folder, unit: string, reel: FileRef, name: string): void {
  const copy = folder.place(EARLIER, name);
  if (copy.size() !== undefined) return;
  try {
    reel.copyTo(partialCopy(folder, unit));
    // The copy must be on the disk before it has its name, and have its name before the reel is overwritten.
    folder.sync();
    partialCopy(folder, unit).moveTo(copy);
    folder.sync();
  } finally {
    removePartialCopy(folder, unit);
  }
}

export function removePartialCopy(folder: Folder, unit: string): void {
  const part = partialCopy(folder, unit);
  ifPossible(() => part.size() === undefined || part.remove());
}
