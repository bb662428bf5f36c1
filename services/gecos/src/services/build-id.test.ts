import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { hashSources } from './build-id.ts';

const CHECKOUT = { 'package-lock.json': '{}', 'packages/a/src/a.ts': '1', 'services/b/src/deep/b.ts': '2' };

function idWith(changes) {
  const folder = temporaryFolder();
  for (const [path, text] of Object.entries({ ...CHECKOUT, ...changes })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return hashSources(folder);
}

test.each(Object.keys(CHECKOUT))('a change to %s makes another build', (path) => {
  expect(idWith({ [path]: '3' })).not.toBe(idWith({}));
});

test('tests and installed libraries, which an image leaves out, do not', () => {
  expect(idWith({ 'packages/a/src/a.test.ts': '3', 'packages/a/node_modules/c/c.ts': '4' })).toBe(idWith({}));
});
