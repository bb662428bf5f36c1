// Instruction times. They are reconstructed: docs/processor.md lists them.

import { TICKS_PER_MICRO } from './machine.ts';

const USUAL_MICROS = 1.8;

/** Times in microseconds. The first pattern that matches a mnemonic applies. */
const MICROS: readonly [RegExp, number][] = [
  [/^DFD[VI]$/, 23.2],
  [/^(DIV|DVF|FD[VI])$/, 14.2],
  [/^D(FMP|UFM)$/, 11.7],
  [/^([LS]REG|GTB)$/, 9],
  [/^MP[YF]$/, 7],
  [/^(FMP|UFM)$/, 5.9],
  [/^(AOS|BCD|RET|(AS|SS|ANS|ORS|ERS)(A|Q|X\d))$/, 3.3],
  [/^(STAQ|DFST)$/, 3],
  [/^D?(FAD|FSB|UFA|UFS)$/, 2.7],
  [/^(ST|SXL|FST|SBAR)/, 2.5],
  [/^[AQL](RS|RL|LS|LR)$/, 2],
  [/^(T|XE)/, 1.7],
];

export function ticksOf(mnemonic: string): number {
  const micros = MICROS.find(([pattern]) => pattern.test(mnemonic))?.[1] ?? USUAL_MICROS;
  return Math.round(micros * TICKS_PER_MICRO) | 0;
}
