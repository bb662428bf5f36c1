// Places the pairs of error linkage words, through which a relocatable program's routines return.

import { bci, CHARACTERS_PER_WORD } from '@gecos/ge600';
import type { LinkagePair } from './linkage-table.ts';
import type { Pass } from './pass.ts';

export const ERROR_LINKAGE = '.E.L..';

/** ERLK. In an absolute program nothing uses the pair, and its name is left zero. */
export function placeSharedPair(pass: Pass): void {
  pass.label = ERROR_LINKAGE;
  pass.defineHere();
  if (pass.isRelocatable) placePair(pass, pass.linkage.shared);
  else pass.emit([0, 0]);
}

/** Ends a relocatable program with the pairs that it uses and has not placed. */
export function placeLastPairs(pass: Pass): void {
  const { entries, shared, isSharedUsed } = pass.linkage;
  const { definitions, uses } = pass.symbols;
  const place = pass.end?.place ?? pass.stream.place;
  const list = (): void => {
    pass.statement = pass.list({ card: { text: 'ERROR LINKAGE' }, place, isGenerated: true });
  };
  for (const { pair } of entries.slice(1)) {
    list();
    placePair(pass, pair);
  }
  if (shared.address || !(isSharedUsed || (uses.has(ERROR_LINKAGE) && !definitions.has(ERROR_LINKAGE)))) return;
  list();
  if (definitions.has(ERROR_LINKAGE)) placePair(pass, shared);
  else placeSharedPair(pass);
}

function placePair(pass: Pass, pair: LinkagePair): void {
  pair.address = pass.address;
  pass.emit([0, () => bci(pair.name().padEnd(CHARACTERS_PER_WORD)).get(0)]);
}
