// RPT, RPD and RPL. A repeat runs to its end as one instruction, and IC stays on it until then. X0 holds the count in
// bits 0-7 and the stop conditions in bits 11-17.

import { octal } from '@gecos/ge600';
import { illegalTag, Modifier } from './address.ts';
import { type DecodedOpcode, type DecodingTable, ResultTarget, runInstructions } from './interpreter.ts';
import { Half, Indicator, type InstructionHandler, type Machine, Slot, trap } from './machine.ts';

const COUNT_UNIT = 0o2000;
const STEPS_FIRST = 0o1000;
const STEPS_SECOND = 0o400;
const LOADS_X0 = 0o200;

/** The stop conditions, named as the transfer instructions are. Without TOV, a repeat ignores overflow altogether. */
enum StopOn {
  TZE = 0o100,
  TNZ = 0o40,
  TMI = 0o20,
  TPL = 0o10,
  TRC = 0o4,
  TNC = 0o2,
  TOV = 0o1,
}

/** Instructions that transfer, fault, use the tag for something else, or touch X0 or the processor's own registers. */
const UNREPEATABLE = /^(T.*|RET|XE[CD]|RP[TDL]|MME|DRL|ST[CB][AQ12]|[LS]REG|LDI|ST[IT]|SBAR|.*0)$/;
const READS_PAIR = /^(?!STAQ|EAQ|DFST)(.*AQ|DU?F.*)$/;

/** An instruction that is being repeated. */
interface Repeated {
  operation: DecodedOpcode;
  /** The instruction's lower half without its tag, because the repeat computes the address itself. */
  code: number;
  slot: Slot;
  isIndirect: boolean;
  /** The instruction's address field, which is added to the index register on the first pass only. */
  offset: number;
}

function fetch(machine: Machine, table: DecodingTable, address: number): Repeated {
  const at = machine.locate(address & Half.Mask);
  const code = machine.core[at + 1];
  const operation = table[code >> 6];
  const tag = code & Modifier.Mask;
  const slot = tag & Modifier.Designator;
  if (UNREPEATABLE.test(operation.mnemonic)) throw trap('illegal-opcode', `${operation.mnemonic} cannot be repeated`);
  if (tag >= Modifier.IT || slot <= Slot.X0) throw illegalTag(tag);
  return { operation, code: code - tag, slot, isIndirect: tag >= Modifier.RI, offset: machine.core[at] };
}

function addToIndex(machine: Machine, { slot }: Repeated, amount: number): number {
  machine.slots[slot] = (machine.slots[slot] + amount) & Half.Mask;
  return machine.slots[slot];
}

function perform(machine: Machine, table: DecodingTable, repeated: Repeated): void {
  const { ic } = machine;
  const address = addToIndex(machine, repeated, repeated.offset);
  repeated.offset = 0;
  runInstructions(
    machine,
    table,
    repeated.isIndirect ? machine.core[machine.locate(address)] : address,
    repeated.code,
    0,
  );
  machine.ic = ic;
}

function begin(machine: Machine, control: number): void {
  if (control & LOADS_X0) machine.slots[Slot.X0] = control;
  machine.checksOverflow = (machine.slots[Slot.X0] & StopOn.TOV) !== 0;
}

/** Counts one pass of the repeat, and returns whether it was the last. */
function endsAfterPass(machine: Machine, isListEnd = false): boolean {
  const control = (machine.slots[Slot.X0] - COUNT_UNIT) & Half.Mask;
  machine.slots[Slot.X0] = control;
  const hasRunOut = control < COUNT_UNIT || isListEnd;
  machine.indicate(Indicator.TallyRunout, hasRunOut);
  const conditions =
    (machine.isOn(Indicator.Zero) ? StopOn.TZE : StopOn.TNZ) |
    (machine.isOn(Indicator.Negative) ? StopOn.TMI : StopOn.TPL) |
    (machine.isOn(Indicator.Carry) ? StopOn.TRC : StopOn.TNC) |
    (machine.isOn(Indicator.Overflow) ? StopOn.TOV : 0);
  return hasRunOut || (control & conditions) !== 0;
}

/** Ends a repeat by skipping the repeated instructions. Under XED, that counts as a transfer. */
function finish(machine: Machine, instructions: number): void {
  machine.checksOverflow = true;
  machine.jumped = true;
  machine.next = machine.ic + 1 + instructions;
}

function repeatOne(machine: Machine, table: DecodingTable, control: number): void {
  const delta = machine.tag;
  const repeated = fetch(machine, table, machine.ic + 1);
  begin(machine, control);
  do {
    perform(machine, table, repeated);
    addToIndex(machine, repeated, delta);
  } while (!endsAfterPass(machine));
  finish(machine, 1);
}

function repeatPair(machine: Machine, table: DecodingTable, control: number): void {
  const { ic, slots, tag: delta } = machine;
  if (ic % 2 === 0) throw trap('illegal-opcode', `RPD is at the even address ${octal(ic, 6)}`);
  const first = fetch(machine, table, ic + 1);
  const second = fetch(machine, table, ic + 2);
  begin(machine, control);
  do {
    perform(machine, table, first);
    perform(machine, table, second);
    if (slots[Slot.X0] & STEPS_FIRST) addToIndex(machine, first, delta);
    if (slots[Slot.X0] & STEPS_SECOND) addToIndex(machine, second, delta);
  } while (!endsAfterPass(machine));
  finish(machine, 2);
}

/**
 * Returns the number of words in each entry of an RPL's list. The repeated instruction must read them, and may not
 * store.
 */
function entryWords({ operation, isIndirect, slot }: Repeated): number {
  if (isIndirect) throw illegalTag(Modifier.RI | slot);
  if (operation.reads && operation.target !== ResultTarget.Memory) return 1;
  if (READS_PAIR.test(operation.mnemonic)) return 2;
  throw trap('illegal-opcode', `${operation.mnemonic} cannot be repeated by RPL`);
}

function repeatLinked(machine: Machine, table: DecodingTable, control: number): void {
  const { core, slots } = machine;
  const repeated = fetch(machine, table, machine.ic + 1);
  const words = entryWords(repeated);
  begin(machine, control);
  for (;;) {
    const at = machine.locate((slots[repeated.slot] + repeated.offset) & Half.Mask, words);
    const link = core[at];
    // The instruction sees zeros in place of the link.
    core[at] = 0;
    try {
      perform(machine, table, repeated);
    } finally {
      core[at] = link;
    }
    if (endsAfterPass(machine, link === 0)) break;
    slots[repeated.slot] = link;
  }
  finish(machine, 1);
}

export function repeatHandlers(table: DecodingTable): Record<string, InstructionHandler> {
  return {
    RPT: (machine, y) => repeatOne(machine, table, y),
    RPD: (machine, y) => repeatPair(machine, table, y),
    RPL: (machine, y) => repeatLinked(machine, table, y),
  };
}
