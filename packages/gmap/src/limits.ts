// Limits on the work that a source can cause. The assembler runs in the processor's process, so it must always end
// soon.

export const MAX_SOURCE_LINES = 20_000;
/** The most cards read, including those that macros, IDRP and DUP generate and those that a condition skips. */
export const MAX_CARDS = 60_000;
/** The most characters in all the cards that macros, IDRP and DUP generate. */
export const MAX_EXPANDED_CHARACTERS = 1_000_000;
/** The deepest nesting of macros, IDRPs and DUPs. */
export const MAX_NESTING = 64;
/** The longest variable field with its ETC cards, and the longest card after macro arguments are substituted. */
export const MAX_FIELD_CHARACTERS = 1000;
/** The most times that the first pass is run while the origins of the location counters keep changing. */
export const MAX_LAYOUT_ROUNDS = 5;
export const MAX_ERRORS_PER_LINE = 4;
export const MAX_SYMBOL_CHARACTERS = 6;
/** The most bits in an expression's value, or in one field of VFD, the directive that packs bit fields. */
export const MAX_VALUE_BITS = 72;

/** The address of the first word of a program that has no ORG. */
export const DEFAULT_ORIGIN = 0o100;
