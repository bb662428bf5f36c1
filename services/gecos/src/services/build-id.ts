// Identifies this build of gecos. A journal is replayed only by the code that wrote it, and two builds may have the same
// version number.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The bundler defines it as the result of `hashSources`. */
declare const BUNDLED_BUILD_ID: string | undefined;

const ID_DIGITS = 16;

function sourcesIn(repository: string, folder: string): string[] {
  return readdirSync(join(repository, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : sourcesIn(repository, path);
    return entry.isFile() && /(?<!\.test)\.ts$/.test(path) ? [path] : [];
  });
}

/** Returns a hash of a checkout's code and of its libraries' versions. Checkouts with the same code get the same one. */
export function hashSources(repository: string): string {
  const hash = createHash('sha256');
  const paths = ['package-lock.json', ...sourcesIn(repository, 'packages'), ...sourcesIn(repository, 'services')];
  for (const path of paths.sort()) hash.update(`${path}\0`).update(readFileSync(join(repository, path)));
  return hash.digest('hex').slice(0, ID_DIGITS);
}

let sourceId: string | undefined;

export function buildId(): string {
  if (typeof BUNDLED_BUILD_ID === 'string') return BUNDLED_BUILD_ID;
  sourceId ??= hashSources(fileURLToPath(new URL('../../../..', import.meta.url)));
  return sourceId;
}
