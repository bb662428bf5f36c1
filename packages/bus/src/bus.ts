// The only way that services communicate. Delivery is at most once, as in core NATS, so a sender repeats a message
// until it is answered. A published message must never be modified, because the in-process bus delivers the object
// itself.

import type { Topic } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { Cancel, Clock } from './clock.ts';

export interface Bus {
  publish<Message>(topic: Topic<Message>, message: Message): void;
  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel;
}

type LogLine = (fields: object, message: string) => void;

/** The part of pino that services use. */
export interface Log {
  debug: LogLine;
  info: LogLine;
  warn: LogLine;
  error: LogLine;
}

export const silentLog: Log = { debug() {}, info() {}, warn() {}, error() {} };

/** What every service is passed, besides its own options. */
export interface ServiceContext {
  site: Site;
  bus: Bus;
  clock: Clock;
  log: Log;
}

export interface Service {
  /** Unsubscribes from the bus, cancels every timer and closes every file. */
  stop(): void;
}
