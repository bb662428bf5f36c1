import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from '@gecos/gecos';
import { expect, onTestFinished, test } from 'vitest';
import { openBench } from '../../services/gecos/src/library/bench.ts';
import { temporaryFolder } from '../support/folders.ts';

const { start, chaos, verify, ...classes } = library;

async function started(options) {
  const installation = await start(options);
  onTestFinished(() => installation.stop());
  return installation;
}

async function opened(unit) {
  const bench = await openBench(unit);
  onTestFinished(() => bench.close());
  return bench;
}

/** Returns the error's name, code and place, having checked that it is of the exported class of that name. */
async function failureOf(promise) {
  const error = await promise.then(expect.unreachable, (it) => it);
  expect(error).toBeInstanceOf(library.GecosError);
  expect(error).toBeInstanceOf(classes[error.name]);
  return [error.name, error.code, error.place];
}

const usage = (path) => ['UsageError', 'bad-argument', { path }];
const badFault = (path) => ['DescriptionError', 'bad-fault', { path }];

test.each([
  [null, usage('options')],
  [{ output: 'x' }, usage('options.output')],
  [{ out: '' }, usage('options.out')],
  [{ out: 'a\0b' }, usage('options.out')],
  [{ out: import.meta.filename }, usage('options.out')],
  [{ resume: true }, usage('options.resume')],
  [{ mounts: [`CR2=${import.meta.filename}`, 3] }, usage('options.mounts[1]')],
  [{ mounts: [`CR2=${import.meta.filename}`, 'CR9=x'] }, usage('options.mounts[1]')],
  [{ mounts: ['CR2'] }, usage('options.mounts[0]')],
  [{ programs: { hello() {} } }, usage('options.programs.hello')],
  [{ trace: import.meta.dirname }, usage('options.trace')],
  [{ site: 'no-such.yaml' }, usage('options.site')],
  [{ site: { subsystems: [], corek: 64 } }, ['DescriptionError', 'bad-site', { path: 'options.site.corek' }]],
  [{ faults: { faults: [{ target: 'PR2', kind: 'jam' }] } }, badFault('options.faults.faults[0].kind')],
])('start(%j)', async (options, failure) => expect(await failureOf(start(options))).toEqual(failure));

test.each([
  [{ decks: [] }, usage('options.decks')],
  [{ decks: ['no-such.job'] }, usage('options.decks[0]')],
  [{ decks: ['$ SNUMB 1\n'] }, usage('options.decks[0]')],
  [{ decks: [{ text: '$ SNUMB 1\n' }] }, usage('options.decks')],
  [{ decks: [{ text: '' }], services: { printr: 'x' } }, usage('options.services.printr')],
  [{ decks: [{ text: '' }], services: { printer: ' ' } }, usage('options.services.printer')],
  [{ services: { printer: 'x' } }, usage('options.services')],
  [{ seed: 2 ** 32 - 1, seeds: 2 }, usage('options.seeds')],
  [{ cluster: true, workers: 2 }, usage('options.workers')],
  [{ signal: AbortSignal.abort() }, ['StoppedError', 'stopped', {}]],
])('chaos(%j)', async (options, failure) => expect(await failureOf(chaos(options))).toEqual(failure));

test.each([
  ['punch', {}, usage('type')],
  ['printer', { command: ' ' }, usage('options.command')],
  ['printer', { rules: ['no such rule'] }, usage('options.rules')],
])('verify(%j, %j)', async (type, options, failure) => expect(await failureOf(verify(type, options))).toEqual(failure));

test('a mistake in a site file has its line and column', async () => {
  const file = join(temporaryFolder(), 'site.yaml');
  writeFileSync(file, 'subsystems: []\ncoreK: many\n');
  expect(await failureOf(start({ site: file }))).toEqual([
    'DescriptionError',
    'bad-site',
    { file, line: 2, column: 8 },
  ]);
});

test('the calls of an installation', async () => {
  const trace = join(temporaryFolder(), 'trace.json');
  const installation = await started({ trace });
  expect(await failureOf(start({ out: installation.out }))).toEqual(usage('options.out'));
  expect(await failureOf(start({ trace }))).toEqual(usage('options.trace'));
  expect(await failureOf(installation.run(7))).toEqual(usage('deck'));
  expect(await failureOf(installation.run('', 7))).toEqual(usage('name'));
  expect(await failureOf(installation.inject({ target: 'PR9', kind: 'busy' }))).toEqual(badFault('fault.target'));
  expect(await failureOf(installation.inject({ target: 'PR1', kind: 'busy' }, -1))).toEqual(usage('seed'));
  await installation.stop();
  expect(await failureOf(installation.run(''))).toEqual(['StoppedError', 'stopped', {}]);
  expect(await failureOf(installation.finish())).toEqual(['StoppedError', 'stopped', {}]);
});

test('an installation that cannot boot', async () => {
  const out = temporaryFolder();
  writeFileSync(join(out, 'devices'), '');
  expect(await failureOf(start({ out }))).toEqual(['InstallationError', 'installation-failed', {}]);
});

test('the calls of a device test', async () => {
  expect(await failureOf(openBench(1))).toEqual(usage('unit'));
  expect(await failureOf(openBench('PR1', { comand: 'x' }))).toEqual(usage('options.comand'));
  expect(await failureOf(openBench('PR1', { command: '' }))).toEqual(usage('options.command'));
  const printer = await opened('PR1');
  const inScript = (place) => ({ file: 'script', ...place });
  expect(await failureOf(printer.run())).toEqual(usage('script'));
  for (const [script, ...failure] of [
    ['REQS\n  prnt', 'ScriptError', 'bad-script', inScript({ line: 2, column: 3 })],
    ['REQS\nexpect refused', 'ExpectationError', 'expectation-failed', inScript({ line: 2 })],
    ['fault lost-interrupt\n\nREQS', 'SilenceError', 'device-silent', inScript({ line: 3 })],
  ])
    expect(await failureOf(printer.run(script))).toEqual(failure);
  await printer.close();
  expect(await failureOf(printer.send('REQS'))).toEqual(['StoppedError', 'stopped', {}]);
});
