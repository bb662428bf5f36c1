import { attention, commandReject, dataAlert, deviceBusy, endOfFile } from '@gecos/ge600';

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
