import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, REPOSITORY } from '../../scripts/bundle.ts';

/**
 * Vitest's global setup. It builds the command in a new folder, so that concurrent runs do not disturb each other or
 * dist/.
 */
export default async function buildCommand(project) {
  const tools = join(REPOSITORY, '.tools');
  mkdirSync(tools, { recursive: true });
  const folder = mkdtempSync(join(tools, 'test-build-'));
  // Vitest skips a teardown after Ctrl-C.
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  project.provide('gecos', await bundle(folder));
}
