// The Bus over NATS, which a cluster uses. It may start before its server, and reconnects whenever the server is lost.
// While there is no connection, messages are dropped and not queued: senders repeat them, and a backlog would be stale.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Topic } from '@gecos/protocol';
import { decodeMessage, encodeMessage, MessageError } from '@gecos/protocol';
import type { Bus, Log } from './bus.ts';
import type { Cancel } from './clock.ts';
import { type DialOptions, dialAny, type NatsConnection, type Subscription } from './nats-dial.ts';

export type { NatsAccess } from './nats-dial.ts';

const FIRST_REDIAL_MS = 25;
const LONGEST_REDIAL_MS = 1000;

export interface NatsBusOptions extends DialOptions {
  /** The installation's name, which goes into every subject. */
  site: string;
  log: Log;
}

interface Listener {
  subject: string;
  deliver(subject: string, bytes: Uint8Array): void;
  subscription?: Subscription;
}

export class NatsBus implements Bus {
  /** Resolves when a server first knows of every subscription made so far. */
  readonly connected: Promise<void>;
  /** Why the last attempt to connect failed, or undefined while there is a connection. */
  obstacle: string | undefined;
  private readonly options: NatsBusOptions;
  private readonly listeners = new Set<Listener>();
  private readonly closing = new AbortController();
  private connection: NatsConnection | undefined;

  constructor(options: NatsBusOptions) {
    this.options = options;
    this.connected = new Promise((resolve) => void this.stayConnected(resolve));
  }

  publish<Message>({ subject }: Topic<Message>, message: Message): void {
    this.publishBytes(subject, encodeMessage(message as object));
  }

  publishBytes(subject: string, bytes: Uint8Array): void {
    const { connection } = this;
    if (!connection || connection.isClosed()) return;
    const limit = connection.info?.max_payload ?? Number.POSITIVE_INFINITY;
    if (bytes.length > limit) {
      this.options.log.error({ subject }, `a message of ${bytes.length} bytes is over the server's max_payload`);
      return;
    }
    connection.publish(this.prefix + subject, bytes);
  }

  subscribe<Message>({ subject, schema }: Topic<Message>, receive: (message: Message) => void): Cancel {
    return this.subscribeBytes(subject, (_subject, bytes) => {
      let message: Message;
      try {
        message = decodeMessage(bytes, schema);
      } catch (error) {
        if (!(error instanceof MessageError)) throw error;
        this.options.log.warn({ subject, cause: error.message }, 'dropped a bad message');
        return;
      }
      receive(message);
    });
  }

  /** The subject may have wildcards. */
  subscribeBytes(subject: string, deliver: Listener['deliver']): Cancel {
    const listener: Listener = { subject, deliver };
    this.listeners.add(listener);
    this.attach(listener);
    return () => {
      this.listeners.delete(listener);
      listener.subscription?.unsubscribe();
    };
  }

  /** Disconnects for good. It does not wait for the server, because a dead server may be the reason for stopping. */
  close(): void {
    this.closing.abort();
    this.listeners.clear();
    // The client drops its unsent messages when it closes. `flush` writes them at once.
    this.connection?.flush().catch(ignore);
    void this.connection?.close();
  }

  private get prefix(): string {
    return `gecos.${this.options.site}.`;
  }

  private attach(listener: Listener): void {
    const { connection } = this;
    if (!connection || connection.isClosed()) return;
    listener.subscription = connection.subscribe(this.prefix + listener.subject, {
      callback: (error, message) => {
        if (error) this.options.log.error({ subject: listener.subject }, `NATS: ${error.message}`);
        // The receiver runs outside the client, which would swallow an exception that must end the process.
        else
          queueMicrotask(
            () =>
              this.listeners.has(listener) && listener.deliver(message.subject.slice(this.prefix.length), message.data),
          );
      },
    });
  }

  /** Logs the first publish that the server forbids. The sender will repeat it, so later ones are not logged. */
  private async logFirstForbiddenPublish(connection: NatsConnection): Promise<void> {
    for await (const { permissionContext: ban } of connection.status()) {
      if (ban?.operation !== 'publish') continue;
      this.options.log.error({ subject: ban.subject }, `NATS forbids this user to publish on ${ban.subject}`);
      return;
    }
  }

  /**
   * The client's own reconnection is not used: it gives up when refused, and cannot be stopped before it first
   * connects.
   */
  private async stayConnected(onConnect: () => void): Promise<void> {
    const { signal } = this.closing;
    const { log, access } = this.options;
    let gapMs = FIRST_REDIAL_MS;
    while (!signal.aborted) {
      try {
        const connection = await dialAny(this.options, signal);
        if (signal.aborted) return await connection.close();
        this.connection = connection;
        for (const listener of this.listeners) this.attach(listener);
        connection.flush().then(onConnect, ignore);
        this.obstacle = undefined;
        gapMs = FIRST_REDIAL_MS;
        log.info({ server: connection.getServer() }, 'connected to NATS');
        void this.logFirstForbiddenPublish(connection);
        await connection.closed();
        if (!signal.aborted) log.warn({}, 'lost the connection to NATS');
      } catch (error) {
        const cause = (error as Error).message;
        if (cause !== this.obstacle && !signal.aborted)
          log.warn({ servers: access.servers, cause }, 'waiting for NATS');
        this.obstacle = cause;
      }
      await sleep(gapMs, undefined, { signal }).catch(ignore);
      gapMs = Math.min(2 * gapMs, LONGEST_REDIAL_MS);
    }
  }
}

function ignore(): void {}
