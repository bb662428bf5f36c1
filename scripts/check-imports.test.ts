import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../test/support/folders.ts';
import { importProblems } from './import-rules.ts';
import { readSourceTree } from './source-tree.ts';

/** `workspaces` gives each folder's dependencies. A workspace is named after its folder. */
function repository(workspaces, files) {
  const dir = temporaryFolder();
  const write = (path, text) => {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  };
  write('package.json', JSON.stringify({ name: 'root', devDependencies: { vitest: '*' } }));
  for (const [folder, names] of Object.entries(workspaces)) {
    const dependencies = Object.fromEntries(names.map((name) => [name, '*']));
    write(`${folder}/package.json`, JSON.stringify({ name: `@gecos/${folder.split('/')[1]}`, dependencies }));
  }
  for (const [path, text] of Object.entries(files)) write(path, text);
  return dir;
}

const problems = (workspaces, files = {}) => importProblems(readSourceTree(repository(workspaces, files)));

function oneImport(from, to) {
  const name = `@gecos/${to.split('/')[1]}`;
  return problems({ [from]: [name], [to]: [] }, { [`${from}/src/a.ts`]: `import { x } from '${name}';` });
}

const DOWNWARD = [
  ['services/launcher', 'services/printer'],
  ['services/processor', 'packages/executive'],
  ['packages/executive', 'packages/ios'],
  ['packages/executive', 'packages/faults'],
  ['packages/peripheral', 'packages/bus'],
  ['packages/site', 'packages/ge600'],
  ['packages/site', 'packages/task'],
];

test.each(DOWNWARD)('%s may import %s, and not the other way round', (upper, lower) => {
  expect(oneImport(upper, lower)).toEqual([]);
  expect(oneImport(lower, upper)).toEqual([expect.stringContaining(`is on a floor above ${lower}`)]);
});

test('packages of one floor may import each other, but services may not', () => {
  expect(oneImport('packages/bus', 'packages/site')).toEqual([]);
  expect(oneImport('services/printer', 'services/ioc')).toEqual([expect.stringContaining('only the launcher')]);
});

test('IOS knows neither the bus nor files', () => {
  expect(oneImport('packages/ios', 'packages/bus')).toEqual([expect.stringContaining('must stay unknown')]);
  expect(problems({ 'packages/ios': [] }, { 'packages/ios/src/a.ts': "import 'fs/promises';" })).toHaveLength(1);
});

test('one file alone imports nats', () => {
  const files = { 'packages/bus/src/nats-dial.ts': "import 'nats';", 'packages/bus/src/other.ts': "import 'nats';" };
  expect(problems({ 'packages/bus': ['nats'] }, files)).toEqual([
    expect.stringMatching(/^packages.bus.src.other.ts:1/),
  ]);
});

test.each([
  "import * as z from 'zod';",
  "import type * as z from 'zod';",
  "export { z, core } from 'zod';",
  "export * from 'zod';",
  "await import('zod');",
])('an unlisted library is found, once and with its line, in: %s', (statement) => {
  const files = {
    'packages/site/src/deep/a.ts': `// import 'yaml'; — not one\nconst s = "import('pino')";\n${statement}`,
  };
  expect(problems({ 'packages/site': [] }, files)).toEqual([
    "packages/site/src/deep/a.ts:3: 'zod' is not listed in packages/site/package.json",
  ]);
});

test("a path into a listed package and Node's own modules need no entry", () => {
  const files = { 'services/launcher/src/a.ts': "import '@gecos/bus/nats'; import 'node:fs/promises';" };
  expect(problems({ 'services/launcher': ['@gecos/bus'], 'packages/bus': [] }, files)).toEqual([]);
});

test("a test may use the root's tools and test/support, and the product may not", () => {
  const text = "import 'vitest'; import '../../../test/support/rig.ts';";
  expect(problems({ 'packages/bus': [] }, { 'packages/bus/src/a.test.ts': text })).toEqual([]);
  expect(problems({ 'packages/bus': [] }, { 'packages/bus/src/a.ts': text })).toEqual([
    expect.stringContaining('is not listed'),
    expect.stringContaining('leads out of packages/bus'),
  ]);
});

test('a circle of files is named; a diamond is none, and nor is an import that leaves nothing to run', () => {
  const diamond = {
    'packages/bus/src/a.ts': "import './b.ts'; import './c.ts';",
    'packages/bus/src/b.ts': "import './c.ts';",
    'packages/bus/src/c.ts': '',
  };
  expect(problems({ 'packages/bus': [] }, diamond)).toEqual([]);
  const erased = { ...diamond, 'packages/bus/src/c.ts': "import type { B } from './b.ts';" };
  expect(problems({ 'packages/bus': [] }, erased)).toEqual([]);
  // This form still loads the file.
  const circle = { ...diamond, 'packages/bus/src/c.ts': "import { type B } from './b.ts';" };
  expect(problems({ 'packages/bus': [] }, circle)).toEqual([
    'files import each other: packages/bus/src/b.ts -> packages/bus/src/c.ts -> packages/bus/src/b.ts',
  ]);
});

test('a circle of workspaces is named', () => {
  expect(problems({ 'packages/bus': ['@gecos/site'], 'packages/site': ['@gecos/bus'] })).toEqual([
    'workspaces depend on each other: @gecos/bus -> @gecos/site -> @gecos/bus',
  ]);
});

test('the command fails when there is something to mend, and only then', () => {
  const check = (text) => {
    const dir = repository({ 'packages/bus': [] }, { 'packages/bus/src/a.ts': text });
    return spawnSync(process.execPath, ['--import', 'tsx', join(import.meta.dirname, 'check-imports.ts'), dir]);
  };
  expect(check('').status).toBe(0);
  const failed = check("import 'zod';");
  expect(failed.status).toBe(1);
  expect(`${failed.stderr}`).toContain('packages/bus/src/a.ts:1');
});
