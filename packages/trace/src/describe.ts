// Describes commands, DCWs and status words in English, for `gecos trace` and the panel.

import { DEVICES, type DeviceType, describeStatus } from '@gecos/devices';
import {
  commandCount,
  commandWord,
  counted,
  DcwType,
  dcw,
  IocCommand,
  MAX_TALLY,
  octal,
  StatusOp,
  statusWord1,
  statusWord2,
  type Word,
} from '@gecos/ge600';

const STATUS_OPCODES = { requestStatus: StatusOp.request, resetStatus: StatusOp.reset };

function nameIn(table: Record<string, number>, value: number): string | undefined {
  const key = Object.keys(table).find((name) => table[name] === value);
  return key?.replace(/[A-Z]|\d+/g, (start) => ` ${start.toLowerCase()}`);
}

export function describeCommand(type: DeviceType, word: Word): string {
  const { opcode, ioc } = commandWord.unpack(word);
  const name = nameIn({ ...DEVICES[type].opcodes, ...STATUS_OPCODES }, opcode) ?? `opcode ${octal(opcode, 2)}`;
  const count = commandCount(word);
  if (ioc === IocCommand.character) return `${name}, one character`;
  if (ioc === IocCommand.multirecord) return `${name}, ${counted(count, 'record')}`;
  return count > 1 ? `${name}, ${count} times` : name;
}

export function describeDcw(word: Word): string {
  const { address, type, tally } = dcw.unpack(word);
  const words = counted(tally || MAX_TALLY, 'word');
  if (type === DcwType.tdcw) return `TDCW, go on at ${octal(address, 6)}`;
  if (type === DcwType.iontp) return `IONTP, pass over ${words}`;
  return `${type === DcwType.iotd ? 'IOTD' : 'IOTP'}, ${words} at ${octal(address, 6)}`;
}

export function describeStatusWord1(type: DeviceType, word: Word): string {
  const { terminate, abort, recordResidue } = statusWord1.unpack(word);
  return [
    describeStatus(type, word),
    !terminate && !abort && 'refused',
    recordResidue > 0 && `${counted(recordResidue, 'record')} not done`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function describeStatusWord2(word: Word): string {
  if (word === 0) return 'no data moved';
  const { address, wordResidue } = statusWord2.unpack(word);
  return `stopped before ${octal(address, 6)}, with ${counted(wordResidue, 'word')} of the DCW left`;
}
