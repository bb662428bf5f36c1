// Address modification: R, RI, IR and the IT variants, including operands that are characters.

import { octal } from '@gecos/ge600';
import { type CpuTrap, Half, Indicator, type Machine, Slot, trap } from './machine.ts';

/** The most indirect words that one instruction may fetch. */
const INDIRECT_LIMIT = 4096;
const INDIRECT_TICKS = 17;
const TALLY_STORE_TICKS = 8;

export enum Modifier {
  Mask = 0o77,
  Designator = 0o17,
  R = 0o00,
  RI = 0o20,
  IT = 0o40,
  IR = 0o60,
  SD = 0o44,
  CI = 0o50,
  I = 0o51,
  SC = 0o52,
  AD = 0o53,
  DI = 0o54,
  DIC = 0o55,
  ID = 0o56,
  IDC = 0o57,
}

/**
 * Flags above the 18 bits of an effective address. They say that the address is itself the operand (DU and DL), or that
 * the operand is one character.
 */
export enum OperandForm {
  DirectUpper = 1 << 18,
  DirectLower = 1 << 19,
  Direct = DirectUpper | DirectLower,
  Character = 1 << 20,
  /** For a character, the tally word's size and position bits are shifted left by this much. */
  FieldShift = 21,
}

/** The two bits of a tag that say R, RI, IT or IR. */
const TYPE = 0o60;
/** F is IT with a designator of zero. */
const FAULT_TAG = Modifier.IT;
/** Fields in the last six bits of a tally word: the flag for nine-bit bytes, and the character position. */
const BYTES = 0o40;
const POSITION = 0o07;

const widthOf = (field: number): number => (field & BYTES ? 9 : 6);
const charactersIn = (field: number): number => (field & BYTES ? 4 : 6);

export function illegalTag(tag: number): CpuTrap {
  return trap('illegal-opcode', `tag ${octal(tag, 2)} is not allowed here`);
}

/** A transfer that is not taken does not evaluate its tag, but still faults on one that can never yield an address. */
export function checkUnusedTag(tag: number): void {
  if (tag === Slot.DU || tag === Slot.DL || tag === Modifier.CI || tag === Modifier.SC) throw illegalTag(tag);
}

/**
 * Returns the effective address, following any indirection. `forms` are the operand forms that the instruction accepts
 * besides a plain address.
 */
export function effectiveAddress(machine: Machine, address: number, firstTag: number, forms: number): number {
  const { core } = machine;
  let y = address;
  let tag = firstTag;
  /** The designator of the latest IR. */
  let held = -1;
  for (let fetched = 0; ; fetched++) {
    const type = tag & TYPE;
    const designator = tag & Modifier.Designator;
    if (held >= 0 && (type === Modifier.R || type === Modifier.IT)) return modified(machine, y, held, forms);
    if (type === Modifier.R) return modified(machine, y, designator, forms);
    if (fetched === INDIRECT_LIMIT) throw trap('lockup', `indirect chain has no end, at ${octal(y, 6)}`);
    machine.ticks += INDIRECT_TICKS;

    if (type === Modifier.IT) {
      if (tag !== Modifier.IDC && tag !== Modifier.DIC) return tallied(machine, y, tag, forms);
      const at = machine.locate(y);
      y = tag === Modifier.IDC ? stepUp(machine, at, 1) : stepDown(machine, at, 1);
      tag = core[at + 1] & Modifier.Mask;
      if ((tag & TYPE) !== Modifier.IT) tag &= TYPE;
    } else {
      if (type === Modifier.IR) held = designator;
      else if (designator === Slot.DU || designator === Slot.DL) throw illegalTag(tag);
      else y = modified(machine, y, designator, 0);
      const at = machine.locate(y);
      y = core[at];
      tag = core[at + 1] & Modifier.Mask;
    }
  }
}

