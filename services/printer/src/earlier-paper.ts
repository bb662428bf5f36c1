// The paper of earlier boots. It lies in `earlier/`, where the user may remove or replace it, and where a name that has
// come free is used again. So the printer notes each file's checksums, and serves only what still matches them.

import {
  crc32,
  decodeUtf8,
  earlierNamer,
  encodeUtf8,
  type FileRef,
  type Folder,
  ifPossible,
  type ReadableFile,
  readWholeFile,
  usingFile,
  writeWholeFile,
} from '@gecos/media';
import { CHUNK_BYTES, natural, type Paper } from '@gecos/protocol';
import * as z from 'zod';

/** `checksums` has one for each CHUNK_BYTES of the file. The keys are a stored format, and must not be renamed. */
const noteSchema = z.object({ name: z.string(), bytes: natural, checksums: z.array(natural) });

export const paperFileName = (unit: string): string => `${unit}.txt`;

const notePlace = (folder: Folder, unit: string, epoch: number): FileRef =>
  folder.place('devices', `${unit}.earlier`, `${epoch}`);

function readChunk(file: ReadableFile, index: number, length: number): Uint8Array {
  const from = index * CHUNK_BYTES;
  const bytes = new Uint8Array(Math.min(CHUNK_BYTES, length - from));
  return bytes.subarray(0, file.read(bytes, from));
}

/** Moves the paper to `earlier/`. `printed` says which boot's it is and how long, if that is known. */
export function setPaperAside(folder: Folder, unit: string, printed?: { epoch: number; bytes: number }): void {
  const place = folder.place(paperFileName(unit));
  const size = place.size();
  if (!size) return;
  const name = earlierNamer(folder)(paperFileName(unit));
  // The note comes first, since a boot that is repeated after a kill would find no paper. A boot does not fail for it.
  if (printed && size >= printed.bytes) {
    const { epoch, bytes } = printed;
    ifPossible(() => {
      const checksums = usingFile(place, 'read', (file) =>
        Array.from({ length: Math.ceil(bytes / CHUNK_BYTES) }, (_, index) => crc32(readChunk(file, index, bytes))),
      );
      writeWholeFile(notePlace(folder, unit, epoch), encodeUtf8(JSON.stringify({ name, bytes, checksums })));
    });
  }
  place.moveTo(folder.place('earlier', name));
}

function readNote(place: FileRef): z.output<typeof noteSchema> | undefined {
  const json = decodeUtf8(readWholeFile(place));
  try {
    return noteSchema.safeParse(JSON.parse(json)).data;
  } catch {
    return undefined;
  }
}

/** Reads a range up to the end of its first chunk. Returns undefined if that is not there as it was printed. */
export function readEarlierPaper(
  folder: Folder,
  unit: string,
  { epoch, from, to }: { epoch: number; from: number; to?: number },
): Paper | undefined {
  return ifPossible(() => {
    const note = readNote(notePlace(folder, unit, epoch));
    if (!note) return undefined;
    const { name, bytes: length, checksums } = note;
    if (from >= length) return { text: '', next: length, length, epoch };
    const index = Math.floor(from / CHUNK_BYTES);
    const chunk = usingFile(folder.place('earlier', name), 'read', (file) => readChunk(file, index, length));
    if (crc32(chunk) !== checksums[index]) return undefined;
    const start = from % CHUNK_BYTES;
    const text = chunk.subarray(start, start + Math.max((to ?? length) - from, 0));
    return { text: decodeUtf8(text), next: from + text.length, length, epoch };
  });
}
