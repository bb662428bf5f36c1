// The project's own Biome settings must refuse each kind of bad import. They are tried on a small tree of two packages.

import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';

const ROOT = join(import.meta.dirname, '../..');
const MANIFEST = JSON.stringify({
  name: 'x',
  dependencies: { '@gecos/ge600': '*', '@gecos/executive': '*', '@gecos/bus': '*', '@gecos/disc': '*' },
});

/** Returns the rules that object when a workspace's `a.ts` imports from `specifier`. */
function objections(workspace, specifier) {
  const cwd = temporaryFolder();
  for (const name of ['biome.json', 'biome.floors.json']) cpSync(join(ROOT, name), join(cwd, name));
  const files = {
    'package.json': MANIFEST,
    'src/a.ts': `import { b } from '${specifier}';\n\nexport const a = () => b;\n`,
    'src/b.ts': `import { a } from './a.ts';\n\nexport const b = () => a;\n`,
  };
  for (const [name, text] of Object.entries(files)) {
    const path = join(cwd, workspace, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const args = ['lint', '--vcs-enabled=false', '--reporter=github', workspace];
  const { stdout } = spawnSync(join(ROOT, 'node_modules/.bin/biome'), args, { cwd, encoding: 'utf8' });
  return [...new Set(stdout.match(/(?<=^::error title=lint\/\w+\/)\w+/gm))];
}

test.each([
  ['an import of a lower floor', 'packages/media', '@gecos/ge600', []],
  ['a cycle', 'packages/media', './b.ts', ['noImportCycles']],
  ['an undeclared import', 'packages/media', 'zod', ['noUndeclaredDependencies']],
  ['an import of a higher floor', 'packages/media', '@gecos/executive', ['noRestrictedImports']],
  ['a path into another workspace', 'packages/media', '../../bus/src/bus.ts', ['noRestrictedImports']],
  ['the bus in IOS', 'packages/ios', '@gecos/bus', ['noRestrictedImports']],
  ['one service in another', 'services/drum', '@gecos/disc', ['noRestrictedImports']],
  ['Node in a service', 'services/drum', 'node:fs', ['noNodejsModules']],
])('Biome on %s', (_what, workspace, specifier, rules) => {
  expect(objections(workspace, specifier)).toEqual(rules);
});
