// A disk that is full or read-only. Root may write anywhere, so the system calls themselves are made to fail.

import { execFileSync, spawnSync } from 'node:child_process';
import { commandTopic, statusTopic } from '@gecos/protocol';
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { sandbox } from '../support/command.ts';
import { job, machine, outcomes } from '../support/machine.ts';
import { natsServer } from '../support/nats-server.ts';
import { dial, remoteSite } from '../support/remote.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { expectTourResults, TOUR, tourMachine } from '../support/tour.ts';
import { until } from '../support/until.ts';

const ATTENTION = 2;

/** `code` is the error that it gives on the files whose paths match `files`. */
const disk = vi.hoisted(() => ({ code: undefined, files: /^/ }));

vi.mock('node:fs', async (original) => {
  const [fs, { constants }] = [await original(), await import('node:os')];
  const paths = new Map();
  const fails = (file) => disk.code && disk.files.test(paths.get(file) ?? file);
  const fail = () => {
    throw Object.assign(new Error(disk.code), { code: disk.code, errno: -constants.errno[disk.code] });
  };
  const unlessReadOnly =
    (call) =>
    (file, ...rest) =>
      disk.code === 'EROFS' && fails(file) ? fail() : call(file, ...rest);
  return {
    ...fs,
    ...Object.fromEntries(['ftruncateSync', 'renameSync', 'rmSync'].map((name) => [name, unlessReadOnly(fs[name])])),
    openSync(path, flags, ...rest) {
      const fd = fs.openSync(path, flags, ...rest);
      paths.set(fd, path);
      return fd;
    },
    writeSync(fd, bytes, from, length, at) {
      if (!fails(fd)) return fs.writeSync(fd, bytes, from, length, at);
      // A full disk takes a part of the write first.
      if (disk.code === 'ENOSPC') fs.writeSync(fd, bytes, from, length >> 1, at);
      return fail();
    },
  };
});

/** From the unit's first connect that moves data, its files fail. Gives the answers that tell of it. */
function breakDisk(rig, unit, files, code, onAnswer = () => {}) {
  const answers = [];
  let writes = 0;
  onTestFinished(() => {
    disk.code = undefined;
  });
  rig.bus.subscribe(commandTopic(unit), ({ orders }) => {
    if (orders.some((order) => order.lengths.length > 0) && ++writes === 1) Object.assign(disk, { code, files });
  });
  rig.bus.subscribe(statusTopic, (status) => {
    if (!status.remark?.cause) return;
    answers.push(status);
    onAnswer();
  });
  return answers;
}

describe.each([
  ['full', 'ENOSPC', 'no space left on device'],
  ['read-only', 'EROFS', 'read-only file system'],
])('a %s disk', (_name, code, words) => {
  test.each([
    ['PR1', /PR1/],
    ['PR2', /PR2/],
    ['CP1', /CP1/],
    ['PT1', /PT1/],
    ['MT1', /MT1|\/T1\.tap/],
    ['DS1', /DS1/],
    ['DR1', /DR1/],
    ['CR2', /CR2/],
    ['TY1', /TY1/],
  ])('under %s is an attention with its cause, and the work goes on when it is fixed', (unit, files) => {
    const rig = tourMachine();
    const answers = breakDisk(rig, unit, files, code, () => {
      disk.code = undefined;
    });
    const reports = rig.run(...TOUR);
    expect(answers).toMatchObject([{ unit, major: ATTENTION, remark: { cause: expect.stringContaining(words) } }]);
    expectTourResults(rig, reports);
  });

  test('that stays so aborts the job that needs it, with the file and the cause, and no other', () => {
    const rig = tourMachine();
    breakDisk(rig, 'CP1', /CP1/, code);
    const reports = rig.run(...TOUR);
    expect(outcomes(reports)).toEqual(['EP', 'normal', 'normal']);
    expect(reports[0].message).toMatch(new RegExp(`CP1\\S+: ${words}`));
  });

  test('at a stop is named as the cause of each loss', () => {
    const rig = machine({ site: remoteSite(), attended: true });
    const caller = dial(rig, 'AB', 'BATCH', { type: 'GE-115' });
    caller.expect(/READY\r\n/);
    caller.say(
      'DECK my.job',
      ...job('1')
        .trimEnd()
        .split('\n')
        .map((card) => `C ${card}`),
      'END',
    );
    rig.until(() => rig.executive.jobs.decks.get('R1')?.jobs[0]?.state === 'ended');
    onTestFinished(() => {
      disk.code = undefined;
    });
    Object.assign(disk, { code, files: /\.(tap|txt|journal)$/ });
    const losses = rig.stop();
    expect(losses).toMatch(
      new RegExp(`^\\d+ accounting records could not be written to any reel \\([^;]*: ${words}\\); `),
    );
    expect(losses).toMatch(new RegExp(`; 1 listing that no station fetched .*PR1.txt: ${words}$`));
  });
});

test.runIf(process.platform === 'linux')(
  'in processes that may write no more, a deck and its paper wait, and go on by themselves',
  async () => {
    const cards = sampleCards(200);
    const place = sandbox({ 'a.job': sampleJob(cards) });
    const up = await place.up(['--operator', 'manual'], { input: null });
    const limitFiles = (service, bytes) =>
      execFileSync('prlimit', [`--pid=${place.json('cluster.json').pids[service]}`, `--fsize=${bytes}:`]);
    limitFiles('card-reader', 5000);
    limitFiles('printer', 5000);
    const submit = place.submit(['a.job']);
    await until(() => /waiting for room: .*file too large/.test(submit.captured.stderr));
    limitFiles('card-reader', 'unlimited');
    await until(() => up.captured.stderr.includes('*MNT MT1 00101'));
    up.child.stdin.write('mount mt1\n');
    await until(() => /\*DLY 00001 WAITS FOR PR2: .*FILE TOO LARGE/.test(up.captured.stderr));
    expect(up.captured.stderr).toContain('PR2.txt: file too large');
    limitFiles('printer', 'unlimited');
    expect((await submit.ended).code).toBe(0);
    expect(printedLines(place.read('PR2.txt'))).toEqual(cards);
  },
);

/** Runs a command with an empty read-only file system on `dir`, which no other process sees. */
const onReadOnly = (dir, ...command) =>
  spawnSync('unshare', ['--mount', 'sh', '-c', 'mount -t tmpfs -o ro none "$0" && exec "$@"', dir, ...command], {
    encoding: 'utf8',
    timeout: 90_000,
  });

test('a service that starts on a read-only file system says so', async ({ skip }) => {
  const { dir, out } = sandbox();
  skip(onReadOnly(dir, 'true').status !== 0, 'this user cannot mount a file system');
  const service = [inject('gecos'), 'service', 'printer', '--out', out, '--nats', (await natsServer()).url];
  expect(onReadOnly(dir, process.execPath, ...service)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('devices/PR1: read-only file system'),
  });
});
