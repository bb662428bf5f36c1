// What the built command does to start and warm up quickly. None of it shows in the output.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { startGecos, workplace } from '../support/command.ts';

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

const TELL = `require('node:v8').setFlagsFromString = () => require('node:fs').writeFileSync('tuned', '');`;

test.runIf(process.version.startsWith('v20.')).each([
  ['an embedded run sets the flags', [], true],
  ['no process of a cluster sets the flags', ['--cluster'], false],
])('%s', async (_what, mode, isTuned) => {
  const job = '$ SNUMB 1\n$ IDENT A\n$ CONVER\n$ READ IN\n$ PRINT OT\n$ ENDJOB\n';
  const { dir } = workplace({ 'tell.cjs': TELL, 'list.job': job, 'cards.txt': 'CARD\n'.repeat(100_000) });
  const options = { cwd: dir, env: { NODE_OPTIONS: '--require ./tell.cjs' } };
  const args = ['run', ...mode, '--quiet', '--mount', 'CR2=cards.txt', 'list.job'];
  expect((await startGecos(args, options).ended).code).toBe(0);
  expect(readdirSync(dir).includes('tuned')).toBe(isTuned);
});

/** Once the command has set its flags, they go back and forth between its values and V8's own at every write of a file. */
const FLICKER = `const [fs, v8] = [require('node:fs'), require('node:v8')];
const [{ writeSync }, { setFlagsFromString }] = [fs, v8];
const help = require('node:child_process').execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8', env: {} });
const usual = (flag) => help.match(new RegExp('default: (--(no-)?' + flag.replace(/^--(no-)?|=.*/g, '') + '(=.*)?)$', 'm'))[1];
v8.setFlagsFromString = (flags) => {
  const both = [flags, flags.split(' ').map(usual).join(' ')];
  let turn = 0;
  fs.writeSync = (...args) => {
    for (let n = 0; n < 21; n++) setFlagsFromString(both[turn++ % 2]);
    return writeSync(...args);
  };
  process.on('exit', () => fs.writeFileSync('turns', String(turn)));
};`;

test.runIf(process.version.startsWith('v20.'))('the flags can be set in the middle of any compilation', async () => {
  const { dir } = workplace({ 'flicker.cjs': FLICKER });
  const options = { cwd: dir, env: { NODE_OPTIONS: '--require ./flicker.cjs' } };
  const { code, signal } = await startGecos(['chaos', '--seeds', '10', '--workers', '1'], options).ended;
  expect({ code, signal }).toEqual({ code: 0, signal: null });
  expect(Number(readFileSync(join(dir, 'turns'), 'utf8'))).toBeGreaterThan(10_000);
});
