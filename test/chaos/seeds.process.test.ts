import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawScenario } from '@gecos/chaos';
import { DEVICE_TYPES } from '@gecos/devices';
import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';

const KINDS = [
  ...['parity', 'attention', 'busy', 'power-off', 'end-of-tape', 'lost-interrupt', 'inoperative'],
  ...['operator-error', 'operator-distracted', 'bad-icm', 'line-fault', 'counterparity'],
  ...['kill', 'pause', 'partition', 'drop', 'duplicate', 'delay', 'reorder'],
  ...['corrupt', 'disk-full', 'slow-disk', 'power-cut'],
];

test('the first 50 seeds have no violation, and between them every kind of fault strikes', async () => {
  const { code, stdout, stderr } = await sandbox().gecos('chaos', '--seeds', '50', '--json', '--quiet');
  expect([stderr, code]).toEqual(['', 0]);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ mode: 'embedded', firstSeed: 1, seeds: 50, failures: [] });
  expect(Object.keys(report.strikes).sort()).toEqual(KINDS.toSorted());
  expect(report.jobs.aborted).toBeGreaterThan(0);
  const restarts = Object.entries(report.paths).filter(([path]) => /^(processor|checkpoint|installation) /.test(path));
  expect([restarts.length, restarts.filter(([, count]) => count === 0)]).toEqual([9, []]);
});

test('seed 77 loses its DATANET-30, and the listing that the stop then prints is no violation', async () => {
  const { code, stdout } = await sandbox().gecos('chaos', '--seed', '77', '--json', '--quiet');
  expect([code, JSON.parse(stdout).strikes.inoperative > 0]).toEqual([0, true]);
});

test('a seed gives the same summary and the same trace each time, and another seed does not', async () => {
  const { dir, gecos } = sandbox();
  const play = async (seed, file) => {
    const { wallSeconds, ...report } = JSON.parse(
      (await gecos('chaos', '--seed', seed, '--trace', file, '--json')).stdout,
    );
    return { report, trace: readFileSync(join(dir, file), 'utf8') };
  };
  const [first, again, other] = await Promise.all([play('7', 'a.json'), play('7', 'b.json'), play('8', 'c.json')]);
  expect(first.report.seeds).toBe(1);
  expect(again.report).toEqual(first.report);
  expect([again.trace === first.trace, other.trace === first.trace]).toEqual([true, false]);
});

test('the summary lists a recovery path that was not reached, as 0', async () => {
  const { code, stdout } = await sandbox().gecos('chaos', '--seed', '1');
  expect(code).toBe(0);
  expect(stdout).toMatch(/^ +0 {2}accounting reel failed$/m);
  expect(stdout).toMatch(/seconds of machine time in [\d.]+ of wall time.*\n1 embedded seed from 1: no violation\n$/);
});

test.each([
  [['--seeds', '0'], /--seeds 0: use a whole number from 1/],
  [['--seed', 'x'], /--seed x: use a whole number from 0/],
  [['--workers', '0'], /--workers 0: use a whole number from 1 to 64/],
  [['--workers', '2', '--cluster'], /--workers.*cannot be used with.*--cluster/],
  [['--seeds', '2', '--trace', 't.json'], /--trace is for one seed/],
  [['--seed', '1', '--trace', '/dev/null'], /needs a plain file/],
  [['--seed', '1', '--trace', 'file/t.json'], /file\/t.json/],
  [['--out', 'file'], /--out file: .*name a folder/],
])('%j is refused', async (args, message) => {
  const { code, stderr } = await sandbox({ file: '' }).gecos('chaos', ...args);
  expect([stderr, code]).toEqual([expect.stringMatching(message), 2]);
});

test('plans aim each kind of fault at every service whose run can outlive it, and each fault has an end', () => {
  const aimed = new Set();
  for (let seed = 1; seed <= 2000; seed++) {
    const { site, plan } = drawScenario(seed, 'simulated');
    for (const { target, kind, rate, times } of plan.faults) {
      aimed.add(`${site.units.find((unit) => unit.name === target)?.type ?? target} ${kind}`);
      if (rate !== undefined && times === undefined) aimed.add('endless');
    }
  }
  const each = (targets, kinds) => targets.flatMap((target) => kinds.split(' ').map((kind) => `${target} ${kind}`));
  expect([...aimed].sort()).toEqual(
    [
      ...each(DEVICE_TYPES, 'parity attention busy power-off lost-interrupt inoperative'),
      ...each([...DEVICE_TYPES, 'ioc', 'nats', 'processor'], 'kill pause partition'),
      ...each([...DEVICE_TYPES, 'ioc', 'processor', 'bus'], 'drop duplicate delay reorder'),
      ...each([...DEVICE_TYPES, 'processor'], 'slow-disk power-cut'),
      ...each(
        DEVICE_TYPES.filter((type) => type !== 'card-reader'),
        'corrupt',
      ),
      ...each(['card-punch', 'paper-tape', 'disc', 'drum', 'processor'], 'disk-full'),
      ...each(['typewriter'], 'operator-error operator-distracted'),
      ...['magnetic-tape end-of-tape', 'datanet-30 bad-icm', 'datanet-30 line-fault', 'ioc counterparity'],
    ].sort(),
  );
});
