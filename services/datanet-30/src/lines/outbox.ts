// The queue of a unit's messages for the GE-635. Each line's messages stay in order, and a line whose first message
// must wait blocks no other line.

import type { Cancel } from '@gecos/bus';
import { FromDatanet, RejectReason } from '@gecos/ge600';
import type { IcmMessage, MessageSender } from '../calls/dialogue.ts';
import { FIRST_RETRY_MS, LONGEST_RETRY_MS, MAX_REJECTIONS } from '../limits.ts';
import type { SharedLineState } from './shared-state.ts';

interface Entry {
  message: IcmMessage;
  rejections: number;
  delayMs: number;
  /** Set while the message waits to be retried. `isDeferred` is true if the GE-635 said "not now". */
  backoff?: { isDeferred: boolean; cancel: Cancel };
}

const isDisconnect = ({ icm }: IcmMessage): boolean => icm.operation === FromDatanet.lineDisconnect;
export const isRejection = ({ icm }: IcmMessage): boolean => icm.operation === FromDatanet.rejection;

export class Outbox {
  private readonly shared: SharedLineState;
  private readonly entries: Entry[] = [];

  constructor(shared: SharedLineState) {
    this.shared = shared;
  }

  /**
   * Queues a message. A rejection goes first and replaces any earlier one, since only the last write can be retried.
   */
  post(message: IcmMessage): void {
    const entry = { message, rejections: 0, delayMs: FIRST_RETRY_MS };
    if (isRejection(message)) {
      this.removeEach(isRejection);
      this.entries.unshift(entry);
    } else this.entries.push(entry);
    if (isDisconnect(message)) this.shared.departing.add(message.icm.station);
    this.shared.scheduleSignal();
  }

  next(): IcmMessage | undefined {
    // A bit for each blocked line. A message for line 0 applies to all lines, so it blocks everything after it.
    let heldLines = 0;
    for (const { message, backoff } of this.entries) {
      const { line, station } = message.icm;
      if (isRejection(message)) {
        if (backoff) continue;
        return message;
      }
      const isHeld =
        backoff || (heldLines & (1 << line)) !== 0 || (message.sender && this.shared.departing.has(station));
      if (!isHeld) return message;
      if (line === 0) return undefined;
      heldLines |= 1 << line;
    }
    return undefined;
  }

  /** Whether a disconnect for this line is queued, and not yet read by the GE-635. */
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
    // The GE-635 also uses this reason for "not now": the program is swapped out, or there is no buffer.
    if (reason === RejectReason.line) this.backOff(entry, true);
    else if (++entry.rejections >= MAX_REJECTIONS && !isDisconnect(message)) {
      this.withdraw(message);
      message.sender?.giveUp();
    } else if (entry.rejections > 1) this.backOff(entry, false);
  }

  /** Retries at once the messages that were rejected with "not now": those of one line, or of all lines. */
  retryDeferred(line?: number): void {
    for (const entry of this.entries) {
      if (entry.backoff?.isDeferred && (line === undefined || line === entry.message.icm.line)) this.wake(entry);
    }
  }

  private backOff(entry: Entry, isDeferred: boolean): void {
    entry.backoff = { isDeferred, cancel: this.shared.clock.after(entry.delayMs, () => this.wake(entry)) };
    entry.delayMs = Math.min(2 * entry.delayMs, LONGEST_RETRY_MS);
  }

  private wake(entry: Entry): void {
    entry.backoff?.cancel();
    entry.backoff = undefined;
    this.shared.scheduleSignal();
  }

  private removeEach(matches: (message: IcmMessage) => boolean): void {
    for (let at = this.entries.length - 1; at >= 0; at--) {
      const { message, backoff } = this.entries[at];
      if (!matches(message)) continue;
      this.entries.splice(at, 1);
      backoff?.cancel();
      if (isDisconnect(message)) this.shared.departing.delete(message.icm.station);
      this.shared.scheduleSignal();
    }
  }
}
