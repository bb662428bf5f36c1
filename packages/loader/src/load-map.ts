// The load map. Its lines have only characters that a GE-600 printer has.

import { octal } from '@gecos/ge600';
import type { Area } from './linked-program.ts';
import { ABORT_WORDS, type MemoryLayout } from './memory-layout.ts';
import { addressOf } from './object-module.ts';
import type { Selection } from './select.ts';

const SYMBOLS_PER_LINE = 5;
const NAME_COLUMNS = 8;

export function loadMap(
  { leftOut, entry }: Selection,
  { modules, blocks, blankCommon, undefinedImports }: MemoryLayout,
  start: number,
): string[] {
  const row = ({ address, length }: Area, name: string, rest: string): string =>
    `${octal(address, 6)}  ${octal(length, 6)}  ${name.padEnd(NAME_COLUMNS)}  ${rest}`.trimEnd();
  const lines = ['LOAD MAP', 'ORIGIN  LENGTH  NAME'];
  const indent = ' '.repeat(18 + NAME_COLUMNS);
  for (const { module, base, library } of modules) {
    const from = library ? `FROM LIBRARY ${library}` : module.isAbsolute ? 'ABSOLUTE' : '';
    lines.push(row({ address: base, length: module.length }, module.name, from));
    const names = module.exports.map((it) => `${it.name.padEnd(6)} ${octal(addressOf(it, base), 6)}`);
    for (let at = 0; at < names.length; at += SYMBOLS_PER_LINE)
      lines.push(indent + names.slice(at, at + SYMBOLS_PER_LINE).join('   '));
  }
  for (const [name, area] of blocks) lines.push(row(area, name, 'LABELLED COMMON'));
  if (blankCommon.length > 0) lines.push(row(blankCommon, '', 'BLANK COMMON'));
  for (const [name, address] of undefinedImports)
    lines.push(row({ address, length: ABORT_WORDS }, name, 'UNDEFINED: ABORTS L1 IF IT IS REACHED'));
  for (const { name } of leftOut)
    lines.push(`${name} IS NOT LOADED: IT EXPORTS NOTHING, AND THE PROGRAM STARTS ELSEWHERE`);
  if (entry) lines.push(`START AT ${octal(start, 6)}, ${entry.name ? `${entry.name} ` : ''}IN ${entry.by.module.name}`);
  return lines;
}
