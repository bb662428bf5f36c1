// What an assembly makes and an object deck holds.

import type { Word } from '@gecos/ge600';

/** The words of the slave prefix, above which the loader puts programs. */
export const PREFIX_WORDS = 64;

/** The export that marks the start of a main program. */
export const MAIN_NAME = '......';

/**
 * What the loader adds to a half word, modulo 2^18: nothing, the module's base, the address of blank common, or the
 * address of the external with this index.
 */
export type Relocation = 'absolute' | 'program' | 'common' | { external: number };

interface FromCard {
  /** For messages: the line of the source, or the card of the deck, counted from `$ OBJECT` as 0. */
  card?: number;
}

export interface TextWord extends FromCard {
  /** From the module's base, or from the start of `block`. */
  address: number;
  /** The index among the externals of the labelled block that gets the word. */
  block?: number;
  word: Word;
  upper: Relocation;
  lower: Relocation;
}

/** SYMDEF. Only a primary export makes the loader take a module from a library. An absolute one is not relocated. */
export interface Export extends FromCard {
  name: string;
  kind: 'primary' | 'secondary' | 'absolute';
  value: number;
}

export const addressOf = ({ kind, value }: Export, base: number): number => value + (kind === 'absolute' ? 0 : base);

/** SYMREF, or a block of labelled common. */
export type External = FromCard &
  ({ kind: 'import'; name: string } | { kind: 'block'; name: string; length: number; isAligned?: boolean });

export interface ObjectModule {
  /** What the load map calls it. */
  name: string;
  /** An absolute module has base 0, so its addresses are those of memory, and its length is the address of its end. */
  isAbsolute: boolean;
  /** The module must be loaded at a multiple of 8. Every base is even. */
  isAligned?: boolean;
  length: number;
  /** The length of blank common. */
  blankCommon: number;
  exports: Export[];
  externals: External[];
  /** A later word replaces an earlier one at its address. */
  text: TextWord[];
  /** For a main program, where it starts, from its base: END's operand, or its first word if it exports nothing. */
  start?: number;
}

/** Returns the name in the load map of a module that a job assembles. One with none is called after its `$ GMAP` card. */
export const nameInJob = ({ name }: ObjectModule, gmapLine: number): string =>
  name === MAIN_NAME ? `LINE${gmapLine}` : name;

/** Returns the exports as a deck has them: the start of a relocatable main program is one, under MAIN_NAME. */
export function exportsWithStart({ exports, start, isAbsolute }: ObjectModule): Export[] {
  if (start === undefined || isAbsolute || exports.some(({ name }) => name === MAIN_NAME)) return exports;
  return [...exports, { name: MAIN_NAME, kind: 'primary', value: start }];
}
