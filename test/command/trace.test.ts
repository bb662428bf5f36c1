import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readTrace } from '@gecos/trace';
import { expect, inject, test } from 'vitest';
import { call } from '../support/callers.ts';
import { jsonLines, sandbox } from '../support/command.ts';
import { sampleCards, sampleJob } from '../support/sample-job.ts';
import { view } from '../support/trace-viewer.ts';

const PLAN = `faults:
  - { target: disc, kind: kill, rate: 0.2 }
  - { target: bus, kind: reorder, rate: 0.1 }
  - { target: magnetic-tape, kind: parity, rate: 0.2 }`;

const fromTests = (path) => join(import.meta.dirname, '..', path);

async function traced(...flags) {
  const place = sandbox({ 'a.job': sampleJob(sampleCards(100)), 'plan.yaml': PLAN });
  const { code } = await place.run(['--trace', 'deep/trace.json', ...flags, join(place.dir, 'a.job')]);
  expect(code).toBe(0);
  return { text: readFileSync(join(place.dir, 'deep/trace.json'), 'utf8'), place };
}

test('the same seed gives the same bytes, in another folder, and another seed does not', async () => {
  const [one, again, two] = await Promise.all(
    ['1', '1', '2'].map((it) => traced('--faults', 'plan.yaml', '--seed', it)),
  );
  expect(again.text).toBe(one.text);
  expect(two.text).not.toBe(one.text);
});

test.each([[[]], [['--cluster']]])('the trace of %j has a slice for each connect, on a named track', async (mode) => {
  const { text, place } = await traced(...mode);
  expect(text).not.toContain(place.dir);
  const { slices } = await view(JSON.parse(text));
  const connects = Object.values(place.json('summary.json').units).reduce((sum, it) => sum + it.connects, 0);
  expect(slices).toHaveLength(connects);

  // WTB, to device 1 of a tape channel.
  const write = slices.find((it) => it.args.unit === 'MT1' && it.args.commands[0].startsWith('1501'));
  const story = readTrace(text).filter((it) => it.request === write.args.request);
  expect(story.map((it) => it.routine ?? it.event).join(' ')).toMatch(
    /^INOS MTIO LINK STIO connect interrupt IOTRM MTIT STRET$/,
  );
  // Ready, on a nine-track handler.
  expect(story.find((it) => it.event === 'interrupt').status1).toBe(0o400402000000);
});

test("Chrome's engine gives each connect of every-device.job its duration, status words and arrow", async () => {
  const place = sandbox();
  expect((await place.run(['--trace', 't.json', fromTests('../examples/every-device.job')])).code).toBe(0);
  const { slices, instants, arrows, counters } = await view(
    JSON.parse(readFileSync(join(place.dir, 't.json'), 'utf8')),
  );
  const units = Object.entries(place.json('summary.json').units).filter(([, { connects }]) => connects > 0);
  expect(units.length).toBeGreaterThan(7);
  for (const [unit, { connects, busySeconds }] of units) {
    const own = slices.filter(({ args }) => args.unit === unit);
    expect(own, unit).toHaveLength(connects);
    expect(own.reduce((sum, { dur }) => sum + dur, 0) / 1e6, unit).toBeCloseTo(busySeconds, 2);
    const lengths = counters.filter(({ name }) => name === unit).map(({ args }) => args.requests);
    expect([lengths[0], lengths.at(-1)], unit).toEqual([1, 0]);
  }
  const word = expect.stringMatching(/^[0-7]{12}$/);
  for (const { args } of slices) expect(args).toMatchObject({ status1: word, status2: word });

  // The engine drops an arrow whose ends have the same time. A disc's transfer comes later, after its seek.
  const linkOf = ({ args }) => instants.find((it) => it.name === 'LINK' && it.args.request === args.request);
  const waited = slices.filter((it) => it.args.unit === 'DS1' && linkOf(it).ts < it.ts);
  expect(waited.length).toBeGreaterThan(0);
  expect(arrows).toEqual(expect.arrayContaining(waited.map((it) => [linkOf(it), it])));
});

test('under faults, no slices overlap, and every queue ends empty', async () => {
  const place = sandbox();
  const [plan, deck] = ['faults.yaml', 'every-device.job'].map((name) => fromTests(`../examples/${name}`));
  expect((await place.run(['--trace', 't.json', '--faults', plan, deck])).code).toBe(0);
  const { counters } = await view(JSON.parse(readFileSync(join(place.dir, 't.json'), 'utf8')));
  const last = new Map(counters.map(({ name, args }) => [name, args.requests]));
  expect(new Set(last.values())).toEqual(new Set([0]));
});

test('a trace of version 0.1.0 is told as that version told it', async () => {
  const fixture = (name) => fromTests(`fixtures/trace-0.1.0/${name}`);
  expect(await sandbox().gecos('trace', fixture('run.trace'))).toMatchObject({
    code: 0,
    stdout: readFileSync(fixture('requests.txt'), 'utf8'),
    stderr: '',
  });
});

test('a trace that a kill has cut short can still be read', async () => {
  const { text } = await traced();
  const lines = text.split('\n').slice(0, 60);
  const cut = `${lines.join('\n')}\n{"name":"ST`;
  expect(readTrace(cut)).toHaveLength(lines.filter((line) => line.includes('"event"')).length);
});

