import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '@gecos/gecos';
import { diskFolder } from '@gecos/media/node';

import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';

async function started(options) {
  const installation = await start(options);
  onTestFinished(() => installation.stop());
  return installation;
}

const listing = (snumb, cards) => job(snumb, '$ CONVER', '$ PRINT OT', '$ DATA IN', cards);

test('decks run one after another, and the stop sums them up and frees the folder', async () => {
  const out = temporaryFolder();
  for (let boots = 0; boots < 2; boots++) {
    const installation = await started({ out });
    expect(await installation.run(sampleJob(['FIRST CARD', 'SECOND CARD']))).toMatchObject({
      jobs: [{ snumb: '00001', outcome: 'normal' }],
      paper: expect.stringContaining('FIRST CARD\nSECOND CARD\n'),
      console: expect.stringContaining('00001'),
    });
    const { jobs } = await installation.run(Buffer.from(job('2', '$ NOSUCH')), 'bad.job');
    expect(jobs).toMatchObject([{ outcome: 'rejected', message: expect.stringMatching(/^bad.job:3: /) }]);
    const summary = await installation.stop();
    expect(summary.jobs.map((it) => it.outcome)).toEqual(['normal', 'rejected']);
    expect(JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'))).toEqual(summary);
    await expect(installation.run('')).rejects.toThrow('the installation was stopped');
  }
});

test('a summary that cannot be written is the failure that the stop gives', async () => {
  const installation = await started();
  mkdirSync(join(installation.out, 'summary.json'));
  expect((await installation.stop()).failure).toMatch(/summary\.json: .*directory/);
});

test('a temporary folder lasts until the stop', async () => {
  const installation = await started();
  await installation.run(listing('1', ['A']));
  expect(readFileSync(join(installation.out, 'PR2.txt'), 'utf8')).toContain('A\n');
  await installation.stop();
  expect(existsSync(installation.out)).toBe(false);
});

test('calls that overlap each get their own result, and the same calls give the same trace', async () => {
  const cards = sampleCards(120);
  const play = async (trace) => {
    const installation = await started({ trace });
    const [first, , second] = await Promise.all([
      installation.run(listing('1', cards.slice(0, 100))),
      installation.inject({ target: 'printer', kind: 'kill', after: 2 }),
      installation.run(listing('2', cards.slice(100))),
    ]);
    await new Promise(setImmediate);
    await installation.inject({ target: 'bus', kind: 'drop', rate: 0.2 }, 5);
    await installation.run(listing('3', cards));
    expect(printedLines(first.paper)).toEqual(expect.arrayContaining(cards.slice(0, 100)));
    expect(printedLines(second.paper).filter((line) => cards.includes(line))).toEqual(cards.slice(100));
    expect((await installation.stop()).faults.strikes[0]).toMatchObject({ target: 'printer', kind: 'kill' });
    return readFileSync(trace);
  };
  const dir = temporaryFolder();
  expect((await play(join(dir, 'a'))).equals(await play(join(dir, 'b')))).toBe(true);
});

test('a stop ends a run that is under way', async () => {
  const installation = await started();
  const running = expect(installation.run(listing('1', sampleCards(500)))).rejects.toThrow('was stopped');
  expect(await installation.stop()).not.toHaveProperty('failure', expect.any(String));
  await running;
});

test('a unit that another holds fails the start, which lets go of the others', async () => {
  const out = temporaryFolder();
  const release = diskFolder(out).place('devices', 'TY1').lock();
  await expect(start({ out })).rejects.toThrow('TY1: in use');
  release();
  await started({ out });
  await expect(start({ out })).rejects.toThrow('in use');
});

test.each([
  [{ mounts: 'CR2=x' }, /^options\.mounts: .*expected array/],
  [{ output: 'x' }, /^options: .*"output"/],
  [{ programs: { P: 'x' } }, /^options\.programs\.P: /],
])('%j is refused by name', (options, message) => expect(start(options)).rejects.toThrow(message));

test('two installations cannot write one trace, but one may follow another', async () => {
  const trace = join(temporaryFolder(), 'trace.json');
  const first = await started({ trace });
  await expect(start({ trace })).rejects.toThrow(`--trace ${trace}: in use by process ${process.pid}`);
  await first.stop();
  await started({ trace });
});

test('a trace is written where no lock can be made, as for a name that has no room for the longer one', async () => {
  const trace = join(temporaryFolder(), 't'.repeat(255));
  await (await started({ trace })).stop();
  expect(JSON.parse(readFileSync(trace, 'utf8')).length).toBeGreaterThan(0);
});

test('a site may be an object, and a file may be mounted', async () => {
  const types = ['card-reader', 'printer', 'printer', 'disc', 'typewriter', 'paper-tape'];
  const subsystems = types.map((type, channel) => ({
    type,
    channels: [{ channel }],
    units: [{ name: `U${channel}` }],
  }));
  const tape = join(temporaryFolder(), 'in.ptp');
  writeFileSync(tape, 'PUNCHED\r\n');
  const installation = await started({ site: { subsystems, accounting: { enabled: false } }, mounts: [`U5=${tape}`] });
  expect((await installation.run(job('1', '$ CONVER', '$ PPTR IN', '$ PRINT OT'))).paper).toContain('PUNCHED\n');
});

test.each([
  [{ site: { subsystems: 3 } }, /subsystems: expected array/],
  [{ mounts: ['CR9=x'] }, /there is no unit CR9/],
  [{ faults: { faults: [{ target: 'PR2', kind: 'jam' }] } }, /faults\[0\].kind: there is no kind 'jam'/],
  [{ programs: { hello() {} } }, /'hello' cannot be a program's name/],
])('the options %j are refused', async (options, message) => {
  await expect(start(options)).rejects.toThrow(message);
});

test('a fault that the site cannot have is refused, and the installation goes on', async () => {
  const installation = await started();
  await expect(installation.inject({ target: 'PR9', kind: 'busy' })).rejects.toThrow('the site has no unit PR9');
  await expect(installation.inject({ target: 'bus', kind: 'drop', rate: 7 })).rejects.toThrow('rate');
  expect((await installation.run(listing('1', ['A']))).jobs[0].outcome).toBe('normal');
});
