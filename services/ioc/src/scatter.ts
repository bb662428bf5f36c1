// From a device's answer to the words that go into core, and status word 2.

import {
  addSpan,
  type CoreExtract,
  type DcwList,
  DcwType,
  NO_WORDS,
  type Span,
  statusWord2,
  type Word,
  Words,
} from '@gecos/ge600';

export interface Moved {
  /** The words of each record that was begun. */
  lengths: readonly number[];
  /** For input, those words. */
  data: Words;
  characters: number;
}

export const NO_STORES: CoreExtract = { spans: [], words: NO_WORDS };

/** A record that ends early leaves the rest of its DCWs unused, and the next starts after their IOTD. */
export function scatter(list: DcwList, isRead: boolean, moved: Moved): { stores: CoreExtract; status2: Word } {
  const spans: Span[] = [];
  // Unless an IONTP drops some, the words are stored in the order in which they came.
  const dropsWords = isRead && list.pieces.some(({ type }) => type === DcwType.iontp);
  const words = dropsWords ? new Words(moved.data.length) : isRead ? moved.data : NO_WORDS;
  let stored = 0;
  let passed = 0;
  let last = list.pieces[0];
  let usedOfLast = 0;
  let next = 0;
  for (const recordWords of moved.lengths) {
    let left = recordWords;
    for (let first = true, ended = false; !ended; first = false) {
      const piece = list.pieces[next++];
      ended = piece.type === DcwType.iotd;
      if (left === 0 && !first) continue;
      last = piece;
      usedOfLast = Math.min(left, piece.length);
      if (isRead && piece.type !== DcwType.iontp && usedOfLast > 0) {
        addSpan(spans, piece.address, usedOfLast);
        if (dropsWords) words.copy(stored, moved.data, passed, usedOfLast);
        stored += usedOfLast;
      }
      passed += usedOfLast;
      left -= usedOfLast;
    }
  }
  const status2 =
    statusWord2.address.of(last.address + usedOfLast) +
    statusWord2.characters.of(moved.characters) +
    statusWord2.read.of(isRead ? 1 : 0) +
    statusWord2.dcwType.of(last.type) +
    statusWord2.wordResidue.of(last.length - usedOfLast);
  return { stores: { spans, words: stored === words.length ? words : words.view(0, stored) }, status2 };
}
