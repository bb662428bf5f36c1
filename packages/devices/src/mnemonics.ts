// GMAP's names for the first word of a select sequence. Those of the disc are documented; the others are reconstructed.

import {
  commandWord,
  DUAL_COUNT,
  dualCommand,
  MAX_RECORD_COUNT,
  multirecordCommand,
  noDataCommand,
  StatusOp,
  type Word,
} from '@gecos/ge600';
import type { Mnemonic } from './descriptions/description.ts';
import { DEVICES, type Descriptions, type DeviceType } from './descriptions/index.ts';

const STATUS_MNEMONICS = {
  REQS: { word: noDataCommand(StatusOp.request) },
  RESS: { word: noDataCommand(StatusOp.reset) },
};

export type CommandName =
  keyof typeof STATUS_MNEMONICS | { [Type in DeviceType]: keyof Descriptions[Type]['mnemonics'] }[DeviceType];

const MNEMONICS: Record<CommandName, Mnemonic> = Object.assign(
  {},
  STATUS_MNEMONICS,
  ...Object.values(DEVICES).map((device) => device.mnemonics),
);

export const COMMAND_WORDS = Object.fromEntries(
  Object.entries(MNEMONICS).map(([name, { word }]) => [name, word]),
) as Record<CommandName, Word>;

/** The number that may follow a mnemonic, as in `FSR 3`. */
export interface CommandOperand {
  what: 'count' | 'character';
  least: number;
  most: number;
  /** Returns the command word for a value of the number. */
  word(value: number): Word;
}

/** Returns undefined for a command that takes no operand. */
export function commandOperand(name: CommandName): CommandOperand | undefined {
  const { word, operand } = MNEMONICS[name];
  const countUpTo = (most: number, several: (opcode: number, count: number) => Word): CommandOperand => ({
    what: 'count',
    least: 1,
    most,
    word: (count) => (count === 1 ? word : several(commandWord.opcode.get(word), count)),
  });
  switch (operand) {
    case undefined:
      return undefined;
    case 'repeats':
      return countUpTo(MAX_RECORD_COUNT, noDataCommand);
    case 'records':
      return countUpTo(MAX_RECORD_COUNT, multirecordCommand);
    case 'commands':
      return countUpTo(DUAL_COUNT, dualCommand);
    case 'character':
      return { what: 'character', least: 0, most: 0o77, word: (code) => commandWord.control.set(word, code) };
  }
}
