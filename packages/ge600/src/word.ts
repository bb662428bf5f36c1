// A word has 36 bits, numbered from 0 at the left. It fits a JavaScript number exactly, but the bit operators truncate
// to 32 bits, so every shift and mask on a whole word is in this package or in @gecos/cpu.

/** An unsigned 36-bit value. */
export type Word = number;

export const WORD_BITS = 36;
export const HALF_BITS = 18;
export const HALF_SPAN = 2 ** 18;
export const HALF_MASK = HALF_SPAN - 1;
export const WORD_SPAN = 2 ** WORD_BITS;

export function upperHalf(word: Word): number {
  return (word / HALF_SPAN) & HALF_MASK;
}

export function lowerHalf(word: Word): number {
  return word & HALF_MASK;
}

/** GMAP's `ZERO upper,lower`. A negative half is taken in two's complement. */
export function halves(upper: number, lower: number): Word {
  return (upper & HALF_MASK) * HALF_SPAN + (lower & HALF_MASK);
}

export function toSigned(word: Word): number {
  return word >= WORD_SPAN / 2 ? word - WORD_SPAN : word;
}

export function fromSigned(value: number): Word {
  return value < 0 ? value + WORD_SPAN : value;
}

export function octal(value: number, digits = 12): string {
  return value.toString(8).padStart(digits, '0');
}

export interface Field {
  get(word: Word): number;
  /** Returns the word with this field replaced. */
  set(word: Word, value: number): Word;
  /** Returns a word that holds the value in this field and zeros elsewhere. */
  of(value: number): Word;
}

export type Layout<Name extends string> = Record<Name, Field> & {
  pack(values: Partial<Record<Name, number>>): Word;
  unpack(word: Word): Record<Name, number>;
};

/** Declares a word's fields by the manual's first and last bit numbers. A field is 30 bits wide at most. */
export function layout<Name extends string>(bits: Record<Name, readonly [number, number]>): Layout<Name> {
  const names = Object.keys(bits) as Name[];
  const fields = Object.fromEntries(names.map((name) => [name, field(bits[name])])) as Record<Name, Field>;
  return {
    ...fields,
    pack(values: Partial<Record<Name, number>>): Word {
      let word = 0;
      for (const name in values) word += fields[name].of(values[name] ?? 0);
      return word;
    },
    unpack(word: Word): Record<Name, number> {
      const values = {} as Record<Name, number>;
      for (const name in fields) values[name] = fields[name].get(word);
      return values;
    },
  };
}

function field([first, last]: readonly [number, number]): Field {
  const unit = 2 ** (WORD_BITS - 1 - last);
  const perUnit = 1 / unit;
  const mask = 2 ** (last - first + 1) - 1;
  return {
    get: (word) => (word * perUnit) & mask,
    set: (word, value) => word + ((value & mask) - ((word * perUnit) & mask)) * unit,
    of: (value) => (value & mask) * unit,
  };
}
