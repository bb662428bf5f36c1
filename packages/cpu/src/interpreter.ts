// The instruction cycle. Loads, stores, sums, logic and transfers on A, Q and the index registers are a few actions
// that an operation's row steers; every other instruction has a handler. An index register is treated as a word whose
// lower half is always zero, which gives the same results and indicators as 18-bit arithmetic.
//
// The cycle is one function so that the operand stays in the host's registers from its fetch to its store.

import { checkUnusedTag, effectiveAddress, Form, readCharacter, Tag, writeCharacter } from './address.ts';
import { Half, type Handler, Indicator, type Machine, Slot, Trap } from './machine.ts';

/** V8 makes a jump table only of literal cases, and only an enum of this file is sure to become literals. */
export enum Action {
  Load,
  LoadAddress,
  Negate,
  Add,
  Compare,
  And,
  Or,
  ExclusiveOr,
  Store,
  Transfer,
  EnterMaster,
  Handle,
}

/** Where an action's result goes. Z and N describe it in all but the first case. */
export enum Target {
  None,
  Indicators,
  Register,
  Memory,
}

/** A row of the decoding table. */
export interface Operation {
  mnemonic: string;
  ticks: number;
  /** Whether the tag modifies the address, and the forms of operand that it may lead to. */
  modifies: boolean;
  forms: number;
  /** Whether the operand word is fetched for the action. */
  reads: boolean;
  action: Action;
  target: Target;
  /** The register's halves. For an index register the lower is N, and the operand's is masked off. */
  upperSlot: Slot;
  lowerSlot: Slot;
  lowerMask: number;
  /** All ones to complement the operand of Add and And. */
  invert: number;
  /** Add carries in 1 if the indicators under `tests` equal `expects`. Transfer jumps on the same condition. */
  tests: number;
  expects: number;
  /** Whether Add can overflow. */
  signed: boolean;
  handler: Handler;
}

/** Indexed by bits 18-29 of an instruction. */
export type DecodingTable = readonly Operation[];

/**
 * Runs the instruction with the given halves as if it stood at IC, then those that follow it until the time is
 * `untilTicks` or IC leaves the program. An MME ends that too, and its number is the result. A fault is thrown as a Trap.
 */
