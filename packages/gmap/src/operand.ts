// An address subfield: an expression, or a literal.

import { HALF_MASK, lowerHalf, upperHalf, type Word } from '@gecos/ge600';
import { asciiWords, bcdWords, decimalWords, octalWord } from './constants.ts';
import { algebraic, type Scope, within } from './expression.ts';
import { Mistake, quoted } from './mistakes.ts';
import type { LateWord, Literal, Pass } from './pass.ts';
import { vfdWords } from './vfd.ts';

interface Constant {
  words: LateWord[];
  isPair?: boolean;
  /** DU and DL take its left half. */
  isLeftJustified?: boolean;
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
  const { words, isPair = false, isLeftJustified } = literalOf(pass, text.slice(1));
  if (isDirect) return () => (isLeftJustified ? upperHalf(words[0]()) : lowerHalf(words[words.length - 1]()));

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

/** Text that may be the start of a comment. It gives 0 unless it is an expression, and all its symbols are defined. */
export function addressOrComment(pass: Pass, text: string): () => number {
  const symbols: (() => bigint | undefined)[] = [];
  const scope: Scope = {
    here: () => pass.here(),
    symbol(name) {
      const symbol = pass.symbolIfDefined(name);
      symbols.push(symbol);
      return () => symbol() ?? 0n;
    },
  };
  try {
    const value = algebraic(text, scope);
    return () => (symbols.every((symbol) => symbol() !== undefined) ? halfWord(value(), text) : 0);
  } catch (error) {
    if (error instanceof Mistake) return () => 0;
    throw error;
  }
}

const known = (words: Word[]): LateWord[] => words.map((word) => () => word);

function literalOf(pass: Pass, text: string): Constant {
  const [, count, kind, characters] = /^(\d+)([HA])(.*)$/.exec(text) ?? [];
  if (kind) {
    if (characters.length !== Number(count) || !characters) {
      throw new Mistake(`${quoted(`=${text}`)} has a count that is not that of its characters; write it as =3HABC`);
    }
    const words = known((kind === 'H' ? bcdWords : asciiWords)(characters));
    return { words, isPair: words.length === 2, isLeftJustified: true };
  }
  if (/^O./.test(text)) return { words: known([octalWord(text.slice(1))]) };
  if (text.startsWith('V')) {
    const words = vfdWords(text.slice(1), pass);
    return { words, isPair: words.length === 2 };
  }
  if (text.startsWith('M')) {
    const [, name, field] = /^M(\S*) ?(.*)$/.exec(text) ?? [];
    const word = pass.operations.get(name)?.word?.(pass, field);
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
