import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, printable } from './text.ts';

const TEXT = 'name: café\nsize: 2\n';
const littleEndian = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', littleEndian(TEXT)],
  ['UTF-16LE with a mark', littleEndian(`\ufeff${TEXT}`)],
  ['UTF-16BE', littleEndian(TEXT).swap16()],
  ['UTF-16BE with a mark', littleEndian(`\ufeff${TEXT}`).swap16()],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['a closing Ctrl-Z', Buffer.from(`${TEXT}\x1a\x1a\r\n`)],
])('text reads the same in %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test('a Ctrl-Z that text follows hides nothing', () => {
  expect(decodeText(Buffer.from('A\x1aB'))).toBe('A\x1aB');
});

test('controls and direction marks are spelled out, and letters are left alone', () => {
  expect(printable('é\x1b[2J\u202e\n')).toBe('é\\u{1b}[2J\\u{202e}\\u{a}');
});

test('any bytes decode, to text that can be shown on one line', () => {
  const isShowable = (bytes) => !/\p{Cc}/u.test(printable(decodeText(bytes)));
  fc.assert(fc.property(fc.uint8Array(), isShowable), { seed: 1 });
});
