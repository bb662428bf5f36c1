// The messages that a unit has for the GE-635, and which of them may go next. Each line's stay in order; a line whose
// first message must wait holds up no other.

import type { Cancel } from '@gecos/bus';
import { FromDatanet, RejectReason } from '@gecos/ge600';
import type { IcmMessage, MessageSender } from '../calls/dialogue.ts';
import { FIRST_RETRY_MS, LONGEST_RETRY_MS, MAX_REJECTIONS } from '../limits.ts';
import type { SharedLineState } from './shared.ts';

interface Entry {
  message: IcmMessage;
  rejections: number;
  gapMs: number;
  /** Present while the message waits to be tried again. `isPutOff`: the GE-635 said "not now". */
  rest?: { isPutOff: boolean; cancel: Cancel };
}

const isDisconnect = ({ icm }: IcmMessage): boolean => icm.operation === FromDatanet.lineDisconnect;
export const isRejection = ({ icm }: IcmMessage): boolean => icm.operation === FromDatanet.rejection;

export class Outbox {
  private readonly shared: SharedLineState;
  private readonly entries: Entry[] = [];

  constructor(shared: SharedLineState) {
    this.shared = shared;
  }

  /** A rejection goes before all else, in place of any earlier one: only the last write can be tried again. */
  post(message: IcmMessage): void {
    const entry = { message, rejections: 0, gapMs: FIRST_RETRY_MS };
    if (isRejection(message)) {
      this.removeEach(isRejection);
      this.entries.unshift(entry);
    } else this.entries.push(entry);
    if (isDisconnect(message)) this.shared.departing.add(message.icm.station);
    this.shared.scheduleSignal();
  }

  next(): IcmMessage | undefined {
    // A bit for each line. A message for line 0 is about them all, and holds up all that follow.
    let heldLines = 0;
    for (const { message, rest } of this.entries) {
      const { line, station } = message.icm;
      if (isRejection(message)) {
        if (rest) continue;
        return message;
      }
      const isHeld = rest || (heldLines & (1 << line)) !== 0 || (message.sender && this.shared.departing.has(station));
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

  withdraw(message: IcmMessage): void {
    this.removeEach((it) => it === message);
  }

  withdrawAll(sender: MessageSender): void {
    this.removeEach((it) => it.sender === sender);
  }

  clear(): void {
    this.removeEach(() => true);
  }

  retry(message: IcmMessage, reason: number): void {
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
  retryDeferred(line?: number): void {
    for (const entry of this.entries) {
      if (entry.rest?.isPutOff && (line === undefined || line === entry.message.icm.line)) this.wake(entry);
    }
  }

  private rest(entry: Entry, isPutOff: boolean): void {
    entry.rest = { isPutOff, cancel: this.shared.clock.after(entry.gapMs, () => this.wake(entry)) };
    entry.gapMs = Math.min(2 * entry.gapMs, LONGEST_RETRY_MS);
  }

  private wake(entry: Entry): void {
    entry.rest?.cancel();
    entry.rest = undefined;
    this.shared.scheduleSignal();
  }

  private removeEach(matches: (message: IcmMessage) => boolean): void {
    for (let at = this.entries.length - 1; at >= 0; at--) {
      const { message, rest } = this.entries[at];
      if (!matches(message)) continue;
      this.entries.splice(at, 1);
      rest?.cancel();
      if (isDisconnect(message)) this.shared.departing.delete(message.icm.station);
      this.shared.scheduleSignal();
    }
  }
}
