// Text as people save it, and text made safe to show.

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export const CONTROL_Z = 0x1a;

/** The encoding that a file's first bytes show, and the length of its byte-order mark. */
export function detectEncoding(head: Uint8Array): { encoding: Encoding; markBytes: number } {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return { encoding: 'utf-8', markBytes: 3 };
  if (head[0] === 0xff && head[1] === 0xfe) return { encoding: 'utf-16le', markBytes: 2 };
  if (head[0] === 0xfe && head[1] === 0xff) return { encoding: 'utf-16be', markBytes: 2 };
  // Without a mark, UTF-16 shows as ASCII with a zero beside each character.
  if (head[0] && head[1] === 0 && !head[3]) return { encoding: 'utf-16le', markBytes: 0 };
  if (head[0] === 0 && head[1] && !head[2]) return { encoding: 'utf-16be', markBytes: 0 };
  return { encoding: 'utf-8', markBytes: 0 };
}

/** A whole small file as text, with LF for every line end, and without its mark or a closing Ctrl-Z. */
export function decodeText(bytes: Uint8Array): string {
  const { encoding } = detectEncoding(bytes);
  // DOS puts a Ctrl-Z of one byte on a UTF-16 file too.
  const hasLoneByte = encoding !== 'utf-8' && bytes.length % 2 === 1 && bytes.at(-1) === CONTROL_Z;
  const text = new TextDecoder(encoding).decode(hasLoneByte ? bytes.subarray(0, -1) : bytes).replace(/\r\n?/g, '\n');
  let end = text.length;
  for (let at = end - 1; at >= 0 && (text.charCodeAt(at) === CONTROL_Z || !text[at].trim()); at--) {
    if (text.charCodeAt(at) === CONTROL_Z) end = at;
  }
  return text.slice(0, end);
}

/** The characters that a terminal might obey, or would not show. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Text that a terminal will show and not obey: control and format characters become `\u{...}`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (it) => `\\u{${it.codePointAt(0)?.toString(16)}}`);
}

export function withoutUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, '');
}
