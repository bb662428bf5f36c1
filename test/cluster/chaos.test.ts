import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';

test('two seeds have no violation on a cluster, with real signals and callers on sockets', async () => {
  const { code, stdout, stderr } = await sandbox().gecos('chaos', '--cluster', '--seeds', '2', '--json', '--quiet');
  expect([stderr, code]).toEqual(['', 0]);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ mode: 'cluster', seeds: 2, failures: [] });
  expect(report.strikes.kill).toBeGreaterThan(0);
  expect(report.calls).toBeGreaterThan(0);
});
