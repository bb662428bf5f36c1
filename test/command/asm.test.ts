import { expect, test } from 'vitest';
import { jsonLines, sandbox, startGecos } from '../support/command.ts';

const asm = (args, content) => startGecos(['asm', ...args], { cwd: sandbox({ 'a.gmap': content }).dir }).ended;

test('the listing goes to standard output, from UTF-16 with CR LF too', async () => {
  const ended = await asm(['a.gmap'], Buffer.from('\ufeffgo\tmme\tgefini\r\n', 'utf16le'));
  expect(ended).toMatchObject({ code: 0, stderr: '' });
  expect(ended.stdout).toContain('000100  000007001000  GO      MME     GEFINI\n');
});

test('--json gives the start, the words and the symbols, here of standard input', async () => {
  const { stdout } = await startGecos(['asm', '--json', '-'], { input: ' BSS 1\nGO LDA 1,DL\n' }).ended;
  expect(JSON.parse(stdout)).toEqual({
    start: '000101',
    size: 0o102,
    words: [{ address: '000101', word: '000001235007', line: 2 }],
    symbols: { GO: '000101' },
    errors: [],
  });
});

test('errors name the file and the line, and no control character reaches the terminal', async () => {
  const { code, stdout, stderr } = await asm(['a.gmap'], ' LDA X\n* \x1b[2J\n');
  expect(code).toBe(1);
  expect(stderr).toMatch(/^a\.gmap:1: X is not defined.*\na\.gmap:2: U\+001B in column 3 .*\n$/);
  expect(stdout).not.toContain('\x1b');
});

test("a deck gives a program for each $ GMAP card, with the deck's line numbers", async () => {
  const deck = '$ SNUMB 1\n$ gmap\n NOP\n$ EXECUTE\n$ DATA I*,COPY\n$ GMAP\n$ ENDCOPY\n$ GMAP\n FOO\n$ ENDJOB\n';
  const { code, stdout } = await asm(['--json', 'a.gmap'], deck);
  expect(code).toBe(1);
  expect(jsonLines(stdout)).toMatchObject([{ words: [{ line: 3 }], errors: [] }, { errors: [{ line: 9 }] }]);
});

test.each([
  ['$ DATA COPY', '$ GMAP', ' FOO', '$ ENDCOPY'],
  ['$ DATA I*,', '$ ETC COPY', '$ GMAP', ' FOO', '$ ENDCOPY'],
  ['$ DATA I* NO OPTION HERE, COPY OR OTHER'],
  ['$ DATA I*,COPY', '***EOF'],
])('it finds the one $ GMAP card that GEIN would, after %j %j', async (...cards) => {
  const deck = ['$ SNUMB 1', '$ EXECUTE', ...cards, '$ GMAP', ' NOP', '$ ENDJOB'].join('\n');
  const { stdout } = await asm(['--json', 'a.gmap'], deck);
  expect(jsonLines(stdout)).toMatchObject([{ words: [{ line: cards.length + 4 }], errors: [] }]);
});

test('--quiet prints only errors', async () => {
  expect(await asm(['--quiet', 'a.gmap'], ' NOP\n')).toMatchObject({ code: 0, stdout: '', stderr: '' });
});

test.each([
  ['b.gmap', '', 'no such file'],
  ['a.gmap', '$ SNUMB 1\n$ ENDJOB\n', 'no $ GMAP card'],
  ['a.gmap', 'abc\0\0\0', 'a zero byte'],
])('%s holding %j cannot be read', async (name, content, cause) => {
  expect(await asm([name], content)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
});
