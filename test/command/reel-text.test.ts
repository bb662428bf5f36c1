// gecos tape --text and --from-text.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, sandbox, startGecos } from '../support/command.ts';
import { job } from '../support/machine.ts';
import { cardBlock, reelImage, textWords } from '../support/reels.ts';

const textOf = (image, ...options) => sandbox({ 'a.tap': image }).gecos('tape', 'a.tap', '--text', ...options);
const header = (sequence) => textWords(`GE  600 BTL GECOS  00102 00101  000${sequence}`.padEnd(84));
const trailer = (kind, blocks) => textWords(` ${kind}`.padEnd(79).concat('00103')).with(1, blocks);

test('text as Windows saves it makes cards, 21 to a block, which CONVER reads', async () => {
  const lines = Array.from({ length: 22 }, (_, n) => `LINE ${n}!?`);
  const { gecos, dir } = sandbox({
    'a.txt': Buffer.from(`\ufeff${lines.join('\r\n').toLowerCase()}`, 'utf16le'),
    'a.job': job('1', '$ CONVER', '$ TAPE IN,X1D,,00101', '$ PUNCH OT'),
  });
  expect(await gecos('tape', 'a.tap', '--from-text', 'a.txt')).toMatchObject({ code: 0, stderr: '' });
  const blocks = [cardBlock(1, ...lines.slice(0, 21)), cardBlock(2, lines[21])];
  expect(readFileSync(join(dir, 'a.tap'))).toEqual(reelImage(...blocks, 'mark'));
  await gecos('run', 'a.job', '--mount', '00101=a.tap', '--out', 'out');
  expect(readFileSync(join(dir, 'out/CP1.deck'), 'utf8')).toBe(`${lines.join('\n')}\n`);
});

test.each(['7', '9'])('long lines, empty lines and binary cards come back from %s tracks', async (tracks) => {
  const text = `A\n\n~raw00057777\n${'X'.repeat(1908)}\n${'Y'.repeat(81)}\n`;
  const { gecos } = sandbox({ 'a.txt': text });
  await gecos('tape', 'a.tap', '--from-text', 'a.txt', '--tracks', tracks);
  expect(await gecos('tape', 'a.tap', '--text', '--tracks', tracks)).toMatchObject({ code: 0, stdout: text });
});

test.each([
  ['new.tap', `${'A\n'.repeat(50)}\tB{`, "a.txt:51:10: '{' has no punch"],
  ['new.tap', Buffer.from('CAF\xe9', 'latin1'), 'a.txt:1:4: this byte is not a character'],
  ['new.tap', 'X'.repeat(1909), 'a.txt:1:1909: a record holds at most 1908'],
  ['new.p7b', 'A', 'a new reel is a SIMH image'],
  ['old.tap', 'A', 'old.tap: the file exists'],
  ['no/new.tap', 'A', 'no/new.tap: no such file'],
])('a reel that cannot be made leaves nothing: %s %#', async (reel, text, message) => {
  const { gecos, dir } = sandbox({ 'a.txt': text, 'old.tap': 'OLD' });
  const result = await gecos('tape', reel, '--from-text', 'a.txt');
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect([readdirSync(dir), readFileSync(join(dir, 'old.tap'), 'utf8')]).toEqual([['a.txt', 'old.tap'], 'OLD']);
});

test('plain records and print lines are text too, and --json gives the file of each', async () => {
  const printLine = [0o000001000003, 0o000002000300, ...textWords('A!!!B?!1????')];
  const plain = ['000000', ' EOF  ', '001000ABC   '].map(textWords);
  const { stdout } = await textOf(reelImage(...plain, 'mark', printLine, 'mark'), '--json', '--tracks', '9');
  expect(jsonLines(stdout)).toEqual([
    ...['000000', ' EOF', '001000ABC'].map((text) => ({ file: 1, text })),
    { file: 2, text: 'A!B' },
  ]);
});

test('a seven-track record ends at its last frame, and is not read as nine-track unasked', async () => {
  const image = Buffer.from([4, 0, 0, 0, 0o21, 0o22, 0o23, 0o24, 4, 0, 0, 0]);
  expect(await textOf(image, '--tracks', '7')).toMatchObject({ code: 0, stdout: 'ABCD\n' });
  expect(await textOf(image)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('--tracks 7') });
});

const [A, B] = [cardBlock(1, 'A'), cardBlock(2, 'B')];
test.each([
  [0, /^$/, [header(1), 'mark', A, B, 'mark', trailer('EOF', 2), 'mark']],
  [0, /reel 2 of .* 00101\n.*goes on, on reel 00103/, [header(2), 'mark', A, B, 'mark', trailer('EOR', 2), 'mark']],
  [2, /2 blocks, and its trailer counts 3/, [header(1), 'mark', A, B, 'mark', trailer('EOF', 3), 'mark']],
  [2, /no trailer/, [header(1), 'mark', A, B, 'mark']],
  [2, /no mark/, [A, B]],
  [2, /record 2 is flagged/, [A, { bad: B }, 'mark']],
  [2, /record 2 is not a GEFRC block/, [A, textWords('NOISE '), B, 'mark']],
])('the text is printed with exit code %i and the message %s', async (code, message, items) => {
  expect(await textOf(reelImage(...items))).toMatchObject({
    code,
    stdout: 'A\nB\n',
    stderr: expect.stringMatching(message),
  });
});

test('--from-text - reads standard input, even if that is a socket', async () => {
  const { dir, gecos } = sandbox();
  const { ended } = startGecos(['tape', 'a.tap', '--from-text', '-'], { cwd: dir, input: 'ONE\nTWO\n' });
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
  expect((await gecos('tape', 'a.tap', '--text')).stdout).toBe('ONE\nTWO\n');
});
