// `chaos` and `verify`, called by a program of the user's from the built package.

import { execFile } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, inject, test } from 'vitest';
import { inRepository } from '../device-scripts/support.ts';
import { sandbox } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';

const PRINTER = `python3 -B '${inRepository('examples/python/printer.py')}'`;
const DECK = job('1', '$ CONVER', '$ PRINT OT', '$ DATA IN', ['ONE', 'TWO']);

/**
 * Runs a program that prints the value of this expression, and returns that. The program must end by itself, print
 * nothing else, be started only once, and leave no handler, process or temporary file.
 */
async function resultOf(expression) {
  const place = sandbox({ 'my.job': DECK });
  const TMPDIR = temporaryFolder();
  const library = new URL('index.js', pathToFileURL(inject('gecos')));
  writeFileSync(
    join(place.dir, 'program.mjs'),
    `import { existsSync } from 'node:fs';
    import { chaos, verify } from '${library}';
    if (process.argv.length > 2) throw new Error('the program was taken for gecos');
    const handlers = () => process.eventNames().map((name) => [String(name), process.listenerCount(name)]).join();
    const before = handlers();
    const result = await ${expression};
    console.log(JSON.stringify({ result, handlers: [before, handlers()] }));`,
  );
  const options = { cwd: place.dir, env: { ...process.env, TMPDIR } };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['program.mjs'], options);
  const { result, handlers } = JSON.parse(stdout);
  expect([stderr, handlers[1], readdirSync(TMPDIR), place.processes()]).toEqual(['', handlers[0], [], []]);
  return result;
}

/** An expression that aborts the call once its command has started, and gives the error's code. */
const aborted = (call) => `(() => {
  const controller = new AbortController();
  const timer = setInterval(() => existsSync('started') && controller.abort(), 20);
  const [signal, command] = [controller.signal, 'touch started; sleep 100; : ' + process.cwd()];
  return ${call}.catch((error) => error.code).finally(() => clearInterval(timer));
})()`;

test('chaos runs decks in workers', async () => {
  const decks = JSON.stringify(['my.job', { text: DECK, name: 'inline' }]);
  const report = await resultOf(`chaos({ decks: ${decks}, seed: 5, seeds: 2, workers: 2 })`);
  expect(report).toMatchObject({ failures: [], firstSeed: 5, decks: ['my.job', 'inline'], jobs: { normal: 4 } });
});

test("chaos runs a cluster with the user's service", async () => {
  const report = await resultOf(`chaos({ decks: ['my.job'], seed: 1, services: { printer: "${PRINTER}" } })`);
  expect(report).toMatchObject({ failures: [], mode: 'cluster', seeds: 1, jobs: { normal: 1 } });
});

test('a signal ends chaos', async () => {
  expect(await resultOf(aborted("chaos({ decks: ['my.job'], services: { printer: command }, signal })"))).toBe(
    'stopped',
  );
});

test.each([{ rules: ['a repeat moves'] }, { rules: ['a repeat moves'], command: PRINTER }])(
  'verify %j',
  async (options) => {
    const { outcome, rules } = await resultOf(`verify('printer', ${JSON.stringify(options)})`);
    expect([outcome, rules.at(-1).name]).toEqual(['passed', 'a repeat moves nothing']);
  },
);

test('a signal ends verify', async () => {
  expect(await resultOf(aborted("verify('printer', { command, signal })"))).toBe('stopped');
});
