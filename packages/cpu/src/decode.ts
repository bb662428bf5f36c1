// The decoding table: what each operation code means.

import { OPERATIONS, octal, type TagRule } from '@gecos/ge600';
import { OperandForm } from './address.ts';
import { ARITHMETIC, grayToBinary } from './arithmetic.ts';
import { controlHandlers } from './control.ts';
import { DOUBLE } from './double.ts';
import { FLOAT, FLOAT_ON_WORD } from './float.ts';
import { CycleAction, type DecodedOpcode, type DecodingTable, ResultTarget } from './interpreter.ts';
import { type CpuFault, Half, INDEX_SLOTS, Indicator, type InstructionHandler, Slot, trap } from './machine.ts';
import { MOVES, MOVES_ON_WORD } from './moves.ts';
import { repeatHandlers } from './repeat.ts';
import { SHIFTS } from './shifts.ts';
import { ticksOf } from './timing.ts';

type Behaviour = Partial<DecodedOpcode>;

const MASTER_ONLY = ['LBAR', 'LDT', 'DIS', 'SMIC', 'RMCM', 'SMCM', 'CIOC'];

/** The address field of these instructions is a number for the supervisor, so the tag does not modify it. */
const UNMODIFIED = ['MME', 'DRL'];

/**
 * These must read the indicators before a tally modifier changes them, so their handlers evaluate the tag themselves.
 */
const MODIFIED_LATE = ['TTF', 'TOV', 'TEO', 'TEU', 'STI', 'STC1'];

const TAG_RULES: Record<TagRule, Behaviour> = {
  any: { modifies: true, forms: OperandForm.Direct | OperandForm.Character },
  noCharacter: { modifies: true, forms: OperandForm.Direct },
  noDirect: { modifies: true, forms: OperandForm.Character },
  address: { modifies: true },
  mask: {},
  repeat: {},
};

/** Conditions on the indicators. They decide whether a transfer is taken, or whether an addition has a carry in. */
const ALWAYS = { tests: 0, expects: 0 };
const NEVER = { tests: 0, expects: 1 };
const ifOn = (indicator: Indicator): Behaviour => ({ tests: indicator, expects: indicator });
const ifOff = (indicator: Indicator): Behaviour => ({ tests: indicator, expects: 0 });

const reading = (action: CycleAction, target: ResultTarget): Behaviour => ({ reads: true, action, target });
const adding = (target: ResultTarget): Behaviour => ({ ...reading(CycleAction.Add, target), ...NEVER, signed: true });
const subtracting = (target: ResultTarget): Behaviour => ({ ...adding(target), ...ALWAYS, invert: Half.Mask });

/** The stems of the mnemonics that end in A, Q or Xn. */
const STEMS: Record<string, Behaviour> = {
  LD: reading(CycleAction.Load, ResultTarget.Register),
  LC: reading(CycleAction.Negate, ResultTarget.Register),
  EA: { action: CycleAction.LoadAddress, target: ResultTarget.Register },
  ST: { action: CycleAction.Store },
  AD: adding(ResultTarget.Register),
  ADL: { ...adding(ResultTarget.Register), signed: false },
  AWC: { ...adding(ResultTarget.Register), ...ifOn(Indicator.Carry) },
  AS: adding(ResultTarget.Memory),
  SB: subtracting(ResultTarget.Register),
  SBL: { ...subtracting(ResultTarget.Register), signed: false },
  SWC: { ...subtracting(ResultTarget.Register), ...ifOn(Indicator.Carry) },
  SS: subtracting(ResultTarget.Memory),
  CMP: reading(CycleAction.Compare, ResultTarget.None),
  AN: reading(CycleAction.And, ResultTarget.Register),
  ANS: reading(CycleAction.And, ResultTarget.Memory),
  CAN: reading(CycleAction.And, ResultTarget.Indicators),
  CNA: { ...reading(CycleAction.And, ResultTarget.Indicators), invert: Half.Mask },
  OR: reading(CycleAction.Or, ResultTarget.Register),
  ORS: reading(CycleAction.Or, ResultTarget.Memory),
  ER: reading(CycleAction.ExclusiveOr, ResultTarget.Register),
  ERS: reading(CycleAction.ExclusiveOr, ResultTarget.Memory),
};

const REGISTERS: [string, Behaviour][] = [
  ['A', { upperSlot: Slot.AU, lowerSlot: Slot.AL }],
  ['Q', { upperSlot: Slot.QU, lowerSlot: Slot.QL }],
  ...INDEX_SLOTS.map((upperSlot, n): [string, Behaviour] => [`X${n}`, { upperSlot, lowerMask: 0 }]),
];

