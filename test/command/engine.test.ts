// What the built command does to start and warm up quickly. None of it shows in the output.

import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { getPriority } from 'node:os';
import { dirname } from 'node:path';
import { expect, inject, test } from 'vitest';
import { workplace } from '../support/command.ts';

test('V8 takes the bytecode that the build kept', () => {
  const script = `new vm.Script(fs.readFileSync('command.js', 'latin1'), { cachedData: fs.readFileSync('command.cache') })`;
  const args = ['--input-type=commonjs', '--print', `${script}.cachedDataRejected`];
  const options = { cwd: dirname(inject('gecos')), env: {}, encoding: 'utf8' };
  expect(execFileSync(process.execPath, args, options)).toBe('false\n');
});

test.runIf(process.platform === 'linux')("V8's four threads give way to the one that serves", async () => {
  const { child } = await workplace().up(['--embedded']);
  const priorities = readdirSync(`/proc/${child.pid}/task`).map((thread) => getPriority(Number(thread)));
  expect(getPriority(child.pid)).toBe(getPriority());
  expect(priorities.filter((it) => it === Math.min(getPriority() + 10, 19)).length).toBeGreaterThanOrEqual(4);
});
