// GMAP's names for the first word of a select sequence. Those of the disc are documented; the others are reconstructed.

import {
  cardPunchCommand,
  commandWord,
  dualCommand,
  IocCommand,
  noDataCommand,
  PaperTapeOp,
  PrinterOp,
  PunchOp,
  ReaderOp,
  recordCommand,
  StatusOp,
  StorageOp,
  TapeOp,
  TypewriterOp,
} from './commands.ts';
import type { Word } from './word.ts';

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
} as const satisfies Record<string, Word>;
