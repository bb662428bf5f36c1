// The processor's state, and the ways in which an instruction stops it. Every register is kept as 18-bit halves, as
// core is, so that fixed-point work never leaves the small integers. The constants are enums because the build turns
// those into literals.

import { CORE_BLOCK_WORDS, HALF_SPAN, lowerHalf, NO_WORDS, octal, upperHalf, type Word } from '@gecos/ge600';

export type Fault =
  'memory' | 'fault-tag' | 'command' | 'derail' | 'lockup' | 'illegal-opcode' | 'overflow' | 'divide-check';

export type Stop =
  { kind: 'timer' } | { kind: 'mme'; number: number } | { kind: 'fault'; fault: Fault; detail: string };

export enum Half {
  Bits = 18,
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

/** A register's place is the designator that names it in a tag. N always holds zero; DU, DL and IC are not kept. */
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

/** Thrown to leave an instruction, and caught by `Cpu.run`. It is no Error, because a stack trace is slow to take. */
export class Trap {
  constructor(readonly stop: Stop) {}
}

export function trap(fault: Fault, detail: string): Trap {
  return new Trap({ kind: 'fault', fault, detail });
}

/** Carries out an instruction whose effective address is `y`. */
export type Handler = (machine: Machine, y: number) => void;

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

  /** The time used in this turn, and the time allowed. */
  ticks = 0;
  budgetTicks = 0;

  /** For a handler: its instruction's tag, and the halves of the operand if it reads a word. */
  tag = 0;
  upper = 0;
  lower = 0;
  /** From a handler: where to go on. */
  next = 0;

  /** Set by each transfer, for XED to see. */
  jumped = false;
  /** The XECs and XEDs met since the instruction at IC began. */
  executes = 0;
  /** Off within a repeat that does not heed overflow. */
  heedsOverflow = true;

  get a(): Word {
    return this.slots[Slot.AU] * HALF_SPAN + this.slots[Slot.AL];
  }

  set a(word: Word) {
    this.slots[Slot.AU] = upperHalf(word);
    this.slots[Slot.AL] = lowerHalf(word);
  }

  get q(): Word {
    return this.slots[Slot.QU] * HALF_SPAN + this.slots[Slot.QL];
  }

  set q(word: Word) {
    this.slots[Slot.QU] = upperHalf(word);
    this.slots[Slot.QL] = lowerHalf(word);
  }

  /** AQ as a signed number. Setting it keeps the low 72 bits. */
  get aq(): bigint {
    return BigInt.asIntN(72, (BigInt(this.a) << 36n) | BigInt(this.q));
  }

  set aq(value: bigint) {
    this.a = Number(BigInt.asUintN(36, value >> 36n));
    this.q = Number(BigInt.asUintN(36, value));
  }

  get operand(): Word {
    return this.upper * HALF_SPAN + this.lower;
  }

  /** Where in `core` the aligned block of 1, 2 or 8 words that holds an address begins. */
  locate(address: number, words = 1): number {
    const last = address | (words - 1);
    if (last >= this.size) throw this.outside('address', Math.max(address, this.size));
    return 2 * (address & -words);
  }

  outside(what: string, address: number): Trap {
    const size = this.size % CORE_BLOCK_WORDS === 0 ? `${this.size / CORE_BLOCK_WORDS}K` : `${this.size} words`;
    return trap('memory', `${what} ${octal(address, 6)} is past the program's ${size}`);
  }

  /** A transfer out of bounds faults before IC moves, so that the report names the instruction at fault. */
  jump(address: number): number {
    if (address >= this.size) throw this.outside('transfer to', address);
    this.jumped = true;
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

  /** Called once the result is in place. */
  overflow(): void {
    if (this.heedsOverflow) this.outOfRange(Indicator.Overflow, 'fixed-point overflow');
  }

  outOfRange(indicator: Indicator, detail: string): void {
    this.indicators |= indicator;
    if (this.heedsOverflow && !this.isOn(Indicator.OverflowMask)) throw trap('overflow', detail);
  }
}
