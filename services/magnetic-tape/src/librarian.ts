// What clients do with the library: list its reels, read one, and add one.

import {
  equalBytes,
  type FileRef,
  type Folder,
  ifPossible,
  MediaError,
  type Mount,
  orOnMediaError,
  Reel,
  readWholeFile,
  writeWholeFile,
} from '@gecos/media';
import { filePart } from '@gecos/peripheral';
import { type FilePart, type ListedReel, REELS_PER_REPLY, reelSerial } from '@gecos/protocol';
import type { Handlers, TapeHandler } from './handler.ts';
import { LIBRARY, libraryFile } from './library.ts';
import { backUpImage, backupName } from './reel-backup.ts';

export interface LibrarySetup {
  folder: Folder;
  /** The `--mount` options that give reels. */
  mounts: readonly Mount[];
  handlers: Handlers;
}

interface NewReel {
  serial: string;
  /** The name of the user's file, for messages. */
  name: string;
  replace: boolean;
}

/** It stands where a handler's name does, in the names of files that are not yet whole. */
const UPLOAD = 'upload';

export class Librarian {
  private readonly setup: LibrarySetup;

  constructor(setup: LibrarySetup) {
    this.setup = setup;
  }

  list(after = ''): ListedReel[] {
    const { folder, mounts } = this.setup;
    const holders = this.holders();
    const files = folder.place(LIBRARY).list();
    const stored = files.flatMap((name) => name.match(/^(.*)\.tap$/)?.[1] ?? []);
    return [...new Set([...stored, ...mounts.map(({ name }) => name), ...holders.keys()])]
      .filter((serial) => serial > after && reelSerial.safeParse(serial).success)
      .sort()
      .slice(0, REELS_PER_REPLY)
      .map((serial) => ({
        serial,
        bytes: ifPossible(() => this.fileOf(serial).size()) ?? 0,
        unit: holders.get(serial)?.unit,
        isGiven: this.mountOf(serial) && true,
      }));
  }

  /** The version has the handler's checksum, since two writes may fall within one tick of the file's time stamp. */
  read(serial: string, from: number): FilePart {
    const place = this.fileOf(serial);
    const holder = this.holders().get(serial);
    if (holder && !holder.handler.isReelAsCommitted)
      throw new MediaError(`reel ${serial} is not as ${holder.unit} left it; try again, or unload it first`);
    const stat = place.stat();
    if (!stat) throw new MediaError(`reel ${serial} is ${holder ? 'blank' : 'not in the library'}`);
    const version = [stat.stamp, stat.size, holder?.handler.state.reel?.checksum].join(' ');
    return filePart({ place, length: stat.size }, from, version);
  }

  /** Stores a reel whole or not at all. Returns the cause of any damage that a handler would meet on it. */
  store({ serial, name, replace }: NewReel, image: Uint8Array): string | undefined {
    const { folder } = this.setup;
    const unit = this.holders().get(serial)?.unit;
    if (this.mountOf(serial)) throw new MediaError(`reel ${serial} is a file of --mount; choose another serial`);
    if (unit) throw new MediaError(`reel ${serial} is on ${unit}; unload it, or choose another serial`);
    const place = libraryFile(folder, serial);
    const part = folder.place(LIBRARY, `${UPLOAD}.part`);
    const unlock = place.lock();
    try {
      part.remove();
      writeWholeFile(part, image);
      const damage = checkImage(part, name);
      const size = place.size();
      // The same reel again is no replacement. Its client may have missed the reply of a process that was killed.
      if (size && !(size === image.length && equalBytes(readWholeFile(place), image))) {
        if (!replace)
          throw new MediaError(`reel ${serial} is already in the library; replace it, or choose another serial`);
        backUpImage(folder, UPLOAD, place, backupName(folder, place));
      }
      folder.sync();
      part.moveTo(place);
      folder.sync();
      return damage;
    } finally {
      ifPossible(() => part.remove());
      unlock();
    }
  }

  private mountOf(serial: string): Mount | undefined {
    return this.setup.mounts.findLast(({ name }) => name === serial);
  }

  private fileOf(serial: string): FileRef {
    const { folder } = this.setup;
    const given = this.mountOf(serial);
    return given ? folder.outside(given.path) : libraryFile(folder, serial);
  }

  /** The handlers that have a reel in the latest boot, by the reel's serial. */
  private holders(): Map<string, { unit: string; handler: TapeHandler }> {
    const units = [...this.setup.handlers.values()];
    const epoch = Math.max(...units.map((it) => it.epoch));
    return new Map(
      units.flatMap((unit) => {
        const handler = unit.epoch === epoch ? unit.tryInspect((it) => it) : undefined;
        return handler?.state.reel ? [[handler.state.reel.name, { unit: unit.name, handler }] as const] : [];
      }),
    );
  }
}

/** Makes the checks of a mount with a ring. Its messages call the file `name`. */
function checkImage(place: FileRef, name: string): string | undefined {
  const renamed = (message: string): string => message.replaceAll(place.label, () => name);
  return orOnMediaError(
    () => {
      const damage = firstDamage(place);
      return damage && renamed(damage);
    },
    ({ message }) => {
      throw new MediaError(renamed(message));
    },
  );
}

function firstDamage(place: FileRef): string | undefined {
  const reel = new Reel(place);
  try {
    if (reel.format === 'simh') reel.surveyForWriting();
    let found = reel.forward(0);
    while ('next' in found) found = reel.forward(found.next);
    return found.type === 'damage' ? found.cause : undefined;
  } finally {
    reel.close();
  }
}
