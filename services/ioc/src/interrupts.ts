// Builds the interrupts that end a connect, and their status word 1.

import {
  commandCount,
  IocStatus,
  isWrite,
  type ListFault,
  Major,
  type Status,
  type Step,
  statusWord1,
} from '@gecos/ge600';
import { type Answer, type Connect, type Ending, MessageError } from '@gecos/protocol';
import type { DecodedConnect } from './gather.ts';
import { NO_STORES, scatter } from './scatter.ts';

export const STATUS_OF_FAULT: Record<ListFault, number> = {
  'two-tdcws': IocStatus.twoTdcws,
  'outside-memory': IocStatus.outsideMemory,
  'too-long': IocStatus.listTooLong,
};

/** Returns the initiation interrupt for a connect that the IOC itself refuses. The device never receives that connect. */
export function refusalInterrupt({ unit, epoch, number, mailboxes }: Connect, status: Status, ioc = 0): Ending {
  const residue = commandCount(mailboxes.primary);
  const status1 = statusWord1.pack({ sync: 1, ...status, abort: ioc ? 1 : 0, ioc, recordResidue: residue });
  const rest = { status2: 0, order: 0, residue, micros: 0, specials: 0, stores: NO_STORES };
  return { kind: 'initiation', unit, epoch, number, status1, ...rest };
}

/** Returns the interrupt for a device's answer. Throws a MessageError if the answer does not fit its connect. */
export function answerInterrupt({ steps, orders }: DecodedConnect, answer: Answer): Ending {
  const step: Step | undefined = steps[answer.order];
  if (!step) throw new MessageError('order: the connect has no second command');
  const order = orders[answer.order];
  const { command, list } = step;
  const isRead = list !== undefined && !isWrite(order.opcode);
  if (answer.residue > order.count) throw new MessageError('residue: more than the count');
  if (list) checkLengths(answer, list.lengths, isRead);

  // The IOC reaches a bad DCW only if every record before it was transferred without an error.
  const ioc = list?.fault && answer.major === Major.ready ? STATUS_OF_FAULT[list.fault] : IocStatus.none;
  const residue = answer.residue + commandCount(command) - order.count;
  const status1 =
    statusWord1.sync.of(1) +
    statusWord1.powerOff.of(answer.powerOff ? 1 : 0) +
    statusWord1.major.of(answer.major) +
    statusWord1.substatus.of(answer.substatus) +
    statusWord1.terminate.of(answer.started ? 1 : 0) +
    statusWord1.abort.of(ioc ? 1 : 0) +
    statusWord1.ioc.of(ioc) +
    statusWord1.recordResidue.of(residue);
  const { stores, status2 } = list ? scatter(list, isRead, answer) : { stores: NO_STORES, status2: 0 };
  const { unit, epoch, number, micros, specials, remark } = answer;
  const kind = answer.started ? 'termination' : 'initiation';
  return {
    kind,
    unit,
    epoch,
    number,
    status1,
    status2,
    order: answer.order,
    residue,
    micros,
    specials,
    stores,
    remark,
  };
}

function checkLengths({ lengths, data }: Answer, room: readonly number[], isRead: boolean): void {
  let total = 0;
  for (let record = 0; record < lengths.length; record++) {
    if (!(lengths[record] <= room[record])) throw new MessageError('lengths: more than the order had room for');
    total += lengths[record];
  }
  if (isRead && data.length !== total) throw new MessageError('lengths and data disagree');
}
