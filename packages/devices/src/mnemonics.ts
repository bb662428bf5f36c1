// GMAP's names for the first word of a select sequence. Those of the disc are documented; the others are reconstructed.

import type { Word } from '@gecos/ge600';
import {
  cardPunchCommand,
  commandWord,
  DUAL_COUNT,
  dualCommand,
  IocCommand,
  MAX_RECORD_COUNT,
  multirecordCommand,
  noDataCommand,
  recordCommand,
  StatusOp,
} from '@gecos/ge600';
import { PunchOp } from './types/card-punch.ts';
import { ReaderOp } from './types/card-reader.ts';
import { TapeOp } from './types/magnetic-tape.ts';
import { PaperTapeOp } from './types/paper-tape.ts';
import { PrinterOp } from './types/printer.ts';
import { StorageOp } from './types/storage.ts';
import { TypewriterOp } from './types/typewriter.ts';

/** The disc's transfers have 24 in the control field, which nothing reads. */
const discCommand = (opcode: number): Word => commandWord.pack({ opcode, control: 0o24 });
const characterCommand = (opcode: number): Word => commandWord.pack({ opcode, ioc: IocCommand.character });

export const COMMAND_WORDS = {
  REQS: noDataCommand(StatusOp.request),
  RESS: noDataCommand(StatusOp.reset),

  RCB: recordCommand(ReaderOp.readBinary),
  RCD: recordCommand(ReaderOp.readDecimal),
  RCM: recordCommand(ReaderOp.readMixed),
  WCB: cardPunchCommand(PunchOp.punchBinary),
  WCD: cardPunchCommand(PunchOp.punchDecimal),
  WCDE: cardPunchCommand(PunchOp.punchEdited),
  WPR: recordCommand(PrinterOp.print),
  WPRE: recordCommand(PrinterOp.printEdited),
  WPE: recordCommand(PrinterOp.printEdited),

  RTB: recordCommand(TapeOp.readBinary),
  RTD: recordCommand(TapeOp.readDecimal),
  RT9: recordCommand(TapeOp.readNine),
  WTB: recordCommand(TapeOp.writeBinary),
  WTD: recordCommand(TapeOp.writeDecimal),
  WT9: recordCommand(TapeOp.writeNine),
  WFM: characterCommand(TapeOp.writeBinary),
  WFMD: characterCommand(TapeOp.writeDecimal),
  WEF: noDataCommand(TapeOp.writeMark),
  FSR: noDataCommand(TapeOp.forwardRecord),
  BSR: noDataCommand(TapeOp.backRecord),
  FSF: noDataCommand(TapeOp.forwardFile),
  BSF: noDataCommand(TapeOp.backFile),
  ERASE: noDataCommand(TapeOp.erase),
  REW: noDataCommand(TapeOp.rewind),
  REWS: noDataCommand(TapeOp.unload),
  SHD: noDataCommand(TapeOp.highDensity),
  SLD: noDataCommand(TapeOp.lowDensity),

  SDIA: dualCommand(StorageOp.seek),
  RDIC: discCommand(StorageOp.read),
  WDIC: discCommand(StorageOp.write),
  WDICV: discCommand(StorageOp.writeAndVerify),
  SDRA: dualCommand(StorageOp.seek),
  RDR: recordCommand(StorageOp.read),
  WDR: recordCommand(StorageOp.write),
  WDRV: recordCommand(StorageOp.writeAndVerify),

  RPPT: recordCommand(PaperTapeOp.read),
  WPPT: recordCommand(PaperTapeOp.punch),
  WPPTE: recordCommand(PaperTapeOp.punchEdited),
  WPPTS: recordCommand(PaperTapeOp.punchSingle),
  WPPTD: recordCommand(PaperTapeOp.punchDouble),

  RTYP: recordCommand(TypewriterOp.read),
  WTYP: recordCommand(TypewriterOp.write),
  WTYPR: dualCommand(TypewriterOp.write),
} as const satisfies Record<string, Word>;

export type CommandName = keyof typeof COMMAND_WORDS;

/** The number that may follow a mnemonic, as in `FSR 3`, and the word that it gives. */
export interface CommandOperand {
  what: 'count' | 'character';
  least: number;
  most: number;
  word(value: number): Word;
}

const SPACING: readonly CommandName[] = ['FSR', 'BSR', 'FSF', 'BSF'];
const MULTIRECORD = 'RCB RCD RCM WCB WCD WCDE WPR WPRE WPE RDIC WDIC WDICV RDR WDR WDRV'.split(' ');

/** Nothing for a command that takes no operand. */
export function commandOperand(name: CommandName): CommandOperand | undefined {
  const plain = COMMAND_WORDS[name];
  const { opcode, ioc } = commandWord.unpack(plain);
  const upTo = (most: number, several: (opcode: number, count: number) => Word): CommandOperand => ({
    what: 'count',
    least: 1,
    most,
    word: (count) => (count === 1 ? plain : several(opcode, count)),
  });
  if (SPACING.includes(name)) return upTo(MAX_RECORD_COUNT, noDataCommand);
  if (MULTIRECORD.includes(name)) return upTo(MAX_RECORD_COUNT, multirecordCommand);
  if (name === 'WTYP') return upTo(DUAL_COUNT, dualCommand);
  if (ioc !== IocCommand.character) return undefined;
  return { what: 'character', least: 0, most: 0o77, word: (code) => commandWord.control.set(plain, code) };
}
