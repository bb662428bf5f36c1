import { CHARACTERS_PER_WORD, statusWord2, type Word } from '@gecos/ge600';

/** Room for the longest line that a typewriter takes. */
export const TYPED_LINE_WORDS = 43;

/** The length of a line that was read into `at`. */
export function typedCharacters(status2: Word, at: number): number {
  const { address, characters } = statusWord2.unpack(status2);
  return (address - at) * CHARACTERS_PER_WORD - (characters > 0 ? CHARACTERS_PER_WORD - characters : 0);
}
