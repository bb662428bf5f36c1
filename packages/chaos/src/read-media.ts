// Reads the media in an installation's folder, and the GEFRC blocks on its reels.

import { DEVICES } from '@gecos/devices';
import { bcdText, type Word, Words } from '@gecos/ge600';
import { type FileRef, type Folder, listReel, usingFile } from '@gecos/media';
import type { Site } from '@gecos/site';
import type { MediaContents, ReelItem } from './evidence.ts';

const HALF_WORD = 2 ** 18;
export const upperOf = (word: Word): number => Math.floor(word / HALF_WORD);
export const lowerOf = (word: Word): number => word % HALF_WORD;

/** Throws a MediaError if a reel is damaged. */
export function readMedia(folder: Folder, site: Site): MediaContents {
  const media: MediaContents = { lines: {}, reels: {} };
  for (const { name, type } of site.units) {
    const extension = DEVICES[type].outputExtension;
    if (!extension) continue;
    const text = bytesAt(folder.place(name + extension)).toString();
    media.lines[name] = linesOfPaper(text, type === 'paper-tape' ? '\r\n' : '\n');
  }
  for (const name of folder.place('reels').list()) {
    if (!name.endsWith('.tap')) continue;
    media.reels[name.replace('.tap', '')] = Array.from(listReel(folder.place('reels', name)), (item) =>
      item.type === 'mark' ? item : { type: item.type, error: item.error, words: item.data.toArray() },
    );
  }
  return media;
}

export function linesOfPaper(text: string, lineEnd: string): string[] {
  const lines = text.replaceAll('\f', '').split(lineEnd);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

export function bytesAt(place: FileRef): Buffer {
  const bytes = Buffer.alloc(place.size() ?? 0);
  if (bytes.length > 0) usingFile(place, 'read', (file) => file.read(bytes, 0));
  return bytes;
}

export function goodBlocks(reel: ReelItem[]): Word[][] {
  return reel.flatMap((item) => (item.type === 'record' && !item.error ? [item.words] : []));
}

/** Returns the logical records of a GEFRC block, without their control words. */
export function logicalRecordsOf(block: Word[]): Word[][] {
  const records: Word[][] = [];
  for (let at = 1; at <= lowerOf(block[0]) && at < block.length; at += 1 + upperOf(block[at])) {
    records.push(block.slice(at + 1, at + 1 + upperOf(block[at])));
  }
  return records;
}

export const textOfWords = (words: Word[]): string => bcdText(Words.of(words)).trimEnd();
