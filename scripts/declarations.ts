// Writes the type declarations of `gecos-ios` and `gecos-ios/bench`. Each entry point takes its public types from files
// that import no workspace, so tsc reads no other source, and no internal type can leak into the public API.

import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const PUBLIC = ['index', 'types', 'bench', 'bench-types', 'chaos-types', 'verify-types', 'errors', 'schema-types'];
const SOURCES = PUBLIC.map((name) => `services/gecos/src/library/${name}.ts`);
const FLAGS = '--ignoreConfig --declaration --emitDeclarationOnly --noCheck --noResolve --module nodenext'.split(' ');

export async function writeDeclarations(repository: string, folder: string): Promise<void> {
  const tsc = join(repository, 'node_modules', '.bin', 'tsc');
  await promisify(execFile)(tsc, [...FLAGS, '--outDir', folder, ...SOURCES], { cwd: repository });
  for (const name of readdirSync(folder).filter((it) => it.endsWith('.d.ts'))) {
    const path = join(folder, name);
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll(".ts';", ".js';"));
  }
}
