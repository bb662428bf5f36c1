import { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bcdText } from '@gecos/ge600';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cases } from '../../../../test/support/damage.ts';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { blankCard, cardToLine, DeckReader, decimalCardWords, describeFlaw, MediaError, punchText } from '../index.ts';
import { diskFolder } from '../node/disk-folder.ts';

const GLYPHS = '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!';
const PUNCHES = [
  '0 1 2 3 4 5 6 7 8 9 2-8 3-8 4-8 5-8 6-8 7-8',
  'none 12-1 12-2 12-3 12-4 12-5 12-6 12-7 12-8 12-9 12 12-3-8 12-4-8 12-5-8 12-6-8 12-7-8',
  '11-0 11-1 11-2 11-3 11-4 11-5 11-6 11-7 11-8 11-9 11 11-3-8 11-4-8 11-5-8 11-6-8 11-7-8',
  '12-0 0-1 0-2 0-3 0-4 0-5 0-6 0-7 0-8 0-9 0-2-8 0-3-8 0-4-8 0-5-8 0-6-8 0-7-8',
].flatMap((row) => row.split(' '));
const bitOf = (row) => ({ none: 0, 12: 0x800, 11: 0x400 })[row] ?? 0x200 >> row;

function openFile(dir, content) {
  const path = join(dir, 'deck');
  if (content !== undefined) writeFileSync(path, content);
  return diskFolder(dir).outside(path).open('read');
}

/** With `resume`, every card is read by a new reader, from the position that the last one gave. */
function readDeck(content, { cut = false, resume = false, dir = temporaryFolder() } = {}) {
  const file = openFile(dir, content);
  const deck = { cards: [], lines: [], flaws: [] };
  for (let reader = new DeckReader(file, cut); !reader.atEnd; ) {
    const { line } = reader.position;
    if (reader.takeBatchEnd()) deck.lines.push('~');
    else {
      const card = blankCard();
      const flaw = reader.read(card);
      deck.cards.push([...card]);
      deck.lines.push(cardToLine(card));
      if (flaw) deck.flaws.push(describeFlaw(flaw, { name: 'a.job', line, howToCut: 'use --cut' }));
    }
    if (resume) reader = new DeckReader(file, cut, reader.position);
  }
  file.close();
  return deck;
}

const utf16 = (text) => Buffer.from(text, 'utf16le');

test('each of the 64 characters has the punches of the GE table', () => {
  const expected = PUNCHES.map((rows) => rows.split('-').reduce((sum, row) => sum + bitOf(row), 0));
  expect(readDeck(GLYPHS).cards[0].slice(0, 64)).toEqual(expected);
});

