// The processor's state and its faults. Every register is kept as 18-bit halves, as core is, so that fixed-point
// arithmetic needs only small integers. The constants are enums because the bundler inlines those.

import { CORE_BLOCK_WORDS, lowerHalf, NO_WORDS, octal, upperHalf, type Word } from '@gecos/ge600';

export type CpuFault =
  'memory' | 'fault-tag' | 'command' | 'derail' | 'lockup' | 'illegal-opcode' | 'overflow' | 'divide-check';

export type CpuStop =
  { kind: 'timer' } | { kind: 'mme'; number: number } | { kind: 'fault'; fault: CpuFault; detail: string };

export enum Half {
  Bits = 18,
  Span = 0o1000000,
  Mask = 0o777777,
  Sign = 0o400000,
}

export enum Indicator {
  Zero = 0o400000,
  Negative = 0o200000,
  Carry = 0o100000,
  Overflow = 0o040000,
  ExponentOverflow = 0o020000,
  ExponentUnderflow = 0o010000,
  OverflowMask = 0o004000,
  TallyRunout = 0o002000,
  /** Bits 18-27: all but master mode. */
  Loadable = 0o777400,
}

/**
 * A register's index in `Machine.slots`, which equals its designator in a tag. N always holds zero. The slots of DU, DL
 * and IC are unused.
 */
export enum Slot {
  N = 0,
  AU = 1,
  QU = 2,
  DU = 3,
  IC = 4,
  AL = 5,
  QL = 6,
  DL = 7,
  X0 = 8,
}

/** The slots of X0 to X7. */
export const INDEX_SLOTS: readonly Slot[] = Array.from({ length: 8 }, (_, n) => Slot.X0 + n);

/** Machine time is counted in tenths of a microsecond. */
export const TICKS_PER_MICRO = 10;

/**
 * Thrown to abandon an instruction, and caught by `Cpu`. It does not extend Error, because capturing a stack trace
 * is slow.
 */
export class CpuTrap {
  constructor(readonly stop: CpuStop) {}
}

export function trap(fault: CpuFault, detail: string): CpuTrap {
  return new CpuTrap({ kind: 'fault', fault, detail });
}

/** Carries out an instruction whose effective address is `y`. */
export type InstructionHandler = (machine: Machine, y: number) => void;

export class Machine {
  /** The slave area, and its length in words. */
  core = NO_WORDS.halves;
  size = 0;
  base = 0;

  readonly slots = new Int32Array(Slot.X0 + INDEX_SLOTS.length);
  /** E, from -128 to 127. */
  exponent = 0;
  indicators = 0;
  ic = 0;

  /** The time used in this time slice, and the time allowed. */
  ticks = 0;
  budgetTicks = 0;

  /** The inputs of a handler: its instruction's tag, and the halves of the operand if it reads a word. */
  tag = 0;
  upper = 0;
  lower = 0;
  /** The output of a handler: the address of the next instruction. */
  next = 0;

  /** Every transfer sets this, so XED can tell that it must skip its second instruction. */
  jumped = false;
  /** The address of the last transfer that was taken, or -1, and where it went. */
  jumpedFrom = -1;
  jumpedTo = 0;
  /** The number of XECs and XEDs run since the instruction at IC began. */
  executes = 0;
  /** False during a repeat whose conditions do not include TOV. */
  checksOverflow = true;

  get a(): Word {
    return this.slots[Slot.AU] * Half.Span + this.slots[Slot.AL];
  }

  set a(word: Word) {
    this.slots[Slot.AU] = upperHalf(word);
    this.slots[Slot.AL] = lowerHalf(word);
  }

  get q(): Word {
    return this.slots[Slot.QU] * Half.Span + this.slots[Slot.QL];
  }

  set q(word: Word) {
    this.slots[Slot.QU] = upperHalf(word);
    this.slots[Slot.QL] = lowerHalf(word);
  }

  get operand(): Word {
    return this.upper * Half.Span + this.lower;
  }

  /**
   * Returns the index in `core` of the aligned block of 1, 2 or 8 words that holds an address, or throws a memory
   * fault.
   */
  locate(address: number, words = 1): number {
    const last = address | (words - 1);
    if (last >= this.size) throw this.outside('address', Math.max(address, this.size));
    return 2 * (address & -words);
  }

  outside(what: string, address: number): CpuTrap {
    const size = this.size % CORE_BLOCK_WORDS === 0 ? `${this.size / CORE_BLOCK_WORDS}K` : `${this.size} words`;
    return trap('memory', `${what} ${octal(address, 6)} is past the program's ${size}`);
  }

  /** A transfer out of bounds faults before IC moves, so that the report names the instruction at fault. */
  jump(address: number): number {
    if (address >= this.size) throw this.outside('transfer to', address);
    this.jumped = true;
    this.jumpedFrom = this.ic;
    this.jumpedTo = address;
    this.next = address;
    return address;
  }

  isOn(indicator: Indicator): boolean {
    return (this.indicators & indicator) !== 0;
  }

  indicate(indicator: Indicator, on: boolean): void {
    this.indicators = on ? this.indicators | indicator : this.indicators & ~indicator;
  }

  indicateResult(zero: boolean, negative: boolean): void {
    const others = this.indicators & ~(Indicator.Zero | Indicator.Negative);
    this.indicators = others | (zero ? Indicator.Zero : 0) | (negative ? Indicator.Negative : 0);
  }

  /** Signals a fixed-point overflow. It may throw, so store the result first. */
  overflow(): void {
    if (this.checksOverflow) this.outOfRange(Indicator.Overflow, 'fixed-point overflow');
  }

  outOfRange(indicator: Indicator, detail: string): void {
    this.indicators |= indicator;
    if (this.checksOverflow && !this.isOn(Indicator.OverflowMask)) throw trap('overflow', detail);
  }
}
