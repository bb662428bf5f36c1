// These routines validate the pointers of a select sequence. A pointer is an offset to the LAL, and is negative if it
// points into the slave service area.

import { DcwType, dcw, HALF_SPAN, type MemoryLimits, octal, twoCharacters, type Word, type Words } from '@gecos/ge600';
import { BadRequest, type IoAbortCode } from '../aborts.ts';
import type { Pat } from '../tables/io-tables.ts';
import { type Program, SSA_WORDS } from '../tables/io-tables.ts';

/**
 * Who built the request: the program (`slave`), or the supervisor on its behalf (`service`). The supervisor may also
 * address the slave service area, the words just below the program's own memory.
 */
export type Origin = 'slave' | 'service';

export function limitsOf(program: Program, origin: Origin): MemoryLimits {
  return { lower: origin === 'slave' ? program.lal : program.lal - SSA_WORDS, upper: program.upper };
}

/** Returns limits that cover all of core, under which a DCW's address is absolute. */
export function masterLimits(core: Words): MemoryLimits {
  return { lower: 0, upper: core.length };
}

/**
 * PTRVL: returns the absolute address of a pointer. Throws abort `code` unless `words` words there are within limits.
 */
export function validPointer(
  program: Program,
  limits: MemoryLimits,
  pointer: number,
  words: number,
  code: IoAbortCode,
): number {
  const address = (program.lal + pointer) % HALF_SPAN;
  if (address >= limits.lower && address + words <= limits.upper) return address;
  throw new BadRequest(code, `${octal(pointer, 6)} is outside the program's memory`);
}

/** DCWCK: returns the first DCW of a list, and its address. If the list starts with a TDCW, that is followed. */
export function validDcwList(
  core: Words,
  program: Program,
  limits: MemoryLimits,
  pointer: number,
): { first: Word; address: number } {
  let address = validPointer(program, limits, pointer, 1, 'K4');
  if (limits.lower < program.lal && address >= program.lal) {
    throw new BadRequest('K4', 'a request from the service area has its first DCW outside it');
  }
  if (dcw.type.get(core.get(address)) === DcwType.tdcw) {
    const target = dcw.address.get(core.get(address));
    address = limits.lower + target;
    if (address >= limits.upper) throw new BadRequest('K4', `a TDCW leads to ${octal(target, 6)}, outside memory`);
    if (dcw.type.get(core.get(address)) === DcwType.tdcw) throw new BadRequest('K7', `at ${octal(pointer, 6)}`);
  }
  return { first: core.get(address), address };
}

const FILE_CODE_MASK = 0o7777;

/** FNDFC: returns the PAT entry for the file code in bits 24-35 of `word`, or undefined. */
export function findFile(program: Program, word: Word): Pat | undefined {
  return program.pat.get(word & FILE_CODE_MASK);
}

export function requireFile(program: Program, word: Word): Pat {
  const pat = findFile(program, word);
  if (!pat) throw new BadRequest('I3', `no file has the code ${twoCharacters(word)}`);
  return pat;
}
