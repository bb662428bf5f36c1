// A line with a caller on it, from the answer to the hang-up. What is said on it is the business of its dialogue.

import { bcdText, FromDatanet, TERMINAL_TYPES, type Words } from '@gecos/ge600';
import { BATCH_PROGRAM, Notice } from '@gecos/protocol';
import { RemoteBatch } from '../batch/remote-batch.ts';
import { type Message, NO_DATA } from '../channel/outbox.ts';
import { DirectAccess } from '../direct/direct-access.ts';
import { TYPE_AHEAD_BYTES } from '../limits.ts';
import { Caller } from './caller.ts';
import type { Lines } from './lines.ts';
import { Logon } from './logon.ts';
import { TypeAhead } from './type-ahead.ts';
import type { Wire } from './wire.ts';

export interface Dialogue {
  begin(): void;
  /** Takes from the type-ahead whatever is wanted now. */
  advance(): void;
  interrupt(): void;
  drained?(): void;
  /** Carries out an ICM from the GE-635. One that means nothing in this dialogue does nothing. */
  accept?(operation: number, data: Words): void;
  /** The line wants no more output until it asks. */
  readonly isFull?: boolean;
}

const TYPE_OF_NAME = new Map(Object.entries(TERMINAL_TYPES).map(([name, type]) => [name.toUpperCase(), type]));

export class Line {
  readonly number: number;
  readonly caller: Caller;
  readonly ahead = new TypeAhead();
  station = 0;
  terminal: number = TERMINAL_TYPES.teletypewriter;
  /** The GE-635 has read an ICM of this call, so it may write to the line and must be told of its end. */
  isKnown = false;
  private readonly lines: Lines;
  private dialogue: Dialogue | undefined;

  constructor(lines: Lines, number: number, wire: Wire) {
    this.lines = lines;
    this.number = number;
    this.caller = new Caller(wire, lines.board.clock, {
      data: (bytes) => this.receive(bytes),
      interrupt: () => this.dialogue?.interrupt(),
      drained: () => {
        this.dialogue?.drained?.();
        this.advance();
      },
      ended: () => {
        this.dialogue = undefined;
        this.ahead.clear();
        lines.release(this);
      },
    });
  }

  greet(answerMs: number): void {
    this.begin(new Logon(this, answerMs));
  }

  claimStation(station: number): boolean {
    const { stations } = this.lines.board;
    if (stations.has(station)) return false;
    stations.add(station);
    this.station = station;
    return true;
  }

  putThrough(program: Words): void {
    const name = this.lines.fixedTerminal(this.number)?.toUpperCase() ?? this.caller.announced ?? '';
    this.terminal = TYPE_OF_NAME.get(name) ?? TERMINAL_TYPES.teletypewriter;
    this.caller.dropWhenIdle();
    this.begin(bcdText(program).trimEnd() === BATCH_PROGRAM ? new RemoteBatch(this) : new DirectAccess(this, program));
  }

  /** Carries out a write, and tells whether the line is now full. */
  accept(operation: number, data: Words): boolean {
    this.dialogue?.accept?.(operation, data);
    this.advance();
    return this.dialogue?.isFull ?? false;
  }

  /** Makes a message from this line, and posts it. */
  send(operation: number, data: Words = NO_DATA, onTaken?: () => void, hardware = 0): Message {
    const { number: line, station, terminal } = this;
    const message = { icm: { line, station, terminal, hardware, operation }, data, sender: this, onTaken };
    this.post(message);
    return message;
  }

  post(message: Message): void {
    if (this.dialogue) this.lines.outbox.post(message);
  }

  withdraw(message: Message | undefined): void {
    if (message) this.lines.outbox.withdraw(message);
  }

  giveUp(): void {
    this.caller.hangUp(Notice.rejected);
  }

  /** The ICM that tells of this call's end. */
  farewell(): Message['icm'] {
    const { number: line, station, terminal } = this;
    return { line, station, terminal, operation: FromDatanet.lineDisconnect };
  }

  advance(): void {
    this.dialogue?.advance();
    this.caller.setPaused(this.ahead.length >= TYPE_AHEAD_BYTES);
  }

  private begin(dialogue: Dialogue): void {
    this.dialogue = dialogue;
    dialogue.begin();
    this.advance();
  }

  /** What comes before a Ctrl-C is served first, since it may change what a break means. */
  private receive(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && this.dialogue; at++) {
      at += this.ahead.addUpToBreak(bytes.subarray(at));
      this.advance();
      if (at < bytes.length) this.dialogue?.interrupt();
    }
  }
}