export function interpret(
  machine: Machine,
  table: DecodingTable,
  address: number,
  rest: number,
  untilTicks: number,
): number | undefined {
  const { core, size, slots } = machine;
  // Each `| 0` tells V8 that a value from outside the loop is an integer, so that it is not checked on every pass.
  const until = untilTicks | 0;
  let { ic } = machine;
  let y = address | 0;
  let code = rest | 0;
  for (;;) {
    const operation = table[code >> 6];
    const tag = code & Tag.Mask;
    let next = ic + 1;
    machine.ticks += operation.ticks;

    if (tag !== 0 && operation.modifies) {
      if (tag >= Slot.X0 && tag < Tag.RI) y = (y + slots[tag]) & Half.Mask;
      else if (tag === Slot.DU && operation.forms & Form.Direct) y |= Form.DirectUpper;
      else if (tag === Slot.DL && operation.forms & Form.Direct) y |= Form.DirectLower;
      else if (isUntakenTransfer(machine, operation)) checkUnusedTag(tag);
      else y = effectiveAddress(machine, y, tag, operation.forms) | 0;
    }

    let upper = 0;
    let lower = 0;
    if (operation.reads) {
      if (y < size) {
        upper = core[y << 1];
        lower = core[(y << 1) | 1] & operation.lowerMask;
      } else if (y & Form.DirectUpper) upper = y & Half.Mask;
      else if (y & Form.DirectLower) lower = y & operation.lowerMask;
      else if (y & Form.Character) lower = readCharacter(machine, y) | 0;
      else throw machine.outside('address', y);
    }

    /** Has its sign bit on if the result does not fit. */
    let overflow = 0;
    switch (operation.action) {
      case Action.Load:
        break;
      case Action.LoadAddress:
        upper = y;
        break;
      case Action.Negate: {
        const negated = (~upper + (lower === 0 ? 1 : 0)) & Half.Mask;
        overflow = upper & negated;
        upper = negated;
        lower = (~lower + 1) & Half.Mask;
        break;
      }
      case Action.Add: {
        const { indicators } = machine;
        const left = slots[operation.upperSlot];
        const right = upper ^ operation.invert;
        const carry = (indicators & operation.tests) === operation.expects ? 1 : 0;
        lower = slots[operation.lowerSlot] + (lower ^ operation.invert) + carry;
        upper = left + right + (lower >> Half.Bits);
        // The carry out of the half is three bits to the left of its indicator.
        machine.indicators = (indicators & ~Indicator.Carry) | ((upper >> 3) & Indicator.Carry);
        if (operation.signed) overflow = (left ^ upper) & (right ^ upper);
        upper &= Half.Mask;
        lower &= Half.Mask;
        break;
      }
      case Action.Compare:
        compare(machine, slots[operation.upperSlot], slots[operation.lowerSlot] - lower, upper);
        break;
      case Action.And:
        upper = slots[operation.upperSlot] & (upper ^ operation.invert);
        lower = slots[operation.lowerSlot] & (lower ^ operation.invert);
        break;
      case Action.Or:
        upper |= slots[operation.upperSlot];
        lower |= slots[operation.lowerSlot];
        break;
      case Action.ExclusiveOr:
        upper ^= slots[operation.upperSlot];
        lower ^= slots[operation.lowerSlot];
        break;
      case Action.Store:
        if (y < size) {
          core[y << 1] = slots[operation.upperSlot];
          if (operation.lowerMask !== 0) core[(y << 1) | 1] = slots[operation.lowerSlot];
        } else if (y & Form.Character) writeCharacter(machine, y, slots[operation.lowerSlot]);
        else throw machine.outside('address', y);
        break;
      case Action.Transfer:
        if ((machine.indicators & operation.tests) === operation.expects) next = machine.jump(y);
        break;
      case Action.EnterMaster:
        // A throw is slow, and only an XEC or XED has a stack to unwind.
        if (machine.executes === 0) return y;
        throw new Trap({ kind: 'mme', number: y });
      case Action.Handle:
        machine.tag = tag;
        machine.upper = upper;
        machine.lower = lower;
        machine.next = next;
        operation.handler(machine, y);
        next = machine.next | 0;
        break;
    }

    const { target } = operation;
    if (target !== Target.None) {
      const result = (upper | lower) === 0 ? Indicator.Zero : (upper >> 1) & Indicator.Negative;
      machine.indicators = (machine.indicators & ~(Indicator.Zero | Indicator.Negative)) | result;
      if (target === Target.Register) {
        slots[operation.upperSlot] = upper;
        slots[operation.lowerSlot] = lower;
      } else if (target === Target.Memory) {
        core[y << 1] = upper;
        if (operation.lowerMask !== 0) core[(y << 1) | 1] = lower;
      }
      if (overflow & Half.Sign) machine.overflow();
    }

    ic = next & Half.Mask;
    machine.ic = ic;
    if (machine.ticks >= until || ic >= size) return undefined;
    y = core[ic << 1];
    code = core[(ic << 1) | 1];
  }
}

/** NOP is a transfer that tests nothing and is never taken, but it does form its address. */
function isUntakenTransfer(machine: Machine, { action, tests, expects }: Operation): boolean {
  return action === Action.Transfer && tests !== 0 && (machine.indicators & tests) !== expects;
}

/** Sets Z, N and C from the upper halves of two numbers, and the sign of the difference between the rest of them. */
export function compare(machine: Machine, left: number, restDifference: number, right: number): void {
  const difference = left === right ? restDifference : left - right;
  const signsDiffer = ((left ^ right) & Half.Sign) !== 0;
  machine.indicateResult(difference === 0, difference < 0 !== signsDiffer);
  machine.indicate(Indicator.Carry, difference >= 0);
}
