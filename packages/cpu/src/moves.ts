// Loads and stores of part of a word, of the register block, and of the processor's own registers.

import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import { effectiveAddress } from './address.ts';
import { AQ } from './double.ts';
import { exponentField, exponentIn } from './float.ts';
import {
  Half,
  INDEX_SLOTS,
  Indicator,
  type InstructionHandler,
  type Machine,
  Slot,
  TICKS_PER_MICRO,
} from './machine.ts';

/** The register block has X0-X7, A and Q in its first twelve halves, then a word for E and one for the timer. */
const BLOCK = [...INDEX_SLOTS, ...AQ];
const BLOCK_WORDS = 8;

const TIMER_UNIT_TICKS = 15.625 * TICKS_PER_MICRO;
const BAR_FIELD_MAX = 0o377;

/** Makes the handlers of an instruction that comes in eight forms, one for each index register. */
export function forEachIndex(
  stem: string,
  handlerFor: (slot: Slot) => InstructionHandler,
): Record<string, InstructionHandler> {
  return Object.fromEntries(INDEX_SLOTS.map((slot, n) => [`${stem}${n}`, handlerFor(slot)]));
}

/** Stores the timer register, which holds the rest of the time slice in bits 0-23. */
function storeTimer(machine: Machine, at: number): void {
  const count = Math.max(machine.budgetTicks - machine.ticks, 0) / TIMER_UNIT_TICKS;
  machine.core[at] = count >> 6;
  machine.core[at + 1] = (count << 12) & Half.Mask;
}

/** STCA, STCQ, STBA and STBQ: the tag's bits, from the left, select the characters to store. */
function storeCharacters(upperSlot: Slot, lowerSlot: Slot, width: number): InstructionHandler {
  return (machine, y) => {
    const { core, slots, tag } = machine;
    const at = machine.locate(y);
    for (let bit = 0, picker = 0o40; bit < 2 * Half.Bits; bit += width, picker >>= 1) {
      if (!(tag & picker)) continue;
      const mask = ((1 << width) - 1) << (Half.Bits - width - (bit % Half.Bits));
      const half = bit < Half.Bits ? at : at + 1;
      core[half] = (core[half] & ~mask) | (slots[half === at ? upperSlot : lowerSlot] & mask);
    }
  };
}

/**
 * STI and STC1 store the tally runout indicator as it was before their own tag changed a tally. Returns the word's
 * index in `core`.
 */
function storeIndicators(machine: Machine, address: number): number {
  const { indicators } = machine;
  const at = machine.locate(effectiveAddress(machine, address, machine.tag, 0));
  machine.core[at + 1] = indicators;
  return at;
}

/** The moves whose operand is one word, which the instruction cycle fetches for them. */
export const MOVES_ON_WORD: Record<string, InstructionHandler> = {
  ...forEachIndex('LXL', (slot) => (machine) => {
    machine.slots[slot] = machine.lower;
    machine.indicateResult(machine.lower === 0, machine.lower >= Half.Sign);
  }),
  LDI(machine) {
    machine.indicators = machine.lower & Indicator.Loadable;
  },
};

export const MOVES: Record<string, InstructionHandler> = {
  ...forEachIndex('SXL', (slot) => (machine, y) => {
    machine.core[machine.locate(y) + 1] = machine.slots[slot];
  }),
  STCA: storeCharacters(Slot.AU, Slot.AL, 6),
  STCQ: storeCharacters(Slot.QU, Slot.QL, 6),
  STBA: storeCharacters(Slot.AU, Slot.AL, 9),
  STBQ: storeCharacters(Slot.QU, Slot.QL, 9),
  LREG(machine, y) {
    const at = machine.locate(y, BLOCK_WORDS);
    for (let i = 0; i < BLOCK.length; i++) machine.slots[BLOCK[i]] = machine.core[at + i];
    machine.exponent = exponentIn(machine.core[at + BLOCK.length]);
  },
  SREG(machine, y) {
    const at = machine.locate(y, BLOCK_WORDS);
    for (let i = 0; i < BLOCK.length; i++) machine.core[at + i] = machine.slots[BLOCK[i]];
    machine.core[at + BLOCK.length] = exponentField(machine.exponent);
    machine.core[at + BLOCK.length + 1] = 0;
    storeTimer(machine, at + BLOCK.length + 2);
  },
  STI: storeIndicators,
  STC1(machine, address) {
    machine.core[storeIndicators(machine, address)] = (machine.ic + 1) & Half.Mask;
  },
  STC2(machine, y) {
    machine.core[machine.locate(y)] = (machine.ic + 2) & Half.Mask;
  },
  STT: (machine, y) => storeTimer(machine, machine.locate(y)),
  /** The base is in bits 0-7 and the size in bits 9-16. */
  SBAR(machine, y) {
    const base = (machine.base / CORE_BLOCK_WORDS) & BAR_FIELD_MAX;
    const size = Math.min(Math.ceil(machine.size / CORE_BLOCK_WORDS), BAR_FIELD_MAX);
    machine.core[machine.locate(y)] = (base << 10) | (size << 1);
  },
};
