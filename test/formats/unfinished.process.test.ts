// A later build cannot replay a journal, but must take over all the work in its job catalogue. The fixture's write.sh says
// what that is. If one of these tests fails, fix the reader and never the fixture.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { accountedJobs } from '../restart/support.ts';
import { sandbox } from '../support/command.ts';
import { until } from '../support/until.ts';

const FIXTURE = resolve(import.meta.dirname, '../fixtures/format-2-unfinished');

function oldFolder() {
  const place = sandbox();
  mkdirSync(place.out);
  execFileSync('tar', ['-xzf', join(FIXTURE, 'folder.tar.gz'), '-C', place.out]);
  return place;
}

test('the waiting job runs, the started one is set aside, and the held listing and the accounts are kept', async () => {
  const place = oldFolder();
  const up = await place.up(['--embedded']);
  await until(() => place.read('TY1.log').includes('*FIN WAITS'));
  const fetched = await place.gecos('remote', '--out', place.out, '--station', 'AB', '--output');
  expect(fetched.stdout).toContain('HELD CARD 1');
  expect((await up.stop()).stderr).toContain('cold boot: ');
  expect(place.read('PR2.txt').replaceAll('\f', '')).toBe('WAITS CARD 1\n');
  const [begun] = readFileSync(join(FIXTURE, 'input.job'), 'utf8').split(/(?<=ENDJOB\n)/);
  expect(place.read('earlier/BEGUN.2-1.job')).toBe(begun);
  const outcomes = place.json('summary.json').jobs.map(({ snumb, outcome, abort }) => `${snumb} ${abort ?? outcome}`);
  expect(outcomes).toEqual(['HELD normal', 'BEGUN CB', 'WAITS normal']);
  expect(accountedJobs(place)).toEqual(['HELD', 'BEGUN', 'WAITS']);
});

test.each(['catalogue', 'checkpoint'])('a %s of a later format is refused, and left as it is', async (name) => {
  const place = oldFolder();
  const path = join(place.out, 'processor', `${name}.record0`);
  const later = readFileSync(path);
  later.writeUInt32LE(99, 4);
  // Two copies of one commit that differ only in their versions are taken for damage.
  later.fill(0x5a, 8, 26);
  writeFileSync(path, later);
  const { code, stderr } = await place.run(['--resume']);
  expect({ code, stderr }).toEqual({
    code: 3,
    stderr: expect.stringContaining('written in format 99 by a later gecos'),
  });
  expect(readFileSync(path).equals(later)).toBe(true);
});
