// Resends a message over a bus that may lose it, until the reply arrives or the wait times out.

import { type Cancel, type Clock, repeat } from '@gecos/bus';

/** This is how long IOS waits before it treats an interrupt as lost. */
export const REPLY_TIMEOUT_MS = 10_000;

/** The overall timeout, for a unit that keeps replying "working" and never answers. */
const LONGEST_WORK_MS = 120_000;

export interface ReplyRequest<Reply> {
  send?(): void;
  /** Subscribes to replies. It calls `settle` with the final reply, and `renew` to restart the timeout. */
  listen(settle: (reply: Reply) => void, renew: () => void): Cancel;
}

/** Resolves with the reply, or with undefined on a timeout. */
export function awaitReply<Reply>(
  clock: Clock,
  signal: AbortSignal,
  { send, listen }: ReplyRequest<Reply>,
): Promise<Reply | undefined> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const end = (settle: () => void): void => {
      for (const cancel of cancels) cancel();
      settle();
      clock.standStill(Promise.resolve());
    };
    const giveUp = (): void => end(() => resolve(undefined));
    const abandon = (): void => end(() => reject(signal.reason));
    let cancelTimeout = clock.after(REPLY_TIMEOUT_MS, giveUp);
    const renew = (): void => {
      cancelTimeout();
      cancelTimeout = clock.after(REPLY_TIMEOUT_MS, giveUp);
    };
    signal.addEventListener('abort', abandon);
    const cancels: Cancel[] = [
      () => signal.removeEventListener('abort', abandon),
      () => cancelTimeout(),
      clock.after(LONGEST_WORK_MS, giveUp),
      listen((reply) => end(() => resolve(reply)), renew),
    ];
    if (send) cancels.push(repeat(clock, send));
  });
}
