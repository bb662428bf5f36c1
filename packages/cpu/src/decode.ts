// The decoding table: what each operation code means.

import { OPERATIONS, octal, type TagRule } from '@gecos/ge600';
import { Form } from './address.ts';
import { ARITHMETIC, grayToBinary } from './arithmetic.ts';
import { controlHandlers } from './control.ts';
import { DOUBLE } from './double.ts';
import { FLOAT, FLOAT_ON_WORD } from './float.ts';
import { Action, type DecodingTable, type Operation, Target } from './interpreter.ts';
import { type Fault, Half, type Handler, INDEX_SLOTS, Indicator, Slot, trap } from './machine.ts';
import { MOVES, MOVES_ON_WORD } from './moves.ts';
import { repeatHandlers } from './repeat.ts';
import { SHIFTS } from './shifts.ts';
import { ticksOf } from './times.ts';

type Meaning = Partial<Operation>;

const MASTER_ONLY = ['LBAR', 'LDT', 'DIS', 'SMIC', 'RMCM', 'SMCM', 'CIOC'];

/** The address field of these is a number for the supervisor. */
const UNMODIFIED = ['MME', 'DRL'];

/** These look at the indicators before a tally can change them, so their handlers follow the tag. */
const MODIFIED_LATE = ['TTF', 'TOV', 'TEO', 'TEU', 'STI', 'STC1'];

const TAG_RULES: Record<TagRule, Meaning> = {
  any: { modifies: true, forms: Form.Direct | Form.Character },
  noCharacter: { modifies: true, forms: Form.Direct },
  noDirect: { modifies: true, forms: Form.Character },
  address: { modifies: true },
  mask: {},
  repeat: {},
};

/** Conditions on the indicators: for a transfer to be taken, or for a sum to carry 1 in. */
const ALWAYS = { tests: 0, expects: 0 };
const NEVER = { tests: 0, expects: 1 };
const ifOn = (indicator: Indicator): Meaning => ({ tests: indicator, expects: indicator });
const ifOff = (indicator: Indicator): Meaning => ({ tests: indicator, expects: 0 });

const reading = (action: Action, target: Target): Meaning => ({ reads: true, action, target });
const adding = (target: Target): Meaning => ({ ...reading(Action.Add, target), ...NEVER, signed: true });
const subtracting = (target: Target): Meaning => ({ ...adding(target), ...ALWAYS, invert: Half.Mask });

/** The stems of the mnemonics that end in A, Q or Xn. */
const STEMS: Record<string, Meaning> = {
  LD: reading(Action.Load, Target.Register),
  LC: reading(Action.Negate, Target.Register),
  EA: { action: Action.LoadAddress, target: Target.Register },
  ST: { action: Action.Store },
  AD: adding(Target.Register),
  ADL: { ...adding(Target.Register), signed: false },
  AWC: { ...adding(Target.Register), ...ifOn(Indicator.Carry) },
  AS: adding(Target.Memory),
  SB: subtracting(Target.Register),
  SBL: { ...subtracting(Target.Register), signed: false },
  SWC: { ...subtracting(Target.Register), ...ifOn(Indicator.Carry) },
  SS: subtracting(Target.Memory),
  CMP: reading(Action.Compare, Target.None),
  AN: reading(Action.And, Target.Register),
  ANS: reading(Action.And, Target.Memory),
  CAN: reading(Action.And, Target.Indicators),
  CNA: { ...reading(Action.And, Target.Indicators), invert: Half.Mask },
  OR: reading(Action.Or, Target.Register),
  ORS: reading(Action.Or, Target.Memory),
  ER: reading(Action.ExclusiveOr, Target.Register),
  ERS: reading(Action.ExclusiveOr, Target.Memory),
};

const REGISTERS: [string, Meaning][] = [
  ['A', { upperSlot: Slot.AU, lowerSlot: Slot.AL }],
  ['Q', { upperSlot: Slot.QU, lowerSlot: Slot.QL }],
  ...INDEX_SLOTS.map((upperSlot, n): [string, Meaning] => [`X${n}`, { upperSlot, lowerMask: 0 }]),
];

const TRANSFERS: Record<string, Meaning> = {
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

/** These work with N for a register, which is zero. */
const WITHOUT_REGISTER: Record<string, Meaning> = {
  STZ: STEMS.ST,
  SZN: reading(Action.Load, Target.Indicators),
  AOS: { ...adding(Target.Memory), ...ALWAYS },
};

function refusal(fault: Fault, detail: string): Meaning {
  return {
    modifies: false,
    handler() {
      throw trap(fault, detail);
    },
  };
}

function meaningsFor(table: DecodingTable): Map<string, Meaning> {
  const meanings = new Map(Object.entries(WITHOUT_REGISTER));
  for (const [stem, meaning] of Object.entries(STEMS)) {
    for (const [name, register] of REGISTERS) meanings.set(stem + name, { ...meaning, ...register });
  }
  for (const [name, condition] of Object.entries(TRANSFERS))
    meanings.set(name, { action: Action.Transfer, ...condition });
  const handle = (handlers: Record<string, Handler>, reads: boolean): void => {
    for (const [name, handler] of Object.entries(handlers)) meanings.set(name, { reads, handler });
  };
  handle({ ...ARITHMETIC, ...FLOAT_ON_WORD, ...MOVES_ON_WORD }, true);
  handle({ ...DOUBLE, ...SHIFTS, ...FLOAT, ...MOVES, GTB: grayToBinary }, false);
  handle({ ...controlHandlers(table), ...repeatHandlers(table) }, false);
  meanings.set('MME', { action: Action.EnterMaster });
  for (const name of [...UNMODIFIED, ...MODIFIED_LATE]) meanings.set(name, { ...meanings.get(name), modifies: false });
  for (const name of MASTER_ONLY) meanings.set(name, refusal('command', `${name} needs master mode`));
  return meanings;
}

/** Every row is made by this one literal, so that V8 gives them all one shape. */
function row(mnemonic: string, meaning: Meaning): Operation {
  return {
    mnemonic,
    ticks: ticksOf(mnemonic),
    modifies: meaning.modifies ?? false,
    forms: meaning.forms ?? 0,
    reads: meaning.reads ?? false,
    action: meaning.action ?? Action.Handle,
    target: meaning.target ?? Target.None,
    upperSlot: meaning.upperSlot ?? Slot.N,
    lowerSlot: meaning.lowerSlot ?? Slot.N,
    lowerMask: meaning.lowerMask ?? Half.Mask,
    invert: meaning.invert ?? 0,
    tests: meaning.tests ?? 0,
    expects: meaning.expects ?? 0,
    signed: meaning.signed ?? false,
    handler: meaning.handler ?? unhandled,
  };
}

function unhandled(): never {
  throw new Error('an operation code has no meaning in the decoding table');
}

/** An operation code has eight rows, for bits 27-29. Bit 28, interrupt inhibit, makes no difference. */
function buildTable(): DecodingTable {
  const table: Operation[] = [];
  const meanings = meaningsFor(table);
  const defined = new Map(OPERATIONS.map((operation) => [operation.opcode, operation]));
  const reserved = row('a word with bit 27 or 29', refusal('illegal-opcode', 'bit 27 or 29 of the instruction is on'));
  for (let opcode = 0; opcode <= 0o777; opcode++) {
    const operation = defined.get(opcode);
    const plain = operation
      ? row(operation.mnemonic, { ...TAG_RULES[operation.tags], ...meanings.get(operation.mnemonic) })
      : row('an undefined code', refusal('illegal-opcode', `operation code ${octal(opcode, 3)} is undefined`));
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
