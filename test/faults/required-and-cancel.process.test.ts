// `required`, `gecos fault --cancel`, and the faults that real processes and a user's device can and cannot be given.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { cardsOf, copyJob } from '../restart/support.ts';
import { sandbox } from '../support/command.ts';
import { printedLines } from '../support/sample-job.ts';

const PYTHON = ['--service', `printer=python3 '${join(REPOSITORY, 'examples/python/printer.py')}'`];
const CARDS = cardsOf('A', 400);
const DECK = { 'a.job': copyJob('A', CARDS.length) };

async function run(faults, args = []) {
  const place = sandbox({ ...DECK, 'plan.json': JSON.stringify({ faults }) });
  return { ...place, ...(await place.run(['--faults', 'plan.json', ...args, 'a.job'])) };
}

test('a required fault fails the run only if it never struck', async () => {
  const struck = { target: 'PR2', kind: 'busy', required: true };
  const idle = { target: 'drum', kind: 'kill' };
  expect(await run([struck, idle])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('fault 2, drum kill, has not struck'),
  });
  expect(await run([struck, { ...idle, required: true }], ['--quiet'])).toMatchObject({
    code: 1,
    stderr: 'gecos: fault 2, drum kill, is required, and never struck\n',
  });
});

test('with --fsync, power cuts cost nothing', async () => {
  const targets = ['card-reader', 'disc', 'printer', 'processor'];
  const { code, read } = await run(
    targets.map((target) => ({ target, kind: 'power-cut', after: 2, required: true })),
    ['--fsync'],
  );
  expect({ code, lines: printedLines(read('PR2.txt')) }).toEqual({ code: 0, lines: CARDS });
});

test("a user's device gets its own faults and those of its link, beside storage faults of real processes", async () => {
  const faults = [
    { target: 'PR2', kind: 'attention', at: 10 },
    ...['in', 'out'].map((direction) => ({ target: 'printer', kind: 'partition', direction, seconds: 0.05 })),
    ...['drop', 'duplicate', 'delay', 'reorder'].map((kind) => ({ target: 'printer', kind, after: 3 })),
    { target: 'disc', kind: 'slow-disk', seconds: 0.2 },
    { target: 'processor', kind: 'disk-full', after: 10, seconds: 0.2 },
    { target: 'drum', kind: 'corrupt', at: 1 },
  ];
  const { code, stderr, read, json } = await run(faults, PYTHON);
  expect({ code, lines: printedLines(read('PR2.txt')) }, stderr).toEqual({ code: 0, lines: CARDS });
  expect(json('summary.json').faults.planned).toMatchObject(faults.map(() => ({ struck: 1 })));
  expect(stderr).toContain('*ERR PR2 PRT OUT OF PAPER');
});

test("a fault that a user's device refuses ends the run before any job, even if its time is later", async () => {
  expect(await run([{ target: 'PR2', kind: 'parity', at: 20 }], PYTHON)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('fault 1 of the plan, PR2 parity, is refused: PR2 makes only'),
  });
});

test.each([
  ['disc', 'power-cut', ['--cluster'], 'power-cut is embedded only'],
  ['printer', 'power-cut', PYTHON, 'power-cut is embedded only'],
  ['printer', 'disk-full', PYTHON, 'disk-full cannot reach the files of --service printer'],
])('%s %s is refused on real processes, before the folder is touched', async (target, kind, args, cause) => {
  const { code, stderr, read } = await run([{ target, kind }], args);
  expect(code).toBe(2);
  expect(stderr).toMatch(new RegExp(`^gecos: fault 1 of the plan: ${cause}.*\n$`));
  expect(read('summary.json')).toBeUndefined();
});

test.each([[['--embedded']], [[]]])('--cancel withdraws any fault of up %j, which then never strikes', async (mode) => {
  const plan = 'faults: [{ target: PR2, kind: inoperative, required: true }, { target: disc, kind: kill }]';
  const place = sandbox({ ...DECK, 'plan.yaml': plan });
  const up = await place.up([...mode, '--faults', 'plan.yaml']);
  const fault = (...args) => place.gecos('fault', '--out', place.out, ...args);
  expect(await fault('CR1', 'inoperative')).toMatchObject({ code: 0, stderr: 'gecos: it is fault 3\n' });
  await fault('drum', 'pause', '--at', '100000', '--required');
  expect(await fault('--cancel', '1')).toMatchObject({ code: 0, stdout: 'fault 1, PR2 inoperative, is cancelled\n' });
  for (const number of ['2', '3']) expect((await fault('--cancel', number)).code).toBe(0);
  expect(await fault('--cancel', '9')).toMatchObject({
    code: 2,
    stderr: 'gecos: there is no fault 9; the armed ones are 4\n',
  });
  expect((await place.submit(['a.job']).ended).code).toBe(0);
  const { code, stderr } = await up.stop();
  expect(printedLines(place.read('PR2.txt'))).toEqual(CARDS);
  expect(place.json('summary.json').faults.injected).toBe(0);
  expect({ code, unmet: stderr.match(/fault \d.*is required/g) }).toEqual({
    code: 1,
    unmet: ['fault 4, drum pause, is required'],
  });
});

test('a fault that is cancelled before its time leaves nothing on its unit', async () => {
  const place = sandbox();
  await place.up(['--embedded']);
  const fault = (...args) => place.gecos('fault', '--out', place.out, ...args);
  const armedKinds = () => Object.values(recordOf(place, 'PR2').armed).map(({ kind }) => kind);
  await fault('PR2', 'attention', '--at', '100000');
  expect(armedKinds()).toEqual(['attention']);
  await fault('--cancel', '1');
  // A unit takes its orders in turn, so this one is answered after the cancellation.
  await fault('PR2', 'busy');
  expect(armedKinds()).toEqual(['busy']);
});

/** Reads a unit's record, by the layout in docs/formats.md. */
function recordOf(place, unit) {
  const bytes = place.bytes(`devices/${unit}.record0`);
  return JSON.parse(bytes.subarray(26, 26 + bytes.readUInt32LE(12)).toString());
}
