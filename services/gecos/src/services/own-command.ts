// The command lines that run gecos itself, for the services of a cluster and the workers of a campaign.

import { fileURLToPath } from 'node:url';

/** For the command: the same Node, flags and script as this process. */
export const THIS_COMMAND = [process.execPath, ...process.execArgv, process.argv[1]];

const fileAt = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** For the library, whose process has the user's script and flags. The bundle's files are all in one folder. */
export const PACKAGED_COMMAND = import.meta.url.endsWith('.ts')
  ? [process.execPath, '--import=tsx', fileAt('../gecos.ts')]
  : [process.execPath, fileAt('gecos.js')];

/** Returns the shell command that starts our service of this type as `gecos verify` starts a user's. */
export function serviceCommand(gecos: readonly string[], type: string): string {
  const words = gecos.map((word) => `'${word.replaceAll("'", `'\\''`)}'`);
  return `exec ${words.join(' ')} service ${type} --out "$GECOS_OUT" --quiet`;
}
