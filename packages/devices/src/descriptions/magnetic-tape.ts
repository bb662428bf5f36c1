// The magnetic tape handler.

import {
  attention,
  commandReject,
  commandWord,
  dataAlert,
  deviceBusy,
  endOfFile,
  IocCommand,
  noDataCommand,
  recordCommand,
  type Word,
} from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';

export const TapeOp = {
  readNine: 0o03,
  readDecimal: 0o04,
  readBinary: 0o05,
  writeNine: 0o13,
  writeDecimal: 0o14,
  writeBinary: 0o15,
  density6250: 0o41,
  density800: 0o42,
  density556: 0o43,
  forwardRecord: 0o44,
  forwardFile: 0o45,
  backRecord: 0o46,
  backFile: 0o47,
  erase: 0o54,
  writeMark: 0o55,
  highDensity: 0o60,
  lowDensity: 0o61,
  density200: 0o64,
  density1600: 0o65,
  rewind: 0o70,
  unload: 0o72,
} as const;

/** The bits of a tape handler's ready status. */
export const TapeReady = { writeProtected: 0o01, atLoadPoint: 0o02, nineTrack: 0o04 } as const;

export const TapeStatus = {
  rewinding: deviceBusy(0o01),
  writeProtected: attention(0o01),
  standby: attention(0o04),
  handlerCheck: attention(0o10),
  blankTapeOnWrite: attention(0o20),
  blankTape: dataAlert(0o02),
  lateralParity: dataAlert(0o10),
  endOfTape: dataAlert(0o40),
  sevenTrackMark: endOfFile(0o17),
  nineTrackMark: endOfFile(0o23),
  atLoadPoint: commandReject(0o10),
  nineTrackError: commandReject(0o40),
} as const;

const characterCommand = (opcode: number): Word => commandWord.pack({ opcode, ioc: IocCommand.character });

export const MAGNETIC_TAPE = {
  displayName: 'Magnetic tape',
  unitNoun: 'tape handler',
  opcodes: TapeOp,
  statuses: TapeStatus,
  mnemonics: {
    RTB: { word: recordCommand(TapeOp.readBinary) },
    RTD: { word: recordCommand(TapeOp.readDecimal) },
    RT9: { word: recordCommand(TapeOp.readNine) },
    WTB: { word: recordCommand(TapeOp.writeBinary) },
    WTD: { word: recordCommand(TapeOp.writeDecimal) },
    WT9: { word: recordCommand(TapeOp.writeNine) },
    WFM: { word: characterCommand(TapeOp.writeBinary), operand: 'character' },
    WFMD: { word: characterCommand(TapeOp.writeDecimal), operand: 'character' },
    WEF: { word: noDataCommand(TapeOp.writeMark) },
    FSR: { word: noDataCommand(TapeOp.forwardRecord), operand: 'repeats' },
    BSR: { word: noDataCommand(TapeOp.backRecord), operand: 'repeats' },
    FSF: { word: noDataCommand(TapeOp.forwardFile), operand: 'repeats' },
    BSF: { word: noDataCommand(TapeOp.backFile), operand: 'repeats' },
    ERASE: { word: noDataCommand(TapeOp.erase) },
    REW: { word: noDataCommand(TapeOp.rewind) },
    REWS: { word: noDataCommand(TapeOp.unload) },
    SHD: { word: noDataCommand(TapeOp.highDensity) },
    SLD: { word: noDataCommand(TapeOp.lowDensity) },
  },
  gefaddCode: 0o10,
  fileCards: { TAPE: { fields: 8, access: 'both' } },
  site: {
    defaults: [{ channels: [2, 3], units: ['MT1', 'MT2', 'MT3', 'MT4', 'MT5', 'MT6'] }],
    isShared: true,
    unitKeys: { reelFeet: { kind: 'number', min: 1, max: 3600, default: 2400 } },
  },
  script: {
    commands: [
      [TapeOp.readBinary, 'room', 'read binary', 'RTB'],
      [TapeOp.readDecimal, 'room', 'read decimal', 'RTD'],
      [TapeOp.readNine, 'room', 'read nine-track', 'RT9'],
      [TapeOp.writeBinary, 'data', 'write binary', 'WTB'],
      [TapeOp.writeDecimal, 'data', 'write decimal', 'WTD'],
      [TapeOp.writeNine, 'data', 'write nine-track', 'WT9'],
      [TapeOp.writeMark, 'none', 'write a mark', 'write mark', 'WEF'],
      [TapeOp.erase, 'none', 'erase'],
      [TapeOp.forwardRecord, 'none', 'space forward', 'FSR'],
      [TapeOp.backRecord, 'none', 'space back', 'BSR'],
      [TapeOp.forwardFile, 'none', 'space forward file', 'FSF'],
      [TapeOp.backFile, 'none', 'space back file', 'BSF'],
      [TapeOp.rewind, 'none', 'rewind', 'REW'],
      [TapeOp.unload, 'none', 'rewind and unload', 'REWS'],
      [TapeOp.highDensity, 'none', 'set density high', 'SHD'],
      [TapeOp.lowDensity, 'none', 'set density low', 'SLD'],
    ],
  },
  mountFlags: ['ring', '7track'],
  extraFaults: ['end-of-tape'],
  attentionLabel: 'Standby',
} as const satisfies DeviceDescription;
