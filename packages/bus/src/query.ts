// Request and reply over a bus that may lose either. The client repeats its request until a reply comes.

import { MAX_TEXT_CHARACTERS, type Query } from '@gecos/protocol';
import type { Bus } from './bus.ts';
import { type Cancel, type Clock, repeat } from './clock.ts';

/** The service understood the request and refuses it. A handler throws this, and `Client.ask` throws it again. */
export class RefusedError extends Error {
  override readonly name = 'RefusedError';
  /** True if the service's disk is full, so that the same request may succeed later. */
  readonly noRoom: boolean | undefined;

  constructor(message: string, noRoom?: boolean) {
    super(message);
    this.noRoom = noRoom;
  }
}

export class NoAnswerError extends Error {
  override readonly name = 'NoAnswerError';
}

/** While `isReady` returns false a question gets no answer, so its client repeats it. */
export function serve<Question, Reply>(
  bus: Bus,
  query: Query<Question, Reply>,
  answer: (question: Question) => Reply,
  isReady = (): boolean => true,
): Cancel {
  return bus.subscribe(query.topic, ({ client, number, question }) => {
    if (!isReady()) return;
    try {
      bus.publish(query.replyTopic(client), { number, reply: answer(question) });
    } catch (error) {
      if (!(error instanceof RefusedError)) throw error;
      bus.publish(query.replyTopic(client), {
        number,
        error: error.message.slice(0, MAX_TEXT_CHARACTERS),
        noRoom: error.noRoom,
      });
    }
  });
}

const FIRST_REPEAT_MS = 100;
export const DEFAULT_PATIENCE_MS = 120_000;

export interface AskOptions {
  /** The timeout. With `Infinity`, only a reply or the signal ends the wait. */
  patienceMs?: number;
  signal?: AbortSignal;
}

export class Client {
  private readonly bus: Bus;
  private readonly clock: Clock;
  private readonly name: string;
  private asked = 0;

  /** No other client of the installation may have the same name. */
  constructor(bus: Bus, clock: Clock, name: string) {
    this.bus = bus;
    this.clock = clock;
    this.name = name;
  }

  ask<Question, Reply>(query: Query<Question, Reply>, question: Question, options: AskOptions = {}): Promise<Reply> {
    const { bus, clock } = this;
    const { patienceMs = DEFAULT_PATIENCE_MS, signal } = options;
    const number = ++this.asked;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const end = (settle: () => void): void => {
        for (const cancel of cancels) cancel();
        settle();
        clock.standStill(Promise.resolve());
      };
      const abandon = (): void => end(() => reject(signal?.reason));
      const giveUp = (): void => {
        const cause = `no answer on ${query.topic.subject} in ${patienceMs / 1000} seconds`;
        end(() => reject(new NoAnswerError(cause)));
      };
      signal?.addEventListener('abort', abandon);
      const cancels: Cancel[] = [
        () => signal?.removeEventListener('abort', abandon),
        bus.subscribe(query.replyTopic(this.name), (answer) => {
          if (answer.number !== number) return;
          end(() =>
            'error' in answer ? reject(new RefusedError(answer.error, answer.noRoom)) : resolve(answer.reply),
          );
        }),
        Number.isFinite(patienceMs) ? clock.after(patienceMs, giveUp) : () => {},
        repeat(clock, () => bus.publish(query.topic, { client: this.name, number, question }), FIRST_REPEAT_MS),
      ];
    });
  }
}
