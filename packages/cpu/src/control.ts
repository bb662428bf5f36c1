// Instructions that choose what runs next: linkage, TOV, TEO, TEU and TTF, XEC and XED, and DRL.

import { octal } from '@gecos/ge600';
import { checkUnusedTag, effectiveAddress } from './address.ts';
import { type DecodingTable, runInstructions } from './interpreter.ts';
import { Half, Indicator, type InstructionHandler, type Machine, trap } from './machine.ts';
import { forEachIndex } from './moves.ts';

/** The longest chain of XECs and XEDs that one instruction may start, including itself. */
const EXECUTE_LIMIT = 256;

/** Evaluates the tag after the condition, and only if the transfer is taken. */
function transferIf(machine: Machine, address: number, isTaken: boolean): void {
  const { tag } = machine;
  if (isTaken) machine.jump(tag === 0 ? address : effectiveAddress(machine, address, tag, 0));
  else checkUnusedTag(tag);
}

function transferAndClear(indicator: Indicator): InstructionHandler {
  return (machine, address) => {
    transferIf(machine, address, machine.isOn(indicator));
    machine.indicate(indicator, false);
  };
}

/** XEC and XED. IC does not move while their targets run. If the first of a pair transfers, the second is skipped. */
function execute(table: DecodingTable, words: number): InstructionHandler {
  return (machine, y) => {
    const { ic, core } = machine;
    const at = machine.locate(y, words);
    const isOutermost = machine.executes === 0;
    if (++machine.executes > EXECUTE_LIMIT) throw trap('lockup', `XEC or XED chain has no end, at ${octal(y, 6)}`);
    // A pair is fetched whole, so the first cannot change the second.
    const secondAddress = core[at + 2 * words - 2];
    const secondRest = core[at + 2 * words - 1];
    machine.jumped = false;
    runInstructions(machine, table, core[at], core[at + 1], 0);
    if (words === 2 && !machine.jumped) {
      machine.ic = ic;
      runInstructions(machine, table, secondAddress, secondRest, 0);
    }
    machine.next = machine.ic;
    if (isOutermost) machine.executes = 0;
  };
}

function returnThrough(machine: Machine, y: number): void {
  const at = machine.locate(y);
  machine.jump(machine.core[at]);
  machine.indicators = machine.core[at + 1] & Indicator.Loadable;
}

export function controlHandlers(table: DecodingTable): Record<string, InstructionHandler> {
  return {
    ...forEachIndex('TSX', (slot) => (machine, y) => {
      machine.jump(y);
      machine.slots[slot] = (machine.ic + 1) & Half.Mask;
    }),
    RET: returnThrough,
    TTF: (machine, address) => transferIf(machine, address, !machine.isOn(Indicator.TallyRunout)),
    TOV: transferAndClear(Indicator.Overflow),
    TEO: transferAndClear(Indicator.ExponentOverflow),
    TEU: transferAndClear(Indicator.ExponentUnderflow),
    XEC: execute(table, 1),
    XED: execute(table, 2),
    DRL(_machine, y) {
      throw trap('derail', `DRL with address ${octal(y, 6)}`);
    },
  };
}
