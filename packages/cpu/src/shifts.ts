// Shifts and rotations of A, Q and AQ. The count is the low seven bits of the effective address.

import { A, AQ, indicateRegister, Q, type Register } from './double.ts';
import { Half, Indicator, type InstructionHandler, type Machine } from './machine.ts';

const COUNT = 0o177;

/** The register's halves from before the shift. */
const before = new Int32Array(AQ.length);

/** Returns the half at an index in the register. An index beyond either end returns the bits to shift in. */
type Extension = (place: number, length: number) => number;

const withZeros: Extension = (place, length) => (place >= 0 && place < length ? before[place] : 0);
const withSign: Extension = (place, length) => (place < 0 ? signFill() : withZeros(place, length));
const endAround: Extension = (place, length) => before[place % length];

function signFill(): number {
  return before[0] & Half.Sign ? Half.Mask : 0;
}

/** Shifts the register left by `offset` bits, or right if that is negative. `half` supplies the bits to shift in. */
function slide(machine: Machine, register: Register, offset: number, half: Extension): void {
  const { slots } = machine;
  const { length } = register;
  const first = Math.floor(offset / Half.Bits);
  const bits = offset - first * Half.Bits;
  for (let i = 0; i < length; i++) before[i] = slots[register[i]];
  for (let i = 0; i < length; i++) {
    const joined = (half(first + i, length) << bits) | (half(first + i + 1, length) >> (Half.Bits - bits));
    slots[register[i]] = joined & Half.Mask;
  }
  indicateRegister(machine, register);
}

/** Whether any of the bits that pass through bit 0 differs from the sign. */
function signChanges(length: number, count: number): boolean {
  for (let place = 0, bits = count + 1; bits > 0; place++, bits -= Half.Bits) {
    if ((withZeros(place, length) ^ signFill()) >> Math.max(Half.Bits - bits, 0)) return true;
  }
  return false;
}

/** A right shift passes `0 - count`, because `-count` can be -0, which V8 does not treat as a small integer. */
function shiftsOf(letter: string, register: Register): Record<string, InstructionHandler> {
  return {
    [`${letter}RS`]: (machine, y) => slide(machine, register, 0 - (y & COUNT), withSign),
    [`${letter}RL`]: (machine, y) => slide(machine, register, 0 - (y & COUNT), withZeros),
    [`${letter}LR`]: (machine, y) => slide(machine, register, y & COUNT, endAround),
    [`${letter}LS`]: (machine, y) => {
      slide(machine, register, y & COUNT, withZeros);
      machine.indicate(Indicator.Carry, signChanges(register.length, y & COUNT));
    },
  };
}

export const SHIFTS = { ...shiftsOf('A', A), ...shiftsOf('Q', Q), ...shiftsOf('L', AQ) };
