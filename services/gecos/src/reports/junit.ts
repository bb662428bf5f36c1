// Writes the results of tests as JUnit XML, which CI systems show.

import { closeSync, existsSync, openSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { UsageError } from '@gecos/installation';
import { readFirstBytes, systemCause, withPathInErrors } from '@gecos/installation/node';
import { decodeText } from '@gecos/media';
import { makeFolders } from '@gecos/media/node';

export interface JunitCase {
  name: string;
  outcome: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  message?: string;
  /** What the test printed. */
  output?: string;
  seconds?: number;
}

export interface JunitSuite {
  name: string;
  cases: readonly JunitCase[];
}

const HEAD_BYTES = 256;

/** XML cannot hold most of these even as references, and a CI system may pass the others to a terminal. */
const UNWRITABLE = /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

/** A reader would turn a bare CR into LF, and any white space in an attribute into a blank. */
const SPECIAL = { text: /[<>&\r]/g, attribute: /[<>&"\t\n\r]/g };

function escaped(text: string, place: keyof typeof SPECIAL): string {
  return text
    .replace(UNWRITABLE, (it) => `\\u{${it.charCodeAt(0).toString(16)}}`)
    .replace(SPECIAL[place], (it) => `&#${it.charCodeAt(0)};`);
}

function startTag(name: string, attributes: Record<string, string | number>): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(`${value}`, 'attribute')}"`);
  return `<${name}${pairs.join('')}>`;
}

function totalsOf(cases: readonly JunitCase[]): Record<string, string | number> {
  const count = (outcome: JunitCase['outcome']): number => cases.filter((it) => it.outcome === outcome).length;
  const time = cases.reduce((sum, { seconds = 0 }) => sum + seconds, 0).toFixed(3);
  return { tests: cases.length, failures: count('failed'), errors: 0, skipped: count('skipped'), time };
}

function caseLines({ name, outcome, message = '', output, seconds = 0 }: JunitCase, classname: string): string[] {
  const tag = { passed: undefined, failed: 'failure', skipped: 'skipped' }[outcome];
  // Some systems show the attribute, and others the text.
  const verdict = tag ? [`${startTag(tag, { message })}${escaped(message, 'text')}</${tag}>`] : [];
  const printed = output ? [`<system-out>${escaped(output, 'text')}</system-out>`] : [];
  const start = startTag('testcase', { name, classname, time: seconds.toFixed(3) });
  return [start, ...indented([...verdict, ...printed]), '</testcase>'];
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

function junitXml(suites: readonly JunitSuite[]): string {
  const suiteLines = ({ name, cases }: JunitSuite): string[] => [
    startTag('testsuite', { name, ...totalsOf(cases) }),
    ...indented(cases.flatMap((it) => caseLines(it, name))),
    '</testsuite>',
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    startTag('testsuites', totalsOf(suites.flatMap((it) => it.cases))),
    ...indented(suites.flatMap(suiteLines)),
    '</testsuites>\n',
  ].join('\n');
}

/** `--junit *.bench`, with the report's name forgotten, would otherwise overwrite the first script. */
function holdsOtherThanXml(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  return !/^\s*(<|$)/.test(decodeText(readFirstBytes(path, HEAD_BYTES)));
}

/**
 * Empties the file of `--junit`, and returns the function that writes the report, once. Call it before the tests: a bad
 * path is then refused at once, and a run that is killed does not leave the verdict of an earlier one.
 */
export function openJunit(path: string): (suites: readonly JunitSuite[]) => void {
  if (path === '') throw new UsageError('--junit needs the name of a file');
  let fd: number;
  try {
    if (holdsOtherThanXml(path)) throw new Error('the report would overwrite a file that is not XML');
    makeFolders(dirname(path));
    fd = openSync(path, 'w');
  } catch (error) {
    throw new UsageError(`--junit ${path}: ${systemCause(error)}; name another file`);
  }
  return (suites) => {
    try {
      withPathInErrors(path, () => writeFileSync(fd, junitXml(suites)));
    } finally {
      closeSync(fd);
    }
  };
}
