import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PACKAGE_NAME = 'gecos-ios';

/** Returns the checkout or installed package that this code is running from, whether as source or as the bundle. */
export function findPackage(): { folder: string; version: string } | undefined {
  for (let folder = dirname(fileURLToPath(import.meta.url)); ; folder = dirname(folder)) {
    const path = join(folder, 'package.json');
    const { name, version } = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : { name: '', version: '' };
    if (name === PACKAGE_NAME) return { folder, version };
    if (folder === dirname(folder)) return undefined;
  }
}
