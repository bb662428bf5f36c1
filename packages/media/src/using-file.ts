import type { FileRef, OpenFile } from './folder.ts';

/** Opens a file, passes it to `use`, and closes it again. */
export function usingFile<Result>(place: FileRef, mode: 'read' | 'write', use: (file: OpenFile) => Result): Result {
  const file = place.open(mode);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