const TRANSFERS: Record<string, Behaviour> = {
  TRA: ALWAYS,
  TSS: ALWAYS,
  TZE: ifOn(Indicator.Zero),
  TNZ: ifOff(Indicator.Zero),
  TMI: ifOn(Indicator.Negative),
  TPL: ifOff(Indicator.Negative),
  TRC: ifOn(Indicator.Carry),
  TNC: ifOff(Indicator.Carry),
  NOP: NEVER,
};

/** These use the N slot, which is always zero, as their register. */
const WITHOUT_REGISTER: Record<string, Behaviour> = {
  STZ: STEMS.ST,
  SZN: reading(CycleAction.Load, ResultTarget.Indicators),
  AOS: { ...adding(ResultTarget.Memory), ...ALWAYS },
};

function faulting(fault: CpuFault, detail: string): Behaviour {
  return {
    modifies: false,
    handler() {
      throw trap(fault, detail);
    },
  };
}

function behavioursFor(table: DecodingTable): Map<string, Behaviour> {
  const behaviours = new Map(Object.entries(WITHOUT_REGISTER));
  for (const [stem, behaviour] of Object.entries(STEMS)) {
    for (const [name, register] of REGISTERS) behaviours.set(stem + name, { ...behaviour, ...register });
  }
  for (const [name, condition] of Object.entries(TRANSFERS))
    behaviours.set(name, { action: CycleAction.Transfer, ...condition });
  const handle = (handlers: Record<string, InstructionHandler>, reads: boolean): void => {
    for (const [name, handler] of Object.entries(handlers)) behaviours.set(name, { reads, handler });
  };
  handle({ ...ARITHMETIC, ...FLOAT_ON_WORD, ...MOVES_ON_WORD }, true);
  handle({ ...DOUBLE, ...SHIFTS, ...FLOAT, ...MOVES, GTB: grayToBinary }, false);
  handle({ ...controlHandlers(table), ...repeatHandlers(table) }, false);
  behaviours.set('MME', { action: CycleAction.EnterMaster });
  for (const name of [...UNMODIFIED, ...MODIFIED_LATE])
    behaviours.set(name, { ...behaviours.get(name), modifies: false });
  for (const name of MASTER_ONLY) behaviours.set(name, faulting('command', `${name} needs master mode`));
  return behaviours;
}

/** Every row comes from this one object literal, so V8 gives them all one hidden class. */
function row(mnemonic: string, behaviour: Behaviour): DecodedOpcode {
  return {
    mnemonic,
    ticks: ticksOf(mnemonic),
    modifies: behaviour.modifies ?? false,
    forms: behaviour.forms ?? 0,
    reads: behaviour.reads ?? false,
    action: behaviour.action ?? CycleAction.Handle,
    target: behaviour.target ?? ResultTarget.None,
    upperSlot: behaviour.upperSlot ?? Slot.N,
    lowerSlot: behaviour.lowerSlot ?? Slot.N,
    lowerMask: behaviour.lowerMask ?? Half.Mask,
    invert: behaviour.invert ?? 0,
    tests: behaviour.tests ?? 0,
    expects: behaviour.expects ?? 0,
    signed: behaviour.signed ?? false,
    handler: behaviour.handler ?? unhandled,
  };
}

function unhandled(): never {
  throw new Error('an operation code has no entry in the decoding table');
}

/** An operation code has eight rows, for bits 27-29. Bit 28, interrupt inhibit, makes no difference. */
function buildTable(): DecodingTable {
  const table: DecodedOpcode[] = [];
  const behaviours = behavioursFor(table);
  const defined = new Map(OPERATIONS.map((operation) => [operation.opcode, operation]));
  const reserved = row('a word with bit 27 or 29', faulting('illegal-opcode', 'bit 27 or 29 of the instruction is on'));
  for (let opcode = 0; opcode <= 0o777; opcode++) {
    const operation = defined.get(opcode);
    const plain = operation
      ? row(operation.mnemonic, { ...TAG_RULES[operation.tags], ...behaviours.get(operation.mnemonic) })
      : row('an undefined code', faulting('illegal-opcode', `operation code ${octal(opcode, 3)} is undefined`));
    for (let bits = 0; bits < 8; bits++) table.push(operation && bits & 0b101 ? reserved : plain);
  }
  return table;
}

let table: DecodingTable | undefined;

/** Built on first use, since most processes that load this package never run an instruction. */
export function decodingTable(): DecodingTable {
  table ??= buildTable();
  return table;
}
