import { CHARACTERS_PER_WORD, statusWord2, type Word } from '@gecos/ge600';

/** The size of a buffer for the longest line that can be typed. */
export const TYPED_LINE_WORDS = 43;

/** Returns the number of characters in a line that was read to the address `at`. */
export function typedCharacters(status2: Word, at: number): number {
  const { address, characters } = statusWord2.unpack(status2);
  return (address - at) * CHARACTERS_PER_WORD - (characters > 0 ? CHARACTERS_PER_WORD - characters : 0);
}
