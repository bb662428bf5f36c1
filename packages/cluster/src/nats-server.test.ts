import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { findNatsServer } from './nats-server.ts';

function fileIn(folder, name, mode) {
  writeFileSync(join(folder, name), '', { mode });
  return join(folder, name);
}

test('NATS_SERVER goes before the PATH, where a file that cannot be run is passed over', () => {
  const [first, second] = [temporaryFolder(), temporaryFolder()];
  fileIn(first, 'nats-server', 0o644);
  const onPath = fileIn(second, 'nats-server', 0o755);
  const named = fileIn(first, 'gnatsd', 0o755);
  const PATH = [first, second].join(delimiter);
  expect(findNatsServer({ PATH })).toBe(onPath);
  expect(findNatsServer({ PATH, NATS_SERVER: named })).toBe(named);
  expect(findNatsServer({ PATH, NATS_SERVER: 'gnatsd' })).toBe(named);
});

test('a NATS_SERVER that names no program is an error, and no other server is taken for it', () => {
  const folder = temporaryFolder();
  fileIn(folder, 'nats-server', 0o755);
  expect(() => findNatsServer({ PATH: folder, NATS_SERVER: folder })).toThrow(/not a program.*install nats-server/);
});
