// The command words of a GEINOS select sequence.

import { CHARACTER_BITS, COMMAND_WORDS, type CommandName, type CommandOperand, commandOperand } from '@gecos/ge600';
import { FIELD_COLUMN, isProse } from '../card.ts';
import { algebraic, boolean, within } from '../expression.ts';
import { subfieldsOf } from '../field.ts';
import { Mistake } from '../mistakes.ts';
import type { LateWord, Operation, Pass } from '../pass.ts';
import { oneWord } from './one-word.ts';

/** From the first command of a five-word sequence to the second. */
const SECOND_COMMAND = 2;

/** A WTYP whose sequence goes on with an RTYP is the first of two commands, which only the second pass can know. */
function plainWord(pass: Pass, name: CommandName): LateWord {
  const { location } = pass;
  if (name === 'RTYP') pass.typewriterReads.add(location);
  if (name !== 'WTYP') return () => COMMAND_WORDS[name];
  return () => COMMAND_WORDS[pass.typewriterReads.has(location + SECOND_COMMAND) ? 'WTYPR' : 'WTYP'];
}

function withOperand(pass: Pass, name: CommandName, operand: CommandOperand, field: string): LateWord {
  const plain = plainWord(pass, name);
  if (!field || field === '*') return plain;
  const { least, most, what } = operand;
  const { rest, restColumn } = pass.card;
  if (isProse(rest) && restColumn !== FIELD_COLUMN) {
    // `FSR N RECORDS` has a count, and `FSR SKIP THE LABEL` has none.
    const symbol = pass.symbolIfDefined(field);
    return () => {
      const value = symbol();
      return value === undefined ? plain() : operand.word(within(value, least, most, `${name}'s ${what} ${field}`));
    };
  }
  const [text] = subfieldsOf(field, 1);
  const value = what === 'character' ? boolean(text, pass, CHARACTER_BITS) : algebraic(text, pass);
  return () => operand.word(within(value(), least, most, `${name}'s ${what}`));
}

function command(name: CommandName): Operation {
  const operand = commandOperand(name);
  return oneWord('optional', (pass, field) => {
    if (operand) return withOperand(pass, name, operand, field);
    if (/^\d+$/.test(field) && Number(field) > 1 && !/^\d+ \S/.test(pass.card.rest)) {
      throw new Mistake(`${name} takes no count; give the command once for each time that it is to be done`);
    }
    return plainWord(pass, name);
  });
}

export const COMMAND_OPERATIONS: Record<string, Operation> = Object.fromEntries(
  (Object.keys(COMMAND_WORDS) as CommandName[]).map((name) => [name, command(name)]),
);
