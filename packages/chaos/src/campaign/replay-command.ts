// The shell command that runs one seed again.

import { join } from 'node:path';
import { octal } from '@gecos/ge600';
import { mountText } from '@gecos/installation';
import { printable } from '@gecos/media';
import { type CopiedDecks, deckFile } from './user-decks.ts';

export const SITE_FILE = 'site.yaml';

/** A terminal is never shown a control character, so a word that has one is written with escapes. */
function quoted(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", `'\\''`)}'`;
  const escaped = (glyph: string): string => Array.from(Buffer.from(glyph), (byte) => `\\${octal(byte, 3)}`).join('');
  return `$'${Array.from(word, (it) => (/['\\]/.test(it) || printable(it) !== it ? escaped(it) : it)).join('')}'`;
}

/** `kept` is the folder of the seed's files, which has a copy of whatever came from a pipe. */
export function replayCommand(seed: number, isCluster: boolean, given?: CopiedDecks, kept = '.'): string {
  const { decks = [], mounts = [], services = [], sitePath, cut } = given ?? {};
  const words = [
    ...['gecos', 'chaos', '--seed', `${seed}`],
    ...(isCluster && services.length === 0 ? ['--cluster'] : []),
    ...(sitePath === undefined ? [] : ['--site', sitePath ?? join(kept, SITE_FILE)]),
    ...mounts.flatMap((mount) => ['--mount', mountText(mount)]),
    ...services.flatMap(({ type, command }) => ['--service', `${type}=${command}`]),
    ...(cut ? ['--cut'] : []),
    ...decks.map(({ path }, index) => (path ?? join(kept, deckFile(index))).replace(/^-/, './-')),
  ];
  return words.map(quoted).join(' ');
}
