// What a script may call each type's commands and statuses: the names on the device's page, and GMAP's mnemonics.

import {
  DatanetOp,
  type DeviceType,
  PaperTapeOp,
  PrinterOp,
  PunchOp,
  ReaderOp,
  StorageOp,
  statusName,
  TapeOp,
  TypewriterOp,
} from '@gecos/devices';
import {
  BINARY_CARD_WORDS,
  DRUM_GEOMETRY,
  discGeometry,
  MAX_ICM_DATA_WORDS,
  MAX_TALLY,
  Major,
  StatusOp,
} from '@gecos/ge600';
import type { DeviceFaultKind } from '@gecos/protocol';

/** What goes with a command. The last word of an `edited` record is filled with a code that leaves no mark. */
export type Operand = 'none' | 'room' | 'data' | 'edited' | 'seek';

type Row = readonly [opcode: number, operand: Operand, name: string, ...otherNames: string[]];

interface Vocabulary {
  commands: readonly Row[];
  /** The words that a read has room for, unless the script says. By default, all that one DCW can move. */
  room?: number;
  /** The faults that no other type has. */
  ownFaults?: readonly DeviceFaultKind[];
}

const STATUS_COMMANDS: Row[] = [
  [StatusOp.request, 'none', 'request status', 'REQS'],
  [StatusOp.reset, 'none', 'reset status', 'RESS'],
];

function storage(seek: string, read: string, write: string): Row[] {
  return [
    [StorageOp.seek, 'seek', 'seek', seek],
    [StorageOp.read, 'room', 'read', read],
    [StorageOp.write, 'data', 'write', write],
    [StorageOp.writeAndVerify, 'data', 'write and verify'],
  ];
}

const VOCABULARIES: Record<DeviceType, Vocabulary> = {
  'card-reader': {
    room: BINARY_CARD_WORDS,
    commands: [
      [ReaderOp.readBinary, 'room', 'read binary', 'RCB'],
      [ReaderOp.readDecimal, 'room', 'read decimal', 'RCD'],
      [ReaderOp.readMixed, 'room', 'read mixed', 'RCM'],
    ],
  },
  'card-punch': {
    commands: [
      [PunchOp.punchBinary, 'data', 'punch binary', 'WCB'],
      [PunchOp.punchDecimal, 'data', 'punch decimal', 'WCD'],
      [PunchOp.punchEdited, 'edited', 'punch edited', 'WCDE'],
    ],
  },
  printer: {
    commands: [
      [PrinterOp.print, 'data', 'print', 'WPR'],
      [PrinterOp.printEdited, 'edited', 'print edited', 'WPRE'],
    ],
  },
  'magnetic-tape': {
    ownFaults: ['end-of-tape'],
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
  disc: { room: discGeometry(1).wordsPerBlock, commands: storage('SDIA', 'RDIC', 'WDIC') },
  drum: { room: DRUM_GEOMETRY.wordsPerBlock, commands: storage('SDRA', 'RDR', 'WDR') },
  'paper-tape': {
    commands: [
      [PaperTapeOp.read, 'room', 'read'],
      [PaperTapeOp.punch, 'data', 'punch'],
      [PaperTapeOp.punchSingle, 'data', 'punch single'],
      [PaperTapeOp.punchDouble, 'data', 'punch double'],
      [PaperTapeOp.punchEdited, 'edited', 'punch edited'],
    ],
  },
  typewriter: {
    ownFaults: ['operator-error', 'operator-distracted'],
    commands: [
      [TypewriterOp.read, 'room', 'read', 'RTYP'],
      [TypewriterOp.write, 'edited', 'write', 'WTYP'],
      [TypewriterOp.alarm, 'none', 'alarm'],
    ],
  },
  'datanet-30': {
    room: MAX_ICM_DATA_WORDS,
    ownFaults: ['bad-icm'],
    commands: [
      [DatanetOp.read, 'room', 'read'],
      [DatanetOp.write, 'data', 'write'],
    ],
  },
};

export interface Lexicon {
  type: DeviceType;
  commands: Record<string, { opcode: number; operand: Operand }>;
  /** One name for each command. */
  commandNames: string[];
  /** A major status's name stands for any substatus. */
  statuses: Record<string, { major: number; substatus?: number }>;
  room: number;
  ownFaults: readonly DeviceFaultKind[];
}

export const OWN_FAULTS = Object.values(VOCABULARIES).flatMap((it) => it.ownFaults ?? []);

const SUBSTATUSES = 64;

/** No device has substatus 77, so what it is called is the name of the major status. */
function statusesOf(type: DeviceType): Lexicon['statuses'] {
  const statuses: Lexicon['statuses'] = {};
  for (let major = 0; major <= Major.channelBusy; major++) {
    statuses[statusName(type, major, SUBSTATUSES - 1)] ??= { major };
    for (let substatus = 0; substatus < SUBSTATUSES; substatus++) {
      statuses[statusName(type, major, substatus)] ??= { major, substatus };
    }
  }
  const { status: _nameless, ...named } = statuses;
  return named;
}

const lexicons = new Map<DeviceType, Lexicon>();

export function lexiconOf(type: DeviceType): Lexicon {
  const known = lexicons.get(type);
  if (known) return known;
  const { commands, room = MAX_TALLY, ownFaults = [] } = VOCABULARIES[type];
  const rows = [...commands, ...STATUS_COMMANDS];
  const lexicon: Lexicon = {
    type,
    commands: Object.fromEntries(
      rows.flatMap(([opcode, operand, ...names]) => names.map((name) => [name, { opcode, operand }])),
    ),
    commandNames: rows.map(([, , name]) => name),
    statuses: statusesOf(type),
    room,
    ownFaults,
  };
  lexicons.set(type, lexicon);
  return lexicon;
}