test('only an earlier trace is overwritten', async () => {
  const deck = sampleJob(['A']);
  const place = sandbox({ 'a.job': deck, 'b.job': deck });
  expect(await place.run(['--trace', 'a.job', 'b.job'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('a.job: the file holds something other than a trace'),
  });
  expect(readFileSync(join(place.dir, 'a.job'), 'utf8')).toBe(deck);
  expect((await place.run(['--trace', '.', 'b.job'])).code).toBe(2);
  for (let runs = 0; runs < 2; runs++) expect((await place.run(['--trace', 't.json', 'b.job'])).code).toBe(0);
});

test('a full disk ends the trace, and not the run', async () => {
  expect(await sandbox({ 'a.job': sampleJob(['A']) }).run(['--trace', '/dev/full', 'a.job'])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/\/dev\/full: no space.*; the trace ends here/),
  });
});

function killedWithPipe() {
  const plan = 'faults: [{ target: processor, kind: kill, after: 10 }]';
  const place = sandbox({ 'a.job': sampleJob(['A']), 'plan.yaml': plan });
  execFileSync('mkfifo', [join(place.dir, 'pipe')]);
  const run = (...flags) => place.run(['--faults', 'plan.yaml', ...flags, 'a.job']);
  return { run, read: (name) => readFile(join(place.dir, name), 'utf8') };
}

test('an embedded run gives a pipe the same trace as a file, through a kill of the processor', async () => {
  const { run, read } = killedWithPipe();
  const [piped] = await Promise.all([read('pipe'), run('--out', 'a', '--trace', 'pipe')]);
  await run('--out', 'b', '--trace', 'file');
  expect(piped).toContain('"kind":"kill"');
  expect(piped).toBe(await read('file'));
});

test("a cluster says that a kill of the processor has ended a pipe's trace", async () => {
  const { run, read } = killedWithPipe();
  const [, { code, stderr }] = await Promise.all([read('pipe'), run('--cluster', '--trace', 'pipe')]);
  expect([code, stderr]).toEqual([0, expect.stringContaining("pipe: the trace ended at the processor's death")]);
});

test('gecos trace follows a request from INOS to STRET, through its error, and can be limited', async () => {
  const jobs = sampleJob(['ONE CARD']) + sampleJob(['ANOTHER'], { snumb: 'TWO', reel: '00102' });
  const place = sandbox({ 'a.job': jobs, 'plan.yaml': 'faults: [{ target: PR2, kind: attention }]' });
  await place.run(['--trace', 't.json', '--faults', 'plan.yaml', 'a.job']);
  const { code, stdout } = await place.gecos('trace', 't.json', '--unit', 'pr2', '--job', '00001');
  expect(code).toBe(0);
  expect(stdout.match(/^request .*/gm)).toEqual([expect.stringMatching(/^request \d+: 00001 on PR2, [\d.]+ ms$/)]);
  expect([...stdout.matchAll(/^ +\d+\.\d{6} {2}(\S+)/gm)].map((it) => it[1]).join(' ')).toBe(
    'INOS PRIO LINK STIO connect interrupt IOTRM PRIT FMTAR PRGP GP13 LINKR STIO connect interrupt IOTRM PRIT STRET',
  );
  expect(stdout).toMatch(/injected attention\n +4201\d{8} {2}out of paper \(02\/01\), refused, 1 record not done\n/);

  const stories = jsonLines((await place.gecos('trace', 't.json', '--job', 'two', '--json')).stdout);
  expect(new Set(stories.map((it) => `${it.program} ${it.isOver}`))).toEqual(new Set(['TWO true']));
  expect((await place.gecos('trace', 't.json', '--unit', 'XX9')).stderr).toMatch(/no request fits; .*PR2.*GEIN/);
  for (const name of ['a.job', 'none', '.']) expect((await place.gecos('trace', name)).code).toBe(2);
});

test('on a terminal, and only there, a run ends with a table of its jobs and units', async () => {
  const place = sandbox({ 'a.job': `${sampleJob(['A'])}$ SNUMB BAD\n$ NONSENSE\n$ ENDJOB\n` });
  const command = `'${process.execPath}' '${inject('gecos')}' run --out out a.job >/dev/null`;
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { cwd: place.dir, encoding: 'utf8' });
  const { connects, busySeconds } = place.json('summary.json').units.MT1;
  const rows = stdout.split('\r\n').map((line) => line.split(/ {2,}/));
  expect(rows).toEqual(
    expect.arrayContaining([
      ['JOB', 'OUTCOME', 'SECONDS'],
      ['BAD', 'rejected', expect.any(String)],
      ['MT1', 'magnetic-tape', `${connects}`, busySeconds.toFixed(1), expect.stringMatching(/%$/), '0'],
    ]),
  );
  expect((await place.run(['a.job'])).stderr).not.toContain('OUTCOME');
});

test("each of .MDNET's own reads is a story by itself", async () => {
  const place = sandbox();
  const up = await place.up(['--embedded', '--trace', 'trace.json']);
  const caller = await call(place.json('cluster.json').telnet, 'AB', 'TSS');
  await caller.expect(/\*/);
  await up.stop();
  const { stdout } = await place.gecos('trace', 'trace.json', '--unit', 'DN1', '--job', 'GEPOP', '--json');
  const connects = jsonLines(stdout).map(({ steps }) => steps.filter((it) => it.event === 'connect').length);
  // The boot links the entry. A call is then an ICM and its data.
  expect(connects.slice(0, 3)).toEqual([0, 1, 1]);
});
