// Saying something over a bus that may lose it, until the reply comes or patience runs out.

import { type Cancel, type Clock, repeat } from '@gecos/bus';

/** As long as IOS waits before it calls an interrupt lost. */
export const REPLY_TIMEOUT_MS = 10_000;

/** A unit that only ever says "working" is given up after this. */
const LONGEST_WORK_MS = 120_000;

export interface ReplyRequest<Reply> {
  send?(): void;
  /** `renew` starts the patience afresh. */
  listen(settle: (reply: Reply) => void, renew: () => void): Cancel;
}

/** Gives nothing after a silence. */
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
