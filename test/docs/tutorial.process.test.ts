// The tutorial's commands are run as they are written, and must print what it shows.

import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, inject, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';

const ROOT = join(import.meta.dirname, '../..');

test('each step of the tutorial prints the lines that it shows', async () => {
  const cwd = temporaryFolder();
  symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
  const page = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
  const steps = [...page.matchAll(/```sh\n([^`]*)```\n\n```text\n([^`]*)```/g)];
  expect(steps).toHaveLength(5);
  for (const [, commands, shown] of steps) {
    const script = `exec 2>&1; gecos() { "$0" "$GECOS" "$@"; }\n${commands}`;
    const env = { PATH: process.env.PATH, GECOS: inject('gecos') };
    const { stdout } = await promisify(execFile)('sh', ['-ec', script, process.execPath], { cwd, env });
    for (const line of shown.split('\n').filter((it) => it !== '...')) expect(stdout).toContain(line);
  }
});
