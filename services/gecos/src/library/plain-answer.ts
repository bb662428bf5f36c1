import { recordsOf, textsOf } from '@gecos/device-test';
import { type DeviceType, statusName } from '@gecos/devices';
import type { Answer } from '@gecos/protocol';
import type { DeviceAnswer } from './bench-types.ts';

/** Converts a device's answer to the form that `--json` prints and the library returns. */
export function plainAnswer(type: DeviceType, answer: Answer): DeviceAnswer {
  const { major, substatus, powerOff, started, residue, micros, remark } = answer;
  return {
    status: powerOff ? 'power off' : statusName(type, major, substatus),
    major,
    substatus,
    refused: !started,
    residue,
    micros,
    records: recordsOf(answer).map((words) => words.toArray()),
    text: textsOf(answer),
    ...(remark?.cause !== undefined && { cause: remark.cause }),
  };
}
