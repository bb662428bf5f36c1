// Questions and answers over a bus that may lose either. The asker repeats its question until an answer comes.

import { MAX_TEXT_CHARACTERS, type Query } from '@gecos/protocol';
import type { Bus } from './bus.ts';
import { type Cancel, type Clock, repeat } from './clock.ts';

/** The service understood the question and says no. A handler throws it, and the asker receives it. */
export class RefusedError extends Error {
  override readonly name = 'RefusedError';
  /** The service's disk is full, so the same question may be granted later. */
  readonly noRoom: boolean | undefined;

  constructor(message: string, noRoom?: boolean) {
    super(message);
    this.noRoom = noRoom;
  }
}

export class NoAnswerError extends Error {
  override readonly name = 'NoAnswerError';
}

export function serve<Question, Reply>(
  bus: Bus,
  query: Query<Question, Reply>,
  answer: (question: Question) => Reply,
): Cancel {
  return bus.subscribe(query.topic, ({ client, number, question }) => {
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
  /** With `Infinity`, only an answer or the signal ends the wait. */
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
