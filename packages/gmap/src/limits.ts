// Assembly runs inside the processor's process, so all that a source can make it do is bounded here.

export const MAX_SOURCE_LINES = 20_000;
/** Cards read in all, with those that macros, IDRP and DUP make and those that a condition skips. */
export const MAX_CARDS = 60_000;
/** The characters of the cards that macros, IDRP and DUP make. */
export const MAX_EXPANDED_CHARACTERS = 1_000_000;
/** Macros, IDRPs and DUPs within one another. */
export const MAX_NESTING = 64;
/** A variable field with its ETCs, or a card with its macro's arguments put in. */
export const MAX_FIELD_CHARACTERS = 1000;
/** Readings of the source in which the origins of the location counters must come to rest. */
export const MAX_LAYOUT_ROUNDS = 5;
export const MAX_ERRORS_PER_LINE = 4;
export const MAX_SYMBOL_CHARACTERS = 6;
/** The widest value in an expression, and the widest field of a VFD. */
export const MAX_VALUE_BITS = 72;

/** The first word of a program that has no ORG. */
export const DEFAULT_ORIGIN = 0o100;
