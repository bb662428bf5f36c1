// The bounds of a unit and of a call. Times in milliseconds are liveness time, and those in microseconds machine time.

export const TRANSFER_MICROS = 100;
export const WORD_MICROS = 60;
/** How long the unit waits, after its ICM was read, for the GE-635 to take the data. */
export const DATA_PATIENCE_MICROS = 10_000_000;

export const FIRST_RETRY_MS = 50;
export const LONGEST_RETRY_MS = 1000;
/** Rejections of one message, other than "not now", after which its line is hung up. */
export const MAX_REJECTIONS = 16;

export const MAX_WRONG_ANSWERS = 10;
export const IDLE_MS = 30 * 60_000;

/** With this much unread, the caller's socket is paused. */
export const TYPE_AHEAD_BYTES = 64 * 1024;
/** How often a paused socket is written to, to learn whether the caller has gone. */
export const PROBE_MS = 1000;
/** A caller who takes no output for so long, or lets so much pile up, is hung up. */
export const FULL_WIRE_MS = 60_000;
export const FULL_WIRE_BYTES = 256 * 1024;

/** How long a socket that was hung up may take to carry its last output. */
export const LINGER_MS = 10_000;
/** Sockets at once, those that linger included. */
export const MAX_SOCKETS = 512;

export const ASCII_INPUT_CHARACTERS = 120;
export const BCD_INPUT_CHARACTERS = 80;
export const TAPE_BLOCK_FRAMES = 120;
/** The most that is kept of a deck's name, or of the text of a flaw. */
export const NOTE_BYTES = 600;
