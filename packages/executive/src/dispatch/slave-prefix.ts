// The slave prefix: the first 64 words of a program, through which it takes its own faults and names a wrap-up routine.
//
// A program may keep data there instead. One that is assembled into the prefix has no prefix at all. In any other, a
// word is obeyed only if it has the form of a vector, and an abort is noted only in words that are still zero.

import {
  halves,
  instructionWord,
  layout,
  lowerHalf,
  OPERATIONS,
  twoCharacterWord,
  upperHalf,
  type Word,
} from '@gecos/ge600';
import { PREFIX_WORDS } from '@gecos/loader';
import { type Abort, BY_OPERATOR } from './aborts.ts';
import type { Process } from './process.ts';
import type { LoadedProgram } from './symbols.ts';

const Prefix = { lockup: 10, abortCode: 11, abortPlace: 18, wrapUp: 23, faults: 25 } as const;

/** The first word of each fault's pair, by the code that the fault would abort with. */
const FAULT_PAIRS: Record<string, number | undefined> = { F7: 0, F2: 0, F0: 2, F1: 4, I0: 6, F9: 8, F3: 12 };

const abortWord = layout({ ic: [0, 17], origin: [18, 23], code: [24, 35] });
const Origin = { system: 1, gebort: 2 } as const;

/** Bits 21-23 of the word of faults are the three overflow indicators, in their own places. Bit 29 is divide check. */
const FaultBits = { overflows: 0o070000, divideCheck: 0o000100 } as const;

/** The instructions that can lead out of a pair. Any other would run on into the next pair. */
const VECTOR_OPCODES = OPERATIONS.filter(({ mnemonic }) => /^(TRA|TSX\d|RET|XEC|XED)$/.test(mnemonic)).map(
  ({ opcode }) => opcode,
);

/** Returns IC and the indicators, or undefined if the program has no prefix. */
function placeOf({ code, loaded }: Process): Word | undefined {
  return loaded && leavesPrefixFree(loaded) ? code.icAndIndicators : undefined;
}

/** True if no word or label of the program lies in the prefix. */
function leavesPrefixFree(program: LoadedProgram): boolean {
  for (let address = 0; address < Math.min(PREFIX_WORDS, program.words); address++) {
    // A word from an object deck has no source line.
    if (program.sourceOf(address) || program.image.get(address) !== 0) return false;
  }
  return program.symbols.every(({ address }) => address >= PREFIX_WORDS);
}

/** Notes a fault of the processor. Returns true if the program takes it, and so goes on at the pair's second word. */
export function takeFault(process: Process, { code }: Abort): boolean {
  const { memory } = process;
  const place = placeOf(process);
  if (place === undefined) return false;
  const pair = FAULT_PAIRS[code];
  const { opcode, address } = instructionWord.unpack(pair === undefined ? 0 : memory.get(pair + 1));
  const isTaken = pair !== undefined && VECTOR_OPCODES.includes(opcode) && address < memory.length;
  const bits = code === 'F9' ? lowerHalf(place) & FaultBits.overflows : code === 'I0' ? FaultBits.divideCheck : 0;
  const faults = halves(memory.upper(Prefix.faults), memory.lower(Prefix.faults) | bits);
  const after = halves((upperHalf(place) + 1) % 2 ** 18, lowerHalf(place));
  note(process, isTaken, [pair ?? Prefix.lockup, after], [Prefix.faults, faults]);
  if (isTaken) process.code.transferTo?.(pair + 1);
  return isTaken;
}

/** Notes an abort. Returns the address of the wrap-up routine, if one is set and the operator did not abort. */
export function noteAbort(process: Process, { code, isOwn }: Abort): number | undefined {
  const { memory, loaded } = process;
  const place = placeOf(process);
  if (place === undefined || !loaded) return undefined;
  const address = memory.upper(Prefix.wrapUp);
  const isSet = address >= PREFIX_WORDS && address < loaded.words && memory.lower(Prefix.wrapUp) === 0;
  const origin = isOwn ? Origin.gebort : Origin.system;
  const word = abortWord.pack({ ic: upperHalf(place), origin, code: twoCharacterWord(code) });
  note(process, isSet, [Prefix.abortCode, word], [Prefix.abortPlace, place]);
  return isSet && (isOwn || code !== BY_OPERATOR.code) ? address : undefined;
}

/** `isAwaited` is true if a routine of the program is about to read the words. */
function note({ memory }: Process, isAwaited: boolean, ...words: [address: number, word: Word][]): void {
  for (const [address, word] of words) if (isAwaited || memory.get(address) === 0) memory.set(address, word);
}
