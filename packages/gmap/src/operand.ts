// An address subfield: an expression, or a literal.

import {
  BYTES_PER_WORD,
  CHARACTERS_PER_WORD,
  HALF_MASK,
  lowerHalf,
  upperHalf,
  WORD_BITS,
  type Word,
} from '@gecos/ge600';
import { asciiWords, bcdWords, decimalWords, octalWord } from './constants.ts';
import { algebraic, within } from './expression.ts';
import { Mistake, quoted } from './mistakes.ts';
import type { LateWord, Literal, Pass } from './pass.ts';
import { vfdWords } from './vfd.ts';

interface Constant {
  words: LateWord[];
  isPair?: boolean;
  /** DU and DL take its left half. */
  isLeftJustified?: boolean;
  /** It is text that goes on past its left half. */
  isLongText?: boolean;
}

function halfWord(value: bigint, text: string): number {
  return within(value, -HALF_MASK, HALF_MASK, `the 18-bit field ${quoted(text)}`) & HALF_MASK;
}

/** Eighteen bits. With `isDirect`, a literal gives its own value and is not pooled. */
export function addressOf(pass: Pass, text = '', isDirect = false): () => number {
  if (!text.startsWith('=')) {
    const value = algebraic(text, pass);
    return () => halfWord(value(), text);
  }
  const earlier = pass.references.length;
  const { words, isPair = false, isLeftJustified, isLongText } = literalOf(pass, text.slice(1));
  if (isDirect && isLongText) throw tooLongForDirect(text);
  if (isDirect && isLeftJustified) return () => upperHalf(words[0]());
  if (isDirect)
    return () =>
      rightHalf(
        words.map((word) => word()),
        text,
      );

  // A literal with symbols has no value yet. It equals another if they are written alike and mean the same symbols.
  const references = pass.references.slice(earlier);
  const isLate = references.length > 0 || text.startsWith('=M');
  const key = isLate ? `${text} ${references} ${pass.switches.INHIB}` : `${isPair} ${words.map((word) => word())}`;
  const literal: Literal = pass.literals.get(key) ?? { text, place: pass.statement.place, words, isPair };
  pass.literals.set(key, literal);
  return () => {
    if (literal.address === undefined) throw new Mistake();
    return literal.address;
  };
}

/** The 18 bits that DU and DL take of a number, which must hold all of it. */
function rightHalf(words: Word[], text: string): number {
  const bits = words.reduce((all, word) => (all << BigInt(WORD_BITS)) | BigInt(word), 0n);
  const value = BigInt.asIntN(WORD_BITS * words.length, bits);
  if (value < -HALF_MASK - 1 || value > HALF_MASK) throw tooLongForDirect(text);
  return lowerHalf(words[words.length - 1]);
}

function tooLongForDirect(text: string): Mistake {
  return new Mistake(
    `${quoted(text)} does not fit in the 18 bits that DU and DL take of it; shorten it, or drop the tag`,
  );
}

const known = (words: Word[]): LateWord[] => words.map((word) => () => word);

function literalOf(pass: Pass, text: string): Constant {
  const [, count, kind, characters] = /^(\d+)([HA])(.*)$/.exec(text) ?? [];
  if (kind) {
    if (characters.length !== Number(count) || !characters) {
      throw new Mistake(`${quoted(`=${text}`)} has a count that is not that of its characters; write it as =3HABC`);
    }
    const words = known((kind === 'H' ? bcdWords : asciiWords)(characters));
    const isLongText = characters.trimEnd().length > (kind === 'H' ? CHARACTERS_PER_WORD : BYTES_PER_WORD) / 2;
    return { words, isPair: words.length === 2, isLeftJustified: true, isLongText };
  }
  if (/^O./.test(text)) return { words: known([octalWord(text.slice(1))]) };
  if (text.startsWith('V')) {
    const words = vfdWords(text.slice(1), pass);
    return { words, isPair: words.length === 2 };
  }
  if (text.startsWith('M')) {
    const [, name, field] = /^M(\S*) ?(.*)$/.exec(text) ?? [];
    const operation = pass.operations.get(name);
    if (field && operation?.field === 'none') throw new Mistake(`${name} takes no operand; remove ${quoted(field)}`);
    const word = operation?.word?.(pass, field);
    if (!word) throw new Mistake(`${quoted(name)} is not an operation of one word; write the literal as =MLDA 5,DL`);
    return { words: [word] };
  }
  if (!/^[-+.\d]/.test(text)) {
    throw new Mistake(
      `${quoted(`=${text}`)} is not a literal; write it as =12, =1.5, =O777, =3HABC, =V36/A or =MLDA A`,
    );
  }
  const { words, isFloat } = decimalWords(text);
  return { words: known(words), isPair: words.length === 2, isLeftJustified: isFloat };
}
