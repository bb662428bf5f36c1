// A DATANET-30 as its IOC channel sees it: the write sequence, and the read sequence of special interrupt, ICM and
// data. Calls are not stored on disk, so a unit that is reopened in the same epoch tells the GE-635 that they are lost.

import { DatanetOp, DatanetStatus, type DeviceFaultKind } from '@gecos/devices';
import {
  CommonStatus,
  FromDatanet,
  ICM_WORDS,
  type Icm,
  NO_WORDS,
  packIcm,
  type Status,
  StatusOp,
  ToDatanet,
  Words,
} from '@gecos/ge600';
import {
  type CallContext,
  type Device,
  isInput,
  isOutput,
  isStatusRequest,
  type Outcome,
  refuse,
  type UnitSetup,
} from '@gecos/peripheral';
import { Notice, natural, type Order } from '@gecos/protocol';
import * as z from 'zod';
import { type IcmMessage, NO_DATA } from '../calls/dialogue.ts';
import { DATA_TIMEOUT_MICROS, TRANSFER_MICROS, WORD_MICROS } from '../limits.ts';
import { LineTable } from '../lines/line-table.ts';
import { isRejection, Outbox } from '../lines/outbox.ts';
import type { SharedLineState } from '../lines/shared-state.ts';
import { icmOf, reasonToReject } from './check.ts';
import { garble, nextRejectReason } from './garble.ts';

export const datanetState = z.object({ acceptsCalls: z.boolean(), wasOpened: z.boolean(), strikes: natural });

export type DatanetState = z.output<typeof datanetState>;

type Operation = 'request' | 'reset' | 'read' | 'write';

const microsOf = (words: number): number => TRANSFER_MICROS + WORD_MICROS * words;

/** Returns the operation of an order, or undefined if its opcode is unknown or does not match its records. */
function operationOf(order: Order): Operation | undefined {
  const { opcode, count } = order;
  if (isStatusRequest(order)) return opcode === StatusOp.reset ? 'reset' : 'request';
  if (count !== 1) return undefined;
  if (opcode === DatanetOp.read) return isInput(order) ? 'read' : undefined;
  return opcode === DatanetOp.write && isOutput(order) ? 'write' : undefined;
}

function readOutcome(status: Status, words: Words, room: number): Outcome {
  const data = words.length > room ? words.view(0, room) : words;
  return { status, lengths: [data.length], data, micros: microsOf(data.length) };
}

export class Datanet implements Device {
  readonly lines: LineTable;
  readonly outbox: Outbox;
  private readonly shared: SharedLineState;
  private readonly state: DatanetState;
  /** True if a special interrupt has been raised, and no read has followed it yet. */
  private hasSignalled = false;
  /** The message whose ICM has been read, and the machine time until which its data can be read. */
  private offer: { message: IcmMessage; until: number } | undefined;

  constructor({ unit }: UnitSetup<'datanet-30'>, state: DatanetState, shared: SharedLineState) {
    this.shared = shared;
    this.state = state;
    this.outbox = new Outbox(shared);
    this.lines = new LineTable(unit, shared, this.outbox);
    if (state.wasOpened) this.lines.announceLoss();
    state.wasOpened = true;
  }

  get acceptsCalls(): boolean {
    return this.state.acceptsCalls;
  }

  get needsSignal(): boolean {
    return !this.hasSignalled && !this.offer && this.outbox.next() !== undefined;
  }

  signal(context: CallContext, at: number): void {
    this.hasSignalled = true;
    context.raiseSpecial(at);
  }

  execute(order: Order, context: CallContext): Outcome {
    return this.carryOut(order, context, undefined);
  }

  takesRecords(order: Order): boolean {
    return operationOf(order) !== undefined;
  }

