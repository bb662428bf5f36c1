import { describe, expect, test } from 'vitest';
import { jsonLines, sandbox, startGecos } from '../support/command.ts';
import { job, machine } from '../support/machine.ts';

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

test('a module with no name is called after the line of its $ GMAP card, as in a run', async () => {
  const deck = job('1', '$ GMAP', ' CALL PRLINE', ' MME GEFINI', '$ EXECUTE');
  const rig = machine();
  rig.run(deck);
  const start = /START AT \d+, IN LINE3\n/;
  expect((await asm(['a.gmap'], deck)).stdout).toContain(start.exec(rig.read('PR1.txt'))?.[0]);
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

describe('linking', () => {
  const MAIN = 'GO CALL SUB\n CALL NONE\n END GO\n';
  const SUB = 'SUB SAVE\n RETURN SUB\n';
  const linking = (args, files) => startGecos(['asm', ...args], { cwd: sandbox(files).dir }).ended;
  const mapIn = (text) =>
    /ORIGIN +LENGTH.*?START AT.*?\n/s
      .exec(text)[0]
      .split('\n')
      .map((line) => line.trim());

  test('several sources are loaded upward from octal 100', async () => {
    const { code, stdout } = await linking(['--json', 'main', 'sub'], { main: MAIN, sub: SUB });
    expect(code).toBe(0);
    // Two calls of three words and the error linkage; an entry of four words, a return and the linkage.
    const modules = [
      { name: 'GO', origin: '000100', size: 8 },
      { name: 'SUB', origin: '000110', size: 8 },
    ];
    expect(jsonLines(stdout)).toMatchObject([
      { relocatable: true, symbols: { GO: '000000' } },
      { relocatable: true },
      { start: '000100', modules, symbols: { SUB: '000110' }, undefined: ['NONE'], errors: [] },
    ]);
  });

  test('a name that is defined twice names both files', async () => {
    const { code, stderr } = await linking(['main', 'a', 'b'], { main: MAIN, a: SUB, b: `*\n${SUB}` });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^b:2: SUB is defined twice.*a:1\)\n$/)]);
  });

  test('a lone subroutine with an import is no error', async () => {
    expect(await asm(['--quiet', 'a.gmap'], `${SUB} CALL OTHER\n`)).toMatchObject({ code: 0, stderr: '' });
  });

  test.each([
    [[], []],
    [['$ LOWLOAD 10', '$ USE PUTNUM,B/5/'], []],
    [['$ ENTRY SUB'], ['$ LIMITS ,20000']],
  ])('a job with a punched deck, %j and %j has the map of its run', async (before, after) => {
    const rig = machine();
    rig.run(job('1', '$ GMAP DECK', SUB.trimEnd()));
    const punched = rig.read('CP1.deck').match(/^\$ +OBJECT.*DKEND.*?$/ms)[0];
    const deck = job('2', before, '$ GMAP NLSTOU', MAIN.trimEnd(), punched, '$ EXECUTE', after);
    rig.run(deck);
    const { code, stdout } = await asm(['a.gmap'], deck);
    expect([code, mapIn(stdout)]).toEqual([0, mapIn(rig.read('PR1.txt'))]);

    const damaged = await linking(['main', 'sub'], {
      main: MAIN,
      sub: punched.replace(/(?<=~raw.{40})./, (digit) => `${digit ^ 1}`),
    });
    expect(damaged).toMatchObject({ code: 1, stderr: expect.stringMatching(/^sub:2: .*checksum/) });
  });
});
