// The one way between services. Delivery is at most once, as with core NATS: whoever needs a message to arrive repeats
// it until it is answered. A message is never changed once published, since the embedded bus hands over the object.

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

/** What every service is handed, beside its own options. */
export interface ServiceContext {
  site: Site;
  bus: Bus;
  clock: Clock;
  log: Log;
}

export interface Service {
  /** Leaves the bus, cancels every timer and closes every file. */
  stop(): void;
}
