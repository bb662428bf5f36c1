// Turns a device's answer into the words to store in core, and status word 2.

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

export interface Transferred {
  /** The length in words of each record that was begun. */
  lengths: readonly number[];
  /** For input, the words of those records. */
  data: Words;
  characters: number;
}

export const NO_STORES: CoreExtract = { spans: [], words: NO_WORDS };

/**
 * Maps the transferred words onto the DCW list. A record that ends early leaves the rest of its DCWs unused, and the
 * next starts after their IOTD.
 */
export function scatter(
  list: DcwList,
  isRead: boolean,
  transferred: Transferred,
): { stores: CoreExtract; status2: Word } {
  const spans: Span[] = [];
  // Unless an IONTP drops some, the words are stored in the order in which they came.
  const dropsWords = isRead && list.pieces.some(({ type }) => type === DcwType.iontp);
  const words = dropsWords ? new Words(transferred.data.length) : isRead ? transferred.data : NO_WORDS;
  let stored = 0;
  let passed = 0;
  let last = list.pieces[0];
  let usedOfLast = 0;
  let next = 0;
  for (const recordWords of transferred.lengths) {
    let left = recordWords;
    for (let first = true, ended = false; !ended; first = false) {
      const piece = list.pieces[next++];
      ended = piece.type === DcwType.iotd;
      if (left === 0 && !first) continue;
      last = piece;
      usedOfLast = Math.min(left, piece.length);
      if (isRead && piece.type !== DcwType.iontp && usedOfLast > 0) {
        addSpan(spans, piece.address, usedOfLast);
        if (dropsWords) words.copy(stored, transferred.data, passed, usedOfLast);
        stored += usedOfLast;
      }
      passed += usedOfLast;
      left -= usedOfLast;
    }
  }
  const status2 =
    statusWord2.address.of(last.address + usedOfLast) +
    statusWord2.characters.of(transferred.characters) +
    statusWord2.read.of(isRead ? 1 : 0) +
    statusWord2.dcwType.of(last.type) +
    statusWord2.wordResidue.of(last.length - usedOfLast);
  return { stores: { spans, words: stored === words.length ? words : words.view(0, stored) }, status2 };
}
