// The messages that a unit has for the GE-635, and which of them may go next. Each line's stay in order; a line whose
// first message must wait holds up no other.

import type { Cancel } from '@gecos/bus';
import { FromDatanet, type Icm, RejectReason, Words } from '@gecos/ge600';
import type { Switchboard } from '../calls/switchboard.ts';
import { FIRST_RETRY_MS, LONGEST_RETRY_MS, MAX_REJECTIONS } from '../limits.ts';

/** The one word that follows an ICM with nothing more to say. */
export const NO_DATA = new Words(1);

export interface Sender {
  isKnown: boolean;
  giveUp(): void;
}

export interface Message {
  readonly icm: Pick<Icm, 'line' | 'station' | 'terminal' | 'operation'> & Partial<Icm>;
  readonly data: Words;
  /** Absent for the unit's own: a disconnect or a rejection. */
  readonly sender?: Sender;
  onTaken?(): void;
}

interface Entry {
  message: Message;
  rejections: number;
  gapMs: number;
  /** Present while the message waits to be tried again. `isPutOff`: the GE-635 said "not now". */
  rest?: { isPutOff: boolean; cancel: Cancel };
}

const isDisconnect = ({ icm }: Message): boolean => icm.operation === FromDatanet.lineDisconnect;
export const isRejection = ({ icm }: Message): boolean => icm.operation === FromDatanet.rejection;

export class Outbox {
  private readonly board: Switchboard;
  private readonly entries: Entry[] = [];

  constructor(board: Switchboard) {
    this.board = board;
  }

  /** A rejection goes before all else, in place of any earlier one: only the last write can be tried again. */
  post(message: Message): void {
    const entry = { message, rejections: 0, gapMs: FIRST_RETRY_MS };
    if (isRejection(message)) {
      this.removeEach(isRejection);
      this.entries.unshift(entry);
    } else this.entries.push(entry);
    if (isDisconnect(message)) this.board.departing.add(message.icm.station);
    this.board.stir();
  }

  next(): Message | undefined {
    // A bit for each line. A message for line 0 is about them all, and holds up all that follow.
    let heldLines = 0;
    for (const { message, rest } of this.entries) {
      const { line, station } = message.icm;
      if (isRejection(message)) {
        if (rest) continue;
        return message;
      }
      const isHeld = rest || (heldLines & (1 << line)) !== 0 || (message.sender && this.board.departing.has(station));
      if (!isHeld) return message;
      if (line === 0) return undefined;
      heldLines |= 1 << line;
    }
    return undefined;
  }

  /** Whether the GE-635 has yet to learn that the call it knew on this line is over. */
  isDisconnecting(line: number): boolean {
    return this.entries.some(({ message }) => isDisconnect(message) && [0, line].includes(message.icm.line));
  }

  withdraw(message: Message): void {
    this.removeEach((it) => it === message);
  }

  withdrawAll(sender: Sender): void {
    this.removeEach((it) => it.sender === sender);
  }

  clear(): void {
    this.removeEach(() => true);
  }

  retry(message: Message, reason: number): void {
    const entry = this.entries.find((it) => it.message === message);
    if (!entry) return;
    // The GE-635 also gives this reason for "not now": the program is swapped out, or there is no buffer.
    if (reason === RejectReason.line) this.rest(entry, true);
    else if (++entry.rejections >= MAX_REJECTIONS && !isDisconnect(message)) {
      this.withdraw(message);
      message.sender?.giveUp();
    } else if (entry.rejections > 1) this.rest(entry, false);
  }

  /** Ends the wait of the messages that were put off with "not now": those of one line, or all. */
  hurry(line?: number): void {
    for (const entry of this.entries) {
      if (entry.rest?.isPutOff && (line === undefined || line === entry.message.icm.line)) this.wake(entry);
    }
  }

  private rest(entry: Entry, isPutOff: boolean): void {
    entry.rest = { isPutOff, cancel: this.board.clock.after(entry.gapMs, () => this.wake(entry)) };
    entry.gapMs = Math.min(2 * entry.gapMs, LONGEST_RETRY_MS);
  }

  private wake(entry: Entry): void {
    entry.rest?.cancel();
    entry.rest = undefined;
    this.board.stir();
  }

  private removeEach(matches: (message: Message) => boolean): void {
    for (let at = this.entries.length - 1; at >= 0; at--) {
      const { message, rest } = this.entries[at];
      if (!matches(message)) continue;
      this.entries.splice(at, 1);
      rest?.cancel();
      if (isDisconnect(message)) this.board.departing.delete(message.icm.station);
      this.board.stir();
    }
  }
}
