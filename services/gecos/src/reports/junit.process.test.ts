import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { readXml } from '../../../../test/support/junit.ts';
import { openJunit } from './junit.ts';

function writtenAndRead(suites) {
  const path = join(temporaryFolder(), 'new', 'report.xml');
  openJunit(path)(suites);
  return readXml(path);
}

test('each suite, and the whole, counts its cases', () => {
  const cases = [
    { name: 'a', outcome: 'passed', seconds: 0.25 },
    { name: 'b', outcome: 'failed', message: 'why', seconds: 1 },
    { name: 'c', outcome: 'skipped', message: 'optional' },
  ];
  const report = writtenAndRead([
    { name: 'one', cases },
    { name: 'two', cases: [cases[1]] },
  ]);
  expect(report).toMatchObject({ tag: 'testsuites', tests: '4', failures: '2', skipped: '1', time: '2.250' });
  expect(report.children[0]).toMatchObject({ tag: 'testsuite', name: 'one', tests: '3', failures: '1', skipped: '1' });
  expect(report.children[0].children).toMatchObject([
    { tag: 'testcase', name: 'a', classname: 'one', time: '0.250', children: [] },
    { name: 'b', children: [{ tag: 'failure', message: 'why', text: 'why' }] },
    { name: 'c', children: [{ tag: 'skipped', message: 'optional' }] },
  ]);
});

const MARKUP = `</failure><!-- ]]> &amp; "'\t\r\n\r é 😀`;

test.each([
  [MARKUP, MARKUP],
  ['\0\x1b[2J\x85\ud800 \udc00\uffff', '\\u{0}\\u{1b}[2J\\u{85}\\u{d800} \\u{dc00}\\u{ffff}'],
])('%# any text is read back, with an escape for what XML cannot hold', (text, read) => {
  const cases = [{ name: text, outcome: 'failed', message: text, output: text }];
  expect(writtenAndRead([{ name: text, cases }]).children).toMatchObject([
    { name: read, children: [{ name: read, children: [{ message: read, text: read }, { text: read }] }] },
  ]);
});

test('an earlier report is emptied at once, and any other file is left alone', () => {
  const [report, script] = ['report.xml', 'x.bench'].map((name) => join(temporaryFolder(), name));
  openJunit(report)([]);
  const write = openJunit(report);
  expect(readFileSync(report, 'utf8')).toBe('');
  write([]);
  writeFileSync(script, 'unit PR1');
  expect(() => openJunit(script)).toThrow('would overwrite a file that is not XML');
  expect(readFileSync(script, 'utf8')).toBe('unit PR1');
  expect(() => openJunit(temporaryFolder())).toThrow(/^--junit .*; name another file$/);
});
