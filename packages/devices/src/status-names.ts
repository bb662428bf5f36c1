import { CommonStatus, IocStatus, Major, octal, type Status, statusWord1, type Word } from '@gecos/ge600';
import type { DeviceType } from './devices.ts';
import { PunchStatus } from './types/card-punch.ts';
import { ReaderStatus } from './types/card-reader.ts';
import { DatanetStatus } from './types/datanet-30.ts';
import { TapeStatus } from './types/magnetic-tape.ts';
import { PaperTapeStatus } from './types/paper-tape.ts';
import { PrinterStatus } from './types/printer.ts';
import { StorageStatus } from './types/storage.ts';
import { TypewriterStatus } from './types/typewriter.ts';

const DEVICE_STATUSES: Record<DeviceType, Record<string, Status>> = {
  'card-reader': ReaderStatus,
  'card-punch': PunchStatus,
  printer: PrinterStatus,
  'magnetic-tape': TapeStatus,
  disc: StorageStatus,
  drum: StorageStatus,
  'paper-tape': PaperTapeStatus,
  typewriter: TypewriterStatus,
  'datanet-30': DatanetStatus,
};

/** Status word 1 in words, such as `out of paper (02/01)`. */
export function describeStatus(type: DeviceType, word: Word): string {
  const { powerOff, major, substatus, ioc } = statusWord1.unpack(word);
  if (powerOff) return 'power off';
  if (ioc !== IocStatus.none) return nameOf(IocStatus, (value) => value === ioc) ?? `IOC status ${octal(ioc, 2)}`;
  return `${statusName(type, major, substatus)} (${octal(major, 2)}/${octal(substatus, 2)})`;
}

/** Such as `out of paper`. A substatus with no name takes that of its major status, or failing that `status`. */
export function statusName(type: DeviceType, major: number, substatus: number): string {
  const statuses: Record<string, Status> = { ...CommonStatus, ...DEVICE_STATUSES[type] };
  return (
    nameOf(statuses, (it) => it.major === major && it.substatus === substatus) ??
    nameOf(Major, (value) => value === major) ??
    'status'
  );
}

function nameOf<Value>(table: Record<string, Value>, matches: (value: Value) => boolean): string | undefined {
  const key = Object.keys(table).find((name) => matches(table[name]));
  return key?.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
