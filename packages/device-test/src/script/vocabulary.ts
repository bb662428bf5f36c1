// The names that a script can use for each device type's commands and statuses: those in the device's documentation,
// and GMAP's mnemonics.

import { DEVICES, type DeviceType, type ScriptCommand, type ScriptOperand, statusName } from '@gecos/devices';
import { MAX_TALLY, Major, StatusOp } from '@gecos/ge600';

const STATUS_COMMANDS: ScriptCommand[] = [
  [StatusOp.request, 'none', 'request status', 'REQS'],
  [StatusOp.reset, 'none', 'reset status', 'RESS'],
];

export interface Vocabulary {
  type: DeviceType;
  commands: Record<string, { opcode: number; operand: ScriptOperand }>;
  /** The main name of each command, for error messages. */
  commandNames: string[];
  /** The name of a major status has no `substatus`, and matches any. */
  statuses: Record<string, { major: number; substatus?: number }>;
  /** How many words a read allows for a record, unless the script says otherwise. */
  room: number;
}

const SUBSTATUSES = 64;

/** No device uses substatus 77 (octal), so `statusName` returns the major status's own name for it. */
function statusesOf(type: DeviceType): Vocabulary['statuses'] {
  const statuses: Vocabulary['statuses'] = {};
  for (let major = 0; major <= Major.channelBusy; major++) {
    statuses[statusName(type, major, SUBSTATUSES - 1)] ??= { major };
    for (let substatus = 0; substatus < SUBSTATUSES; substatus++) {
      statuses[statusName(type, major, substatus)] ??= { major, substatus };
    }
  }
  const { status: _nameless, ...named } = statuses;
  return named;
}

const vocabularies = new Map<DeviceType, Vocabulary>();

export function vocabularyOf(type: DeviceType): Vocabulary {
  const known = vocabularies.get(type);
  if (known) return known;
  const { script, storageBlockWords } = DEVICES[type];
  const { commands, readWords: room = storageBlockWords ?? MAX_TALLY } = script;
  const rows = [...commands, ...STATUS_COMMANDS];
  const vocabulary: Vocabulary = {
    type,
    commands: Object.fromEntries(
      rows.flatMap(([opcode, operand, ...names]) => names.map((name) => [name, { opcode, operand }])),
    ),
    commandNames: rows.map(([, , name]) => name),
    statuses: statusesOf(type),
    room,
  };
  vocabularies.set(type, vocabulary);
  return vocabulary;
}
