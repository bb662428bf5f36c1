import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** Types, file formats and tables. None of them imports IOS, the executive or a service. */
const ALLOWED = /^@gecos\/(bus|devices|ge600|media|protocol|site|trace)$/;

test('only the campaign imports the code under test', () => {
  const files = readdirSync(import.meta.dirname, { recursive: true }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name) && name !== 'index.ts' && !name.startsWith('campaign'),
  );
  expect(files).toContain('judge.ts');
  for (const file of files) {
    const imports = readFileSync(`${import.meta.dirname}/${file}`, 'utf8').match(/(?<=from ')[^']+/g) ?? [];
    const forbidden = imports.filter((it) => (it.startsWith('.') ? /campaign|index/.test(it) : !ALLOWED.test(it)));
    expect(forbidden, file).toEqual([]);
  }
});