  /** The `bad-icm` fault never applies to a rejection, since neither side may reject one. */
  faultApplies(kind: DeviceFaultKind, orders: readonly Order[]): boolean {
    if (kind !== 'bad-icm') return false;
    const order = orders[orders.length - 1];
    const operation = operationOf(order);
    if (operation === 'write') return icmOf(order.data).operation !== ToDatanet.rejection;
    const message = operation === 'read' && !this.offer ? this.outbox.next() : undefined;
    return message !== undefined && !isRejection(message);
  }

  executeWithFault(kind: DeviceFaultKind, order: Order, context: CallContext): Outcome | undefined {
    return kind === 'bad-icm' ? this.carryOut(order, context, nextRejectReason(this.state.strikes++)) : undefined;
  }

  close(): void {
    this.lines.hangUpAll(Notice.down);
    this.outbox.clear();
  }

  /** `damage` is set when a `bad-icm` fault is injected: it is the reason for which the ICM is to be rejected. */
  private carryOut(order: Order, context: CallContext, damage: number | undefined): Outcome {
    const operation = operationOf(order);
    if (!operation) return refuse(CommonStatus.badOpcode);
    if (operation === 'reset' || (this.offer && context.at >= this.offer.until)) this.offer = undefined;

    let outcome: Outcome = { status: CommonStatus.ready };
    if (operation === 'read') outcome = this.read(order.lengths[0], context.at, damage);
    else if (operation === 'write') {
      const { data, lengths } = order;
      outcome = { status: this.write(data, damage), lengths, micros: microsOf(data.length) };
    }
    if (this.needsSignal) this.signal(context, context.at + (outcome.micros ?? 0));
    return outcome;
  }

  private read(room: number, at: number, damage: number | undefined): Outcome {
    this.hasSignalled = false;
    if (this.offer) {
      const { message } = this.offer;
      this.offer = undefined;
      this.outbox.withdraw(message);
      message.onTaken?.();
      return readOutcome(CommonStatus.ready, message.data, room);
    }
    const message = this.outbox.next();
    if (!message) return readOutcome(CommonStatus.ready, NO_WORDS, room);
    if (message.sender) message.sender.isKnown = true;
    this.offer = { message, until: at + microsOf(ICM_WORDS) + DATA_TIMEOUT_MICROS };
    const words = message.data.length;
    const icm = damage ? garble({ ...message.icm, words }, damage) : packIcm(message.icm, words);
    return readOutcome(DatanetStatus.intermediate, Words.of(icm), room);
  }

  private write(record: Words, damage: number | undefined): Status {
    const icm = icmOf(record);
    const { offer } = this;
    this.offer = undefined;
    if (icm.operation === ToDatanet.rejection) {
      if (offer) this.outbox.retry(offer.message, icm.reason);
      return CommonStatus.ready;
    }
    const reason = damage ?? reasonToReject(icm, record.length, this.lines);
    if (reason === undefined) return this.handle(icm, record.view(ICM_WORDS, icm.words));

    const { line, station, terminal } = icm;
    this.outbox.post({ icm: { line, station, terminal, operation: FromDatanet.rejection, reason }, data: NO_DATA });
    this.hasSignalled = false;
    return DatanetStatus.intermediate;
  }

  private handle({ operation, line }: Icm, data: Words): Status {
    if (operation === ToDatanet.acceptCalls) this.state.acceptsCalls = true;
    else if (operation === ToDatanet.acceptNoMoreCalls) this.state.acceptsCalls = false;
    else if (operation === ToDatanet.terminateAllCalls) this.lines.hangUpAll(Notice.terminated);
    // "Input accepted" frees a buffer of the GE-635, which a line of any unit may have been waiting for.
    else if (operation === ToDatanet.inputAccepted) this.shared.retryDeferred();
    else if (operation === ToDatanet.directOutputThenInput) this.outbox.retryDeferred(line);
    // If the call has ended and the GE-635 has not read the disconnect yet, the write is discarded.
    return this.lines.known(line)?.accept(operation, data) ? DatanetStatus.lineFull : CommonStatus.ready;
  }
}
