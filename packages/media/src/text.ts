// Decodes users' text files, and makes text safe to show on a terminal.

const CONTROL_Z = 0x1a;
const WHITE_SPACE = ' \t\r\n\f\v';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Chooses the encoding for TextDecoder, which does not guess, from a file's first four bytes. */
export function encodingOf(head: Uint8Array): Encoding {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows as ASCII with a zero beside each character.
  if (head[0] && head[1] === 0 && !head[3]) return 'utf-16le';
  if (head[0] === 0 && head[1] && !head[2]) return 'utf-16be';
  return 'utf-8';
}

/** DOS ends a UTF-16 file, like any other, with a Ctrl-Z of one byte. Returns the bytes without it. */
export function withoutOddControlZ(bytes: Uint8Array, encoding: Encoding): Uint8Array {
  const hasOne = encoding !== 'utf-8' && bytes.length % 2 === 1 && bytes.at(-1) === CONTROL_Z;
  return hasOne ? bytes.subarray(0, -1) : bytes;
}

/** Returns where the text ends: at the first Ctrl-Z that is followed only by white space and more Ctrl-Zs. */
export function endOfText(text: string): number {
  let end = text.length;
  for (let at = end - 1; at >= 0; at--) {
    if (text.charCodeAt(at) === CONTROL_Z) end = at;
    else if (!WHITE_SPACE.includes(text[at])) break;
  }
  return end;
}

/** Decodes a whole file. The text has LF for every line end, and no byte-order mark or closing Ctrl-Z. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(withoutOddControlZ(bytes, encoding));
  return text.slice(0, endOfText(text)).replace(/\r\n?/g, '\n');
}

/** The characters that a terminal might interpret as commands, or would not show. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Makes text safe for a terminal, by writing control and format characters as `\u{...}`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (it) => `\\u{${it.codePointAt(0)?.toString(16)}}`);
}

/** The same for JSON, whose value stays as it is. JSON.stringify lets through characters such as U+009B. */
export function printableJson(json: string): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(UNPRINTABLE, (it) => (it === '\n' ? it : it.split('').map(escaped).join('')));
}

export function withoutUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, '');
}
