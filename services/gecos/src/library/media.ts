// Reads what has been punched, and written on reels, while a call of the library was under way.

import { DEVICES } from '@gecos/devices';
import { ACCOUNTING_PREFIX } from '@gecos/executive';
import { bcdText } from '@gecos/ge600';
import type { Setup } from '@gecos/installation';
import { type FileRef, type Folder, listReel, orOnMediaError, usingFile } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { unitsOf } from '@gecos/site';
import type { ReelItem, RunResult } from './types.ts';

type Media = Pick<RunResult, 'cards' | 'paperTape' | 'reels'>;
type Places = Pick<Setup, 'site' | 'out' | 'mounts'>;

const LIBRARY_REEL = new RegExp(`^(?!${ACCOUNTING_PREFIX}\\d+\\.)(\\w+)\\.tap$`);

function bytesFrom(place: FileRef, offset: number): Buffer {
  const bytes = Buffer.alloc(Math.max((place.size() ?? 0) - offset, 0));
  if (bytes.length > 0) usingFile(place, 'read', (file) => file.read(bytes, offset));
  return bytes;
}

function itemsOf(place: FileRef, sevenTrack: boolean): ReelItem[] {
  const items: ReelItem[] = [];
  const readAll = (): void => {
    for (const it of listReel(place, { sevenTrack })) {
      if (it.type === 'mark') items.push(it);
      else items.push({ type: it.type, words: it.data.toArray(), text: bcdText(it.data), error: it.error });
    }
  };
  orOnMediaError(readAll, ({ message }) => void items.push({ type: 'damage', message }));
  return items;
}

/** Returns the reels that a job can write, by serial. */
function reelsIn(folder: Folder, { mounts }: Places): Map<string, { place: FileRef; sevenTrack: boolean }> {
  const serials = folder
    .place('reels')
    .list()
    .flatMap((name) => name.match(LIBRARY_REEL)?.[1] ?? []);
  return new Map([
    ...serials.map((it) => [it, { place: folder.place('reels', `${it}.tap`), sevenTrack: false }] as const),
    ...mounts
      .filter(({ ring }) => ring)
      .map(({ name, path, sevenTrack }) => [name, { place: folder.outside(path), sevenTrack }] as const),
  ]);
}

/**
 * Notes the state of the media, and returns a function that reads what has changed since. With `isWhole`, that function
 * reads all that the boot has punched, and every reel.
 */
export function watchMedia(places: Places, isWhole: boolean): () => Media {
  const folder = diskFolder(places.out);
  const watchPunches = (type: 'card-punch' | 'paper-tape'): (() => [string, Buffer][]) => {
    const punches = unitsOf(places.site, type).map(({ name }) => {
      const place = folder.place(name + DEVICES[type].outputExtension);
      return { name, place, identity: place.identity(), size: isWhole ? 0 : (place.size() ?? 0) };
    });
    // A cold boot gives the unit a new file.
    return () => punches.map((it) => [it.name, bytesFrom(it.place, it.place.identity() === it.identity ? it.size : 0)]);
  };
  const [decks, tapes] = [watchPunches('card-punch'), watchPunches('paper-tape')];
  const stampOf = (place: FileRef): string | undefined => JSON.stringify(place.stat());
  const stamps = new Map([...(isWhole ? [] : reelsIn(folder, places))].map(([it, { place }]) => [it, stampOf(place)]));
  return () => ({
    cards: Object.fromEntries(decks().map(([unit, bytes]) => [unit, bytes.toString().split('\n').slice(0, -1)])),
    paperTape: Object.fromEntries(tapes().map(([unit, bytes]) => [unit, new Uint8Array(bytes)])),
    reels: Object.fromEntries(
      [...reelsIn(folder, places)]
        .filter(([serial, { place }]) => place.size() && stampOf(place) !== stamps.get(serial))
        .map(([serial, { place, sevenTrack }]) => [serial, itemsOf(place, sevenTrack)]),
    ),
  });
}
