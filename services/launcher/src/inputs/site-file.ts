import { readFileSync } from 'node:fs';
import { decodeText } from '@gecos/media';
import { makeSite, readSite, type Site } from '@gecos/site';
import { UsageError } from '../errors.ts';
import { systemCause } from '../files.ts';
import { checkFile } from './user-file.ts';

/** Far more than any site needs; it keeps a disc image that was named by mistake out of memory. */
const MAX_SITE_BYTES = 4 * 1024 * 1024;

/** The site in a file, or the default. */
export function siteAt(path: string | undefined): Site {
  if (path === undefined) return makeSite();
  const stats = checkFile(path);
  if (stats.size > MAX_SITE_BYTES || !(stats.isFile() || stats.isFIFO())) {
    throw new UsageError(`${path}: not a site file; \`gecos site\` prints one to start from`);
  }
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new UsageError(`${path}: ${systemCause(error)}`);
  }
  return readSite(decodeText(bytes), path);
}
