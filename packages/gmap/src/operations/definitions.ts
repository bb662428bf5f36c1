// Names for values and for operations.

import { HALF_BITS, instructionWord } from '@gecos/ge600';
import { algebraic, boolean } from '../expression.ts';
import { partsOf } from '../field.ts';
import { Mistake, quoted } from '../mistakes.ts';
import type { Operation, Pass } from '../pass.ts';
import { checkName } from '../symbols.ts';
import { vfdWords } from '../vfd.ts';
import { addressed } from './machine.ts';
import { oneWord } from './one-word.ts';

const MAX_HEADINGS = 7;

function equating(valueIn: (pass: Pass, field: string) => bigint, isSet = false): Operation {
  return {
    field: 'required',
    ownsLabel: true,
    assemble(pass, field) {
      if (!pass.label) throw new Mistake(`${pass.card.operation} needs a symbol to define; put it in column 1`);
      pass.define(valueIn(pass, field), isSet);
    },
  };
}

function extreme(isBetter: (a: bigint, b: bigint) => boolean): Operation {
  return equating((pass, field) =>
    partsOf(field || '0')
      .map((part) => algebraic(part, pass)())
      .reduce((best, value) => (isBetter(value, best) ? value : best)),
  );
}

/** Stands for an operation whose definition is in error, so that its uses raise no more. */
const BROKEN: Operation = { field: 'optional', assemble: () => {} };

function naming(operationIn: (pass: Pass, field: string, name: string) => Operation): Operation {
  return {
    field: 'required',
    ownsLabel: true,
    assemble(pass, field) {
      const name = pass.takeLabel();
      const operation = pass.errors.attempt(pass.statement.place, () => operationIn(pass, field, name));
      pass.operations.set(name, operation ?? BROKEN);
      checkName(name);
    },
  };
}

const value = (pass: Pass, field: string): bigint => algebraic(field, pass)();

export const DEFINING_OPERATIONS: Record<string, Operation> = {
  EQU: equating(value),
  SET: equating(value, true),
  BOOL: equating((pass, field) => boolean(field, pass, HALF_BITS)()),
  MIN: extreme((a, b) => a < b),
  MAX: extreme((a, b) => a > b),
  NULL: { field: 'none', assemble: () => {} },
  HEAD: {
    field: 'optional',
    assemble(pass, field) {
      const headings = partsOf(field || '0');
      if (headings.length > MAX_HEADINGS || headings.some((it) => !/^[A-Z0-9]$/.test(it))) {
        throw new Mistake(
          `${quoted(field)} is not a heading; give 1 to ${MAX_HEADINGS} letters or digits, as in HEAD A,B`,
        );
      }
      pass.symbols.headings = [...new Set(headings)];
    },
  },
  SYMDEF: { field: 'required', assemble: () => {} },
  SYMREF: {
    field: 'required',
    assemble(pass, field) {
      for (const name of partsOf(field)) pass.symbols.external.add(pass.symbols.keyOf(name));
    },
  },
  OPSYN: naming((pass, field) => {
    const operation = pass.operations.get(field);
    if (!operation) throw new Mistake(`${quoted(field)} is not an operation; OPSYN needs one that is already defined`);
    return operation;
  }),
  OPD: naming((pass, field, name) => {
    const words = /^[0-7]{1,3}$/.test(field)
      ? [instructionWord.opcode.of(Number.parseInt(field, 8))]
      : vfdWords(field, pass).map((word) => word());
    if (words.length > 1) throw new Mistake('OPD defines one word; give it 36 bits at most');
    return oneWord('optional', (user, operand) => addressed(user, words[0], operand, 'any', name));
  }),
};
