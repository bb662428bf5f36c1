// Puts a message on one line, for the list that comes with a failure.

import { DEVICES, type DeviceType, statusName } from '@gecos/devices';
import { bcdText, octal, type Status, StatusOp, type Words } from '@gecos/ge600';
import type { Answer, Command, ControlMessage, DeviceStatus, Order, UnitReport } from '@gecos/protocol';

const SHOWN_RECORDS = 4;
const SHOWN_CHARACTERS = 90;

export const shortened = (text: string, most = SHOWN_CHARACTERS): string =>
  text.length > most ? `${text.slice(0, most)}...` : text;

export const octalText = (words: Words): string =>
  words
    .toArray()
    .map((word) => octal(word))
    .join(' ');

export const statusText = (type: DeviceType, { major, substatus }: Status): string =>
  `${statusName(type, major, substatus)} (${octal(major, 2)}/${octal(substatus, 2)})`;

function recordsText(data: Words, lengths: readonly number[], isText: boolean): string {
  let end = 0;
  const shown = lengths.slice(0, SHOWN_RECORDS).map((length) => {
    end += length;
    const record = data.view(end - length, length);
    return isText ? `"${shortened(bcdText(record))}"` : `[${shortened(octalText(record))}]`;
  });
  return shown.join(' ') + (lengths.length > SHOWN_RECORDS ? ` and ${lengths.length - SHOWN_RECORDS} more` : '');
}

function orderText(type: DeviceType, { opcode, count, lengths, data, character }: Order): string {
  const opcodes = { requestStatus: StatusOp.request, resetStatus: StatusOp.reset, ...DEVICES[type].opcodes };
  const [key = 'opcode'] = Object.entries(opcodes).find(([, it]) => it === opcode) ?? [];
  const name = `${key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)} (${octal(opcode, 2)})`;
  if (character !== undefined) return `${name} of character ${octal(character, 2)}`;
  if (lengths.length === 0) return count > 1 ? `${name} ${count} times` : name;
  if (data.length === 0) return `${name} with room for ${shortened(lengths.join(' '), 30)}`;
  return `${name} ${recordsText(data, lengths, type !== 'datanet-30' && !/binary|seek|double/.test(name))}`;
}

function answerText(type: DeviceType, answer: Answer): string {
  const { order, started, powerOff, residue, lengths, data, remark } = answer;
  const parts = [
    statusText(type, answer),
    order > 0 && `order ${order}`,
    !started && 'not started',
    powerOff && 'power off',
    residue > 0 && `residue ${residue}`,
    data.length > 0 && recordsText(data, lengths, type !== 'datanet-30'),
    remark?.cause && `cause ${shortened(remark.cause)}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** Leaves out the epoch of the first boot, which most rules never leave. */
const named = (kind: string, { number, epoch }: { number: number; epoch: number }): string =>
  `${kind} ${number}${epoch === 1 ? '' : ` of epoch ${epoch}`}`;

export function sentText(type: DeviceType, message: Command | ControlMessage): string {
  if ('orders' in message) {
    const { orders, mount, issue } = message;
    const notes = `${mount > 0 ? `, mount ${mount}` : ''}${issue > 0 ? `, issue ${issue}` : ''}`;
    return `${named('connect', message)}${notes}: ${orders.map((it) => orderText(type, it)).join('; then ')}`;
  }
  if (message.kind === 'roll-call') return 'roll call';
  if (message.kind === 'acknowledge') return named('acknowledge', message);
  const { do: verb, ...fields } = message.action;
  return `${named('action', message)}: ${verb}${Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : ''}`;
}

export function heardText(type: DeviceType, message: DeviceStatus | UnitReport): string {
  switch (message.kind) {
    case 'answer':
      return `${named('answer', message)}: ${answerText(type, message)}`;
    case 'working':
      return named('working', message);
    case 'special':
      return `${named('special', message)}, at ${message.at}`;
    case 'done':
      return `${named('done', message)}: ${shortened(JSON.stringify(message.result))}`;
    case 'refusal':
      return `refusal of epoch ${message.refused}, in epoch ${message.epoch}`;
    case 'present':
      return `present, in epoch ${message.epoch}`;
    case 'started':
      return 'started';
  }
}
