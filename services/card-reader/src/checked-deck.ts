// Reads the file of a deck that a client sent, and verifies it against the checksums computed when it arrived.

import { crc32, DamageError, type FileRef, type ReadableFile, usingFile } from '@gecos/media';

const PAGE_BYTES = 64 * 1024;

export interface DeckChecksums {
  bytes: number;
  /** The CRC-32 of the file up to the end of each page. */
  pages: number[];
}

/** Computes a running checksum at the end of each page, so the last one is the checksum of the whole file. */
export function checksumsOf(place: FileRef, bytes: number): DeckChecksums {
  const page = new Uint8Array(Math.min(bytes, PAGE_BYTES));
  const pages: number[] = [];
  usingFile(place, 'read', (file) => {
    for (let at = 0; at < bytes; at += PAGE_BYTES) {
      const length = file.read(page.subarray(0, bytes - at), at);
      pages.push(crc32(page.subarray(0, length), pages.at(-1)));
    }
  });
  return { bytes, pages };
}

export function matchesChecksums(place: FileRef, { bytes, pages }: DeckChecksums): boolean {
  return place.size() === bytes && checksumsOf(place, bytes).pages.at(-1) === pages.at(-1);
}

/** Opens a deck's file. A read throws a DamageError if the bytes differ from those that the client sent. */
export function openChecked(place: FileRef, { bytes, pages }: DeckChecksums): ReadableFile {
  if (place.size() === undefined) throw new DamageError(`${place.label} is missing`);
  const file = place.open('read');
  const buffer = new Uint8Array(Math.min(bytes, PAGE_BYTES));
  let loaded = -1;

  function pageAt(index: number): Uint8Array {
    const start = index * PAGE_BYTES;
    const page = buffer.subarray(0, bytes - start);
    if (index === loaded) return page;
    loaded = -1;
    if (file.read(page, start) < page.length) throw new DamageError(`${file.label} is cut short`);
    if (crc32(page, pages[index - 1]) !== pages[index]) {
      throw new DamageError(`${file.label} is damaged in bytes ${start} to ${start + page.length}`);
    }
    loaded = index;
    return page;
  }

  return {
    label: file.label,
    close: () => file.close(),
    size: () => bytes,
    read(into, offset) {
      const end = Math.min(offset + into.length, bytes);
      for (let at = offset; at < end; at += PAGE_BYTES - (at % PAGE_BYTES)) {
        const from = at % PAGE_BYTES;
        into.set(pageAt(Math.floor(at / PAGE_BYTES)).subarray(from, from + end - at), at - offset);
      }
      return Math.max(end - offset, 0);
    },
  };
}
