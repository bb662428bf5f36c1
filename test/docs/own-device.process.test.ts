// The commands and the changes of docs/own-device.md are taken from the page, and must print what it shows.

import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';

const ROOT = join(import.meta.dirname, '../..');
/** The steps are two whole runs of `verify`, and about a dozen clusters. */
const TIMEOUT_MS = 480_000;

/** The time differs from run to run, and the size of a seed's plan from version to version. */
const steady = (text: string): string =>
  text.replace(/in [\d.]+ s\./g, 'in N s.').replace(/its \d+ faults/g, 'its N faults');

function applyDiff(path: string, diff: string): void {
  const without = (sign: string): string =>
    diff
      .split(/(?<=\n)/)
      .flatMap((line) => (line[0] === sign ? [] : line.slice(1)))
      .join('');
  const parts = readFileSync(path, 'utf8').split(without('+'));
  expect(parts).toHaveLength(2);
  writeFileSync(path, parts.join(without('-')));
}

test('each step of the tutorial on a device prints the lines that it shows', { timeout: TIMEOUT_MS }, () => {
  const cwd = temporaryFolder();
  symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
  const page = readFileSync(join(ROOT, 'docs/own-device.md'), 'utf8');
  // The first block builds the command.
  const [_build, ...blocks] = page.matchAll(/^```(\w+)\n(.*?)^```$/gms);
  const env = { PATH: process.env.PATH, NATS_SERVER: process.env.NATS_SERVER, GECOS: inject('gecos') };
  const codes: (number | null)[] = [];
  let output = '';
  for (const [, language, text] of blocks) {
    if (language === 'diff') applyDiff(join(cwd, 'punch.py'), text);
    if (language === 'text')
      for (const part of text.split('...\n')) expect(steady(output)).toContain(steady(part).trimEnd());
    if (language !== 'sh') continue;
    const script = `exec 2>&1; gecos() { "$0" "$GECOS" "$@"; }\n${text}`;
    const ran = spawnSync('sh', ['-ec', script, process.execPath], { cwd, env, encoding: 'utf8', timeout: TIMEOUT_MS });
    output = ran.stdout;
    codes.push(ran.status);
  }
  expect(codes).toEqual([0, 0, 1, 1, 0]);
  expect(readFileSync(join(cwd, 'punch.py'), 'utf8')).toBe(
    readFileSync(join(ROOT, 'examples/python/punch.py'), 'utf8'),
  );
});
