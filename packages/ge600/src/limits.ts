// Bounds that more than one service must agree on. docs/limits.md lists them with all the others.

/** Addresses have 18 bits. */
export const MAX_CORE_WORDS = 2 ** 18;

/** Memory is allocated and protected in blocks of this size. */
export const CORE_BLOCK_WORDS = 1024;

/** The most DCWs that one connect may fetch. This limit ends a list that loops. */
export const MAX_DCWS = 4096;

/**
 * The most words that one connect may move. Even with the longest DCW list, its message stays under the bus's 1 MiB.
 */
export const MAX_TRANSFER_WORDS = 65_536;

/** A command's count has six bits, and 0 means 64. */
export const MAX_RECORD_COUNT = 64;

/** The most modules that a DSU200 can have. Each holds four discs. */
export const MAX_DISC_MODULES = 4;

export const PRINTER_COLUMNS = 136;
