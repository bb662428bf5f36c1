// VFD: bit fields, packed from the left across words.

import { CHARACTER_BITS, toBcd, WORD_BITS, type Word } from '@gecos/ge600';
import { wordsOf } from './constants.ts';
import { algebraic, boolean, constant, fitted, type Scope, type Value, within } from './expression.ts';
import { partsOf } from './field.ts';
import { MAX_VALUE_BITS } from './limits.ts';
import { Mistake, quoted } from './mistakes.ts';

export function vfdWords(field: string, scope: Scope): (() => Word)[] {
  const pieces = partsOf(field.replace(/,$/, '')).map((part) => pieceOf(part, scope));
  const bits = pieces.reduce((total, piece) => total + piece.bits, 0);
  if (bits === 0) throw new Mistake('there are no bit fields; write them as 18/A,O6/17,H12/AB');
  const count = Math.ceil(bits / WORD_BITS);

  let words: Word[] | undefined;
  const pack = (): Word[] => {
    // If a value is wrong, only the first word says so.
    words = new Array(count).fill(0);
    let all = 0n;
    for (const piece of pieces) all = (all << BigInt(piece.bits)) | fitted(piece.value(), piece.bits, piece.text);
    words = wordsOf(all << BigInt(count * WORD_BITS - bits), count);
    return words;
  };
  return Array.from({ length: count }, (_, index) => () => (words ?? pack())[index]);
}

function pieceOf(part: string, scope: Scope): { bits: number; text: string; value: Value } {
  const [, kind, width, text] = /^([OH]?)(\d{1,9})\/(.*)$/.exec(part) ?? [];
  if (width === undefined) throw new Mistake(`${quoted(part)} is not a bit field; write it as 18/A, O6/17 or H12/AB`);
  const bits = within(BigInt(width), 1, MAX_VALUE_BITS, `the width of ${quoted(part)}`);
  if (kind === 'O') return { bits, text, value: boolean(text, scope, bits) };
  if (kind === 'H') {
    const needed = text.length * CHARACTER_BITS;
    if (needed > bits) throw new Mistake(`${quoted(text)} does not fit in ${bits} bits; write H${needed}/`);
    const codes = toBcd(text).reduce((all, code) => (all << BigInt(CHARACTER_BITS)) | BigInt(code), 0n);
    return { bits, text, value: constant(codes) };
  }
  // Scans of the manual have 06/20 for O6/20, and the two readings differ.
  if (width.startsWith('0') && /^[1-7][0-7]+$/.test(text)) {
    const wayOut = `write O${bits}/${text} with the letter O for octal, or ${bits}/${text} for decimal`;
    throw new Mistake(`${quoted(part)} starts with a zero; ${wayOut}`);
  }
  return { bits, text, value: algebraic(text, scope) };
}
