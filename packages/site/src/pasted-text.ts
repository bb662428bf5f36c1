// Recognises stray characters in text that was pasted from a web page, a chat or a word processor. An editor hides most
// of them, so an error message has to name them.

export const MARKDOWN_FENCE = /^[ \t]*(?:```|~~~)/;
export const FENCE_CAUSE = 'this line is a Markdown fence; remove it';

const KINDS: readonly (readonly [characters: RegExp, name: string, advice: string])[] = [
  [/[\u00a0\u2007\u202f]/, 'a no-break space', 'use a plain blank'],
  [/\p{Zs}/u, 'a Unicode space', 'use a plain blank'],
  [/[\u0085\u2028\u2029]/, 'a Unicode line break', 'use a plain line end'],
  [/\ufeff/, 'a byte-order mark, or zero-width no-break space', 'remove it'],
  [/[\u200b-\u200d\u2060]/, 'a zero-width character', 'remove it'],
  [/\p{Default_Ignorable_Code_Point}/u, 'an invisible character', 'remove it'],
  [/[\u2018-\u201f]/, "a word processor's quote", 'use "'],
  [/[\u2010-\u2015\u2212]/, "a word processor's dash", 'use -'],
];

/** Returns a message that names a stray character and says how to fix it, or undefined for any other character. */
export function pastedCause(character: string): string | undefined {
  const [, name, advice] = (character !== ' ' && KINDS.find(([characters]) => characters.test(character))) || [];
  const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return name && `U+${code} is ${name}; ${advice}`;
}