describe.each([false, true])('a deck reads the same (resumed at each card: %s)', (resume) => {
  const LINES = ['$       SNUMB   1', '', `${'X'.repeat(79)}Y`, '~raw00057777', '~', 'END'];
  const TEXT = `${LINES.join('\n')}\n`;
  const CRLF = TEXT.replaceAll('\n', '\r\n');

  test.each([
    ['LF', TEXT],
    ['CRLF', CRLF],
    ['CR', TEXT.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${TEXT}`],
    ['UTF-16LE', utf16(`\ufeff${CRLF}`)],
    ['UTF-16BE', utf16(`\ufeff${CRLF}`).swap16()],
    ['UTF-16LE and no mark', utf16(TEXT)],
    ['UTF-16BE and no mark', utf16(TEXT).swap16()],
    ['UTF-16 and a one-byte Ctrl-Z', Buffer.concat([utf16(`\ufeff${CRLF}`), Buffer.of(0x1a)])],
    ['UTF-16 and a one-byte blank', Buffer.concat([utf16(`\ufeff${TEXT.trimEnd()}`), Buffer.of(0x20)])],
    ['UTF-16LE less its last zero byte', utf16(TEXT.trimEnd()).subarray(0, -1)],
    ['lower case', TEXT.toLowerCase()],
    ['upper case', TEXT.toUpperCase()],
    ['tabs', TEXT.replace(/ +/g, '\t')],
    ['blanks past column 80', TEXT.replaceAll('\n', `${' '.repeat(200)}\t\n`)],
    ['a closing Ctrl-Z', `${CRLF}\x1a`],
    ['a sector of Ctrl-Z on the last line', `${TEXT.trimEnd()}${'\x1a'.repeat(127)}\r\n`],
    ['no last newline', TEXT.trimEnd()],
  ])('with %s', (_, content) => {
    expect(readDeck(content, { resume })).toMatchObject({ lines: LINES, flaws: [] });
  });
});

test.each(['', '\ufeff', '\x1a', utf16('\ufeff')])('%j is a deck of no cards', (content) => {
  expect(readDeck(content).lines).toEqual([]);
});

test('no line is lost or doubled wherever a buffer ends, in a line or in its CR LF', () => {
  const dir = temporaryFolder();
  for (let shift = 0; shift < 64; shift++) {
    const lines = ['A'.repeat(shift), ...Array.from({ length: 1100 }, (_, i) => `${i}`.padStart(61, '.'))];
    expect(readDeck(lines.join('\r\n'), { dir }).lines).toEqual(lines);
  }
});

describe('a flawed line is named, and the deck goes on', () => {
  test.each([
    ['A\t{B}', "2:9: '{' has no punch in the GE-600 character set; use '[' or '('", 'A        B'],
    ['CAFÉ😀X', "2:4: 'É' has no punch in the GE-600 character set; remove or replace it", 'CAF  X'],
    ['A\x1b[2J', '2:2: U+001B has no punch in the GE-600 character set; remove or replace it', 'A [2J'],
    ['A\x1aB', '2:2: U+001A has no punch in the GE-600 character set; remove or replace it', 'A B'],
    ['~X', "2:1: '~' has no punch in the GE-600 character set; use '-'", ' X'],
    [`A${' '.repeat(83)}B`, '2:85: the line goes past column 80; shorten it, or use --cut to drop the excess', 'A'],
    ['~raw04000080', '2:11: an octal digit is missing after ~raw; give four for each column', '1'],
    ['~raw040004', '2:11: an octal digit is missing after ~raw; give four for each column', '1'],
    [`~raw${'0'.repeat(324)}`, '2:325: the line goes past column 80; shorten it, or use --cut to drop the excess', ''],
  ])('%j', (line, message, bestEffort) => {
    const text = `FIRST\n${line}\nLAST`;
    const expected = { lines: ['FIRST', bestEffort, 'LAST'], flaws: [`a.job:${message}`] };
    expect(readDeck(text)).toMatchObject(expected);
    expect(readDeck(utf16(text))).toMatchObject(expected);
  });

  test('a byte of Latin-1', () => {
    const { lines, flaws } = readDeck(Buffer.from('CAFÉ X', 'latin1'));
    expect(lines).toEqual(['CAF  X']);
    expect(flaws).toEqual([expect.stringContaining('a.job:1:4: 0xC9 is not a character in UTF-8')]);
  });

  test.each([65_535, 65_536, 131_072, 3_000_000])('a line of %d characters', (length) => {
    const text = `FIRST\r\n${'X'.repeat(length)}\r\nLAST`;
    const lines = ['FIRST', 'X'.repeat(80), 'LAST'];
    expect(readDeck(text)).toMatchObject({ lines, flaws: [expect.stringContaining('a.job:2:81: the line goes past')] });
    expect(readDeck(text, { cut: true })).toMatchObject({ lines, flaws: [] });
  });
});

test('cutting drops anything past column 80, and excuses nothing before it', () => {
  const { flaws } = readDeck(`${'A'.repeat(80)}{\n{${'A'.repeat(80)}`, { cut: true });
  expect(flaws).toEqual([expect.stringContaining('a.job:2:1:')]);
});

test('a line without end is given up, with the rest of its file', () => {
  const dir = temporaryFolder();
  writeFileSync(join(dir, 'deck'), 'FIRST\n');
  truncateSync(join(dir, 'deck'), 2 ** 27);
  appendFileSync(join(dir, 'deck'), '\nLAST');
  expect(readDeck(undefined, { dir, cut: true })).toMatchObject({
    lines: ['FIRST', ''],
    flaws: [expect.stringContaining('a.job:2:81: the line has no end')],
  });
});

test('a file that shrinks under the reader is an error, and not a short deck', () => {
  const dir = temporaryFolder();
  const file = openFile(dir, 'CARD\n');
  onTestFinished(() => file.close());
  const reader = new DeckReader(file, false);
  truncateSync(file.label, 2);
  expect(() => reader.read(blankCard())).toThrow(MediaError);
});

test('any bytes give cards, or a flaw with its place on one line', () => {
  const dir = temporaryFolder();
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 6 }),
    fc.constantFrom('\n', '\r', '\t', '~', '~raw', '0017', '\x1a', 'A'.repeat(40)).map((it) => Buffer.from(it)),
  );
  const property = fc.property(fc.array(piece, { maxLength: 30 }), fc.boolean(), (pieces, cut) => {
    const deck = readDeck(Buffer.concat(pieces), { dir, cut });
    for (const flaw of deck.flaws) expect(flaw).toMatch(/^a\.job:\d+:\d+: \P{Cc}+; \P{Cc}+$/u);
    expect(readDeck(undefined, { dir, cut, resume: true })).toEqual(deck);
  });
  fc.assert(property, cases(500));
});

test('any cards read back from their lines', () => {
  const dir = temporaryFolder();
  const column = fc.oneof(fc.constantFrom(0, 0x200, 0x900), fc.integer({ min: 0, max: 0o7777 }));
  const card = fc.array(column, { maxLength: 80, size: 'max' }).map((it) => [...it, ...Array(80 - it.length).fill(0)]);
  const property = fc.property(fc.array(card), (cards) => {
    const text = cards.map((it) => `${cardToLine(Uint16Array.from(it))}\n`).join('');
    expect(readDeck(text, { dir })).toMatchObject({ cards, flaws: [] });
  });
  fc.assert(property, cases(100));
});

test('a line of up to 80 characters of the set is read as the words of its text', () => {
  const line = fc.string({ unit: fc.constantFrom(...GLYPHS, 'a', 'z'), maxLength: 80, size: 'max' });
  const property = fc.property(line, (text) => {
    const card = blankCard();
    expect(punchText(text, card)).toBeUndefined();
    expect(bcdText(decimalCardWords(card))).toBe(text.toUpperCase().padEnd(84));
  });
  fc.assert(property, cases(300));
});

test.each([
  ['UTF-8', Buffer.from('\ufeffCAFÉ\r\nB'), 7],
  ['UTF-16', utf16('\ufeffCAFÉ\r\nB'), 6],
])('a position in %s counts code units from the byte-order mark, as stored records do', (_, content, offset) => {
  const file = openFile(temporaryFolder(), content);
  onTestFinished(() => file.close());
  const reader = new DeckReader(file, false);
  reader.read(blankCard());
  expect(reader.position).toEqual({ offset, line: 2 });
});
