// Address modification in full: R, RI, IR and the IT variants, with operands that are characters.

import { octal } from '@gecos/ge600';
import { Half, Indicator, type Machine, Slot, type Trap, trap } from './machine.ts';

/** The indirect words that one instruction may fetch. */
const INDIRECT_LIMIT = 4096;
const INDIRECT_TICKS = 17;
const TALLY_STORE_TICKS = 8;

export enum Tag {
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

/** An effective address has 18 bits. Above them it says if it is itself the operand, or which character it means. */
export enum Form {
  DirectUpper = 1 << 18,
  DirectLower = 1 << 19,
  Direct = DirectUpper | DirectLower,
  Character = 1 << 20,
  /** Where the tally word's size and position go. */
  FieldShift = 21,
}

/** The two bits of a tag that say R, RI, IT or IR. */
const TYPE = 0o60;
/** F is IT with a designator of zero. */
const FAULT_TAG = Tag.IT;
/** In the last six bits of a tally word: nine-bit bytes are meant, and which character. */
const BYTES = 0o40;
const POSITION = 0o07;

const widthOf = (field: number): number => (field & BYTES ? 9 : 6);
const charactersIn = (field: number): number => (field & BYTES ? 4 : 6);

export function illegalTag(tag: number): Trap {
  return trap('illegal-opcode', `tag ${octal(tag, 2)} is not allowed here`);
}

/** A transfer that is not taken follows no tag, but still refuses one that could never give an address. */
export function checkUnusedTag(tag: number): void {
  if (tag === Slot.DU || tag === Slot.DL || tag === Tag.CI || tag === Tag.SC) throw illegalTag(tag);
}

/** Follows a tag to its end. `forms` are those that the instruction accepts besides a plain address. */
export function effectiveAddress(machine: Machine, address: number, firstTag: number, forms: number): number {
  const { core } = machine;
  let y = address;
  let tag = firstTag;
  /** The designator of the latest IR. */
  let held = -1;
  for (let fetched = 0; ; fetched++) {
    const type = tag & TYPE;
    const designator = tag & Tag.Designator;
    if (held >= 0 && (type === Tag.R || type === Tag.IT)) return modified(machine, y, held, forms);
    if (type === Tag.R) return modified(machine, y, designator, forms);
    if (fetched === INDIRECT_LIMIT) throw trap('lockup', `indirect chain has no end, at ${octal(y, 6)}`);
    machine.ticks += INDIRECT_TICKS;

    if (type === Tag.IT) {
      if (tag !== Tag.IDC && tag !== Tag.DIC) return tallied(machine, y, tag, forms);
      const at = machine.locate(y);
      y = tag === Tag.IDC ? stepUp(machine, at, 1) : stepDown(machine, at, 1);
      tag = core[at + 1] & Tag.Mask;
      if ((tag & TYPE) !== Tag.IT) tag &= TYPE;
    } else {
      if (type === Tag.IR) held = designator;
      else if (designator === Slot.DU || designator === Slot.DL) throw illegalTag(tag);
      else y = modified(machine, y, designator, 0);
      const at = machine.locate(y);
      y = core[at];
      tag = core[at + 1] & Tag.Mask;
    }
  }
}

function modified(machine: Machine, y: number, designator: number, forms: number): number {
  if (designator !== Slot.DU && designator !== Slot.DL) {
    return (y + (designator === Slot.IC ? machine.ic : machine.slots[designator])) & Half.Mask;
  }
  if (!(forms & Form.Direct)) throw illegalTag(designator);
  return y | (designator === Slot.DU ? Form.DirectUpper : Form.DirectLower);
}

/** The IT variants that end a chain. */
function tallied(machine: Machine, y: number, tag: number, forms: number): number {
  const { core } = machine;
  switch (tag) {
    case FAULT_TAG:
      throw trap('fault-tag', `tag F with address ${octal(y, 6)}`);
    case Tag.I:
      return core[machine.locate(y)];
    case Tag.ID:
      return stepUp(machine, machine.locate(y), 1);
    case Tag.DI:
      return stepDown(machine, machine.locate(y), 1);
    case Tag.AD:
    case Tag.SD: {
      const at = machine.locate(y);
      return (tag === Tag.AD ? stepUp : stepDown)(machine, at, core[at + 1] & Tag.Mask);
    }
    case Tag.CI:
    case Tag.SC:
      if (!(forms & Form.Character)) throw illegalTag(tag);
      return characterAddress(machine, machine.locate(y), tag === Tag.SC);
    default:
      throw illegalTag(tag);
  }
}

function characterAddress(machine: Machine, at: number, advances: boolean): number {
  const { core } = machine;
  const address = core[at];
  const field = core[at + 1] & Tag.Mask;
  const position = field & POSITION;
  if (position >= charactersIn(field)) {
    throw trap('illegal-opcode', `tally word at ${octal(at / 2, 6)} has character position ${position}`);
  }
  if (advances) {
    const isLast = position === charactersIn(field) - 1;
    core[at + 1] += isLast ? -position : 1;
    stepUp(machine, at, isLast ? 1 : 0);
  }
  return address | Form.Character | (field << Form.FieldShift);
}

/** Gives the tally word's address from before the step. */
function stepUp(machine: Machine, at: number, delta: number): number {
  const address = machine.core[at];
  updateTally(machine, at, address + delta, -1);
  return address;
}

/** Gives the tally word's address from after the step. */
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
  const width = widthOf(y >> Form.FieldShift);
  return (machine.core[halfOf(machine, y)] >> shiftOf(y)) & ((1 << width) - 1);
}

export function writeCharacter(machine: Machine, y: number, value: number): void {
  const at = halfOf(machine, y);
  const shift = shiftOf(y);
  const mask = ((1 << widthOf(y >> Form.FieldShift)) - 1) << shift;
  machine.core[at] = (machine.core[at] & ~mask) | ((value << shift) & mask);
}

function firstBitOf(y: number): number {
  const field = y >> Form.FieldShift;
  return (field & POSITION) * widthOf(field);
}

function halfOf(machine: Machine, y: number): number {
  return machine.locate(y & Half.Mask) + (firstBitOf(y) < Half.Bits ? 0 : 1);
}

function shiftOf(y: number): number {
  return Half.Bits - widthOf(y >> Form.FieldShift) - (firstBitOf(y) % Half.Bits);
}
