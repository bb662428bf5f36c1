// Input that could be taken for something else gives the right result, or a message that names the cause.

import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';

const LIST_TAPE = ['$ SNUMB LIST', '$ IDENT TAPE', '$ CONVER', '$ PPTR IN', '$ PRINT OT', '$ ENDJOB', ''].join('\n');

test('asm reports undefined symbols after NOP and DRL, and an operand after WEF', async () => {
  const source = ['       NOP     LOST+2', '       DRL     LOST', '       WEF     3 TIMES', '       END', ''].join(
    '\n',
  );
  const { code, stderr } = await sandbox({ 'x.gmap': source }).gecos('asm', '--quiet', 'x.gmap');
  expect(code).toBe(1);
  expect(stderr.split('\n').filter((line) => line.startsWith('x.gmap:'))).toEqual([
    expect.stringContaining(':1: LOST is not defined'),
    expect.stringContaining(':2: LOST is not defined'),
    expect.stringContaining(":3: WEF takes no operand; remove '3'"),
  ]);
});

test.each([
  ['lines that end with CR', 'RED\rGREEN\rBLUE\r', 'RED\nGREEN\nBLUE\n'],
  ['a line of 140 characters', `${'A'.repeat(136)}WXYZ\r\nLAST\r\n`, `${'A'.repeat(136)}\nWXYZ\nLAST\n`],
])('a paper tape with %s is printed as its rows', async (_, tape, paper) => {
  const { run, read } = sandbox({ 'list.job': LIST_TAPE, 'text.ptp': tape });
  const { code } = await run(['--mount', 'PT1=text.ptp', 'list.job']);
  expect([code, read('PR2.txt')]).toEqual([0, paper]);
});

test.each([
  ['--faults', 'seed:\u00a03\nfaults: []\n', 'x.yaml:1:6: U+00A0 is a no-break space; use a plain blank'],
  ['--site', '```yaml\ncoreK: 64\n```\n', 'x.yaml:1:1: this line is a Markdown fence; remove it'],
])('what was pasted into the file of %s is named', async (option, text, message) => {
  const { code, stderr } = await sandbox({ 'list.job': LIST_TAPE, 'x.yaml': text }).run([option, 'x.yaml', 'list.job']);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
