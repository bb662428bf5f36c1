// CALL, SAVE and RETURN, in their absolute forms.

import { HALF_MASK, halves } from '@gecos/ge600';
import { quoteSource, SourceError } from '../errors.ts';
import { partsOf, pastItem, subfieldsOf, ungrouped } from '../field.ts';
import { addressOf } from '../operand.ts';
import type { AssemblerOperation, Pass } from '../pass.ts';
import { indexOf, TagBits } from '../tag.ts';
import { addressed } from './machine.ts';

/** The words of a CALL before its arguments. */
const CALL_WORDS = 3;
/** Offsets from a SAVE's label: the word that holds the return address, and the code that restores the registers. */
const [LINKAGE, RESTORE] = [1, 2];

/** Assembles `CALL s(a1,a2)e1,e2'id'`: a subroutine, its arguments, its error exits and an identifier. */
function call(pass: Pass, field: string): void {
  const [routine] = field.split(/[(']/, 1);
  const afterArguments = field[routine.length] === '(' ? pastItem(field, routine.length) : routine.length;
  const [, exitsText, idText] = /^([^']*)(?:'([^']*)')?$/.exec(field.slice(afterArguments)) ?? [];
  if (!routine || exitsText === undefined)
    throw new SourceError(`${quoteSource(field)} is not a call; write it as SUB(A,B)ERR'7'`);
  const args = subfieldsOf(ungrouped(field.slice(routine.length, afterArguments)));
  const exits = partsOf(exitsText.replace(/^,/, '')).reverse();
  const id = addressOf(pass, idText);
  const [jump, transfer] = [pass.instruction('TSX1', 0), pass.instruction('TRA', 0)];
  const exitsAt = CALL_WORDS + args.length;
  pass.emit([
    addressed(pass, jump, routine, 'address', 'CALL'),
    pass.instruction('TRA', pass.location + exitsAt + exits.length),
    () => halves(0, id()),
    ...args.map((it, index) => addressed(pass, 0, ungrouped(it), 'any', 'an argument', CALL_WORDS + index)),
    ...exits.map((it, index) => addressed(pass, transfer, ungrouped(it), 'address', 'an exit', exitsAt + index)),
  ]);
}

function save(pass: Pass, field: string): void {
  if (!pass.card.label) throw new SourceError('SAVE needs the name of its subroutine; put it in column 1');
  const registers = partsOf(field).map((part) => indexOf(pass, part)());
  const linkage = pass.location + LINKAGE;
  const restore = pass.location + RESTORE;
  pass.emit([
    pass.instruction('TRA', restore + registers.length + 1),
    0,
    ...registers.map((n) => pass.instruction(`LDX${n}`, 0, TagBits.du)),
    pass.instruction('RET', linkage),
    pass.instruction('STI', linkage),
    pass.instruction('STX1', linkage),
    ...registers.map((n, index) => pass.instruction(`STX${n}`, restore + index)),
  ]);
}

/**
 * Assembles `RETURN b,k`. The linkage word points at the TRA that skips the calling sequence, and error exit k is k
 * words before that TRA's target.
 */
function leave(pass: Pass, field: string): void {
  const [name, exitText = ''] = subfieldsOf(field, 2);
  const entry = addressOf(pass, name);
  const exit = pass.number(exitText, 0, HALF_MASK, 'the number of the error exit');
  const at = (mnemonic: string, offset: number, tag = 0): (() => number) => {
    const base = pass.instruction(mnemonic, 0, tag);
    return () => base + halves(entry() + offset, 0);
  };
  if (exit > 0) {
    pass.emit([
      at('LDX1', LINKAGE, TagBits.registerThenIndirect),
      pass.instruction('SBX1', exit, TagBits.du),
      at('STX1', LINKAGE),
    ]);
  }
  pass.emit([at('TRA', RESTORE)]);
}

export const LINKAGE_OPERATIONS: Record<string, AssemblerOperation> = {
  CALL: { field: 'required', assemble: call },
  SAVE: { field: 'optional', assemble: save },
  RETURN: { field: 'required', assemble: leave },
  ERLK: {
    field: 'none',
    assemble(pass) {
      pass.label = '.E.L..';
      pass.defineHere();
      pass.emit([0, 0]);
    },
  },
};
