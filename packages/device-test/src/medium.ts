// Compares a unit's medium with what a script expects. The answers cannot show a doubled card, since a punch that
// doubles one gives the same answer twice. So this reads the files that the device's page describes.

import { DEVICES } from '@gecos/devices';
import { bcdText, octal } from '@gecos/ge600';
import { type FileRef, type Folder, listReel, type Mount, orOnMediaError, usingFile } from '@gecos/media';
import type { Unit } from '@gecos/site';
import { differingWords, type Mismatch } from './check-answer.ts';
import { quoteText, wordsText } from './format.ts';
import type { MediumCheck, ReelItem } from './steps.ts';

/** This much is read past what is expected, to show what a device has added. */
const SURPLUS_BYTES = 512;
const SHOWN_FRAMES = 8;
const LF = 0x0a;

function firstDifference(a: Buffer, b: Buffer): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

/** Describes the first line in which two decks differ. Cards count from the start of the deck. */
function differingCards(expected: Buffer, actual: Buffer): Mismatch {
  const same = expected.subarray(0, firstDifference(expected, actual));
  const from = same.lastIndexOf(LF) + 1;
  const cardIn = (deck: Buffer): string => {
    if (from === deck.length) return 'the end of the deck';
    const end = deck.indexOf(LF, from);
    return end < 0
      ? `${quoteText(deck.toString('utf8', from))} with no line end`
      : quoteText(deck.toString('utf8', from, end));
  };
  const number = same.filter((byte) => byte === LF).length + 1;
  return { expected: `${cardIn(expected)} at card ${number}`, actual: cardIn(actual) };
}

function differingFrames(expected: Buffer, actual: Buffer): Mismatch {
  const from = firstDifference(expected, actual);
  const framesIn = (tape: Buffer): string => {
    const shown = Array.from(tape.subarray(from, from + SHOWN_FRAMES), (frame) => octal(frame, 3));
    return `${shown.join(' ') || 'the end of the tape'}${tape.length > from + SHOWN_FRAMES ? ' ...' : ''}`;
  };
  return { expected: `${framesIn(expected)} at frame ${from + 1}`, actual: framesIn(actual) };
}

function itemText(item: ReelItem | undefined): string {
  if (item?.type !== 'record') return item ? 'a mark' : 'the end of the reel';
  return `a ${item.error ? 'flagged ' : ''}record ${wordsText(item.data)}`;
}

function differingItems(
  expected: ReelItem | undefined,
  actual: ReelItem | undefined,
  at: string,
): Mismatch | undefined {
  if (expected?.type === 'mark' && actual?.type === 'mark') return undefined;
  if (expected?.type !== 'record' || actual?.type !== 'record' || expected.error !== actual.error) {
    return { expected: `${itemText(expected)} at ${at}`, actual: itemText(actual) };
  }
  return bcdText(expected.data) === bcdText(actual.data) ? undefined : differingWords(expected.data, actual.data, at);
}

function firstBytes(place: FileRef, most: number): Buffer {
  const bytes = Buffer.alloc(Math.min(place.size() ?? 0, most));
  if (bytes.length > 0) usingFile(place, 'read', (file) => file.read(bytes, 0));
  return bytes;
}

export class Medium {
  /** The serial of the reel that was last mounted. */
  reel: string | undefined;
  private readonly folder: Folder;
  private readonly unit: Unit;
  private readonly mounts: readonly Mount[];
  /** All that has been expected of the punch since the boot. It is compared each time, as a restart may lose it. */
  private punched = Buffer.alloc(0);

  constructor(folder: Folder, unit: Unit, mounts: readonly Mount[]) {
    this.folder = folder;
    this.unit = unit;
    this.mounts = mounts;
  }

  /** A boot gives a punch a new file. */
  noteBoot(): void {
    this.punched = Buffer.alloc(0);
  }

  check(check: MediumCheck): Mismatch | undefined {
    return orOnMediaError(
      () => (check.of === 'reel' ? this.checkReel(check.items) : this.checkPunched(check)),
      ({ message }) => ({ expected: 'a medium that can be read', actual: message }),
    );
  }

  private checkPunched(check: Exclude<MediumCheck, { of: 'reel' }>): Mismatch | undefined {
    const { name, type } = this.unit;
    const added =
      check.of === 'cards' ? Buffer.from(check.lines.map((line) => `${line}\n`).join('')) : Buffer.from(check.frames);
    const expected = Buffer.concat([this.punched, added]);
    const file = name + DEVICES[type].outputExtension;
    const place = this.folder.place(file);
    const actual = firstBytes(place, expected.length + SURPLUS_BYTES);
    if (actual.equals(expected)) {
      this.punched = expected;
      return undefined;
    }
    const mismatch = (check.of === 'cards' ? differingCards : differingFrames)(expected, actual);
    return {
      expected: `${mismatch.expected} of ${file}`,
      actual: place.size() === undefined ? `no file ${place.label}` : mismatch.actual,
    };
  }

  private checkReel(expected: readonly ReelItem[]): Mismatch | undefined {
    const { reel, folder } = this;
    if (reel === undefined) return { expected: 'a reel', actual: 'none, as none has been mounted' };
    const mount = this.mounts.find(({ name }) => name === reel);
    const place = mount ? folder.outside(mount.path) : folder.place('reels', `${reel}.tap`);
    let count = 0;
    const compareNext = (actual?: ReelItem): Mismatch | undefined =>
      differingItems(expected.at(count), actual, `item ${++count} of reel ${reel}`);
    // A missing or empty file is a blank reel.
    for (const actual of place.size() ? listReel(place, mount) : []) {
      const mismatch = compareNext(actual);
      if (mismatch) return mismatch;
    }
    return count < expected.length ? compareNext() : undefined;
  }
}