function modified(machine: Machine, y: number, designator: number, forms: number): number {
  if (designator !== Slot.DU && designator !== Slot.DL) {
    return (y + (designator === Slot.IC ? machine.ic : machine.slots[designator])) & Half.Mask;
  }
  if (!(forms & OperandForm.Direct)) throw illegalTag(designator);
  return y | (designator === Slot.DU ? OperandForm.DirectUpper : OperandForm.DirectLower);
}

/**
 * Returns the operand's address for an indirect-then-tally (IT) tag. The caller handles IDC and DIC, the two IT tags
 * that go on to further indirection.
 */
function tallied(machine: Machine, y: number, tag: number, forms: number): number {
  const { core } = machine;
  switch (tag) {
    case FAULT_TAG:
      throw trap('fault-tag', `tag F with address ${octal(y, 6)}`);
    case Modifier.I:
      return core[machine.locate(y)];
    case Modifier.ID:
      return stepUp(machine, machine.locate(y), 1);
    case Modifier.DI:
      return stepDown(machine, machine.locate(y), 1);
    case Modifier.AD:
    case Modifier.SD: {
      const at = machine.locate(y);
      return (tag === Modifier.AD ? stepUp : stepDown)(machine, at, core[at + 1] & Modifier.Mask);
    }
    case Modifier.CI:
    case Modifier.SC:
      if (!(forms & OperandForm.Character)) throw illegalTag(tag);
      return characterAddress(machine, machine.locate(y), tag === Modifier.SC);
    default:
      throw illegalTag(tag);
  }
}

function characterAddress(machine: Machine, at: number, advances: boolean): number {
  const { core } = machine;
  const address = core[at];
  const field = core[at + 1] & Modifier.Mask;
  const position = field & POSITION;
  if (position >= charactersIn(field)) {
    throw trap('illegal-opcode', `tally word at ${octal(at / 2, 6)} has character position ${position}`);
  }
  if (advances) {
    const isLast = position === charactersIn(field) - 1;
    core[at + 1] += isLast ? -position : 1;
    stepUp(machine, at, isLast ? 1 : 0);
  }
  return address | OperandForm.Character | (field << OperandForm.FieldShift);
}

/** Advances a tally word, and returns the address that it held before. */
function stepUp(machine: Machine, at: number, delta: number): number {
  const address = machine.core[at];
  updateTally(machine, at, address + delta, -1);
  return address;
}

/** Moves a tally word back, and returns its new address. */
function stepDown(machine: Machine, at: number, delta: number): number {
  updateTally(machine, at, machine.core[at] - delta, 1);
  return machine.core[at];
}

function updateTally(machine: Machine, at: number, address: number, change: number): void {
  const { core } = machine;
  core[at] = address & Half.Mask;
  core[at + 1] = (core[at + 1] + (change << 6)) & Half.Mask;
  machine.indicate(Indicator.TallyRunout, core[at + 1] >> 6 === 0);
  machine.ticks += TALLY_STORE_TICKS;
}

export function readCharacter(machine: Machine, y: number): number {
  const width = widthOf(y >> OperandForm.FieldShift);
  return (machine.core[halfOf(machine, y)] >> shiftOf(y)) & ((1 << width) - 1);
}

export function writeCharacter(machine: Machine, y: number, value: number): void {
  const at = halfOf(machine, y);
  const shift = shiftOf(y);
  const mask = ((1 << widthOf(y >> OperandForm.FieldShift)) - 1) << shift;
  machine.core[at] = (machine.core[at] & ~mask) | ((value << shift) & mask);
}

function firstBitOf(y: number): number {
  const field = y >> OperandForm.FieldShift;
  return (field & POSITION) * widthOf(field);
}

function halfOf(machine: Machine, y: number): number {
  return machine.locate(y & Half.Mask) + (firstBitOf(y) < Half.Bits ? 0 : 1);
}

function shiftOf(y: number): number {
  return Half.Bits - widthOf(y >> OperandForm.FieldShift) - (firstBitOf(y) % Half.Bits);
}
