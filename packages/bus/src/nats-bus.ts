// The bus of a cluster. It may start before its server, and outlives any number of them. While there is no connection
// a message is dropped, not kept: its sender repeats it, and a backlog would only arrive stale.

import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, credsAuthenticator, type NatsConnection, type Subscription } from 'nats';
import type { Bus, Log, Topic } from './bus.ts';
import type { Cancel } from './clock.ts';
import { NatsSocket } from './nats-socket.ts';
import { decodeMessage, encodeMessage, MessageError } from './wire.ts';

const FIRST_REDIAL_MS = 25;
const LONGEST_REDIAL_MS = 1000;
const HANDSHAKE_MS = 5000;

/** A server that goes silent without closing its socket is left after about 15 seconds; the client's own is 6 minutes. */
const PING_INTERVAL_MS = 5000;
const UNANSWERED_PINGS = 2;

/**
 * A burst of messages is heard half at a time, so that the next process can work on the answers to one half meanwhile.
 * A share smaller than this is not worth a write of its own.
 */
const LEAST_SHARE = 4;

export interface NatsAccess {
  /** Each is `host:port`. Any one of them will do. */
  servers: string[];
  token?: string;
  user?: string;
  pass?: string;
  /** The text of a creds file: a user's JWT and the seed that signs for it. */
  creds?: string;
  /** Refuse a server that does not offer TLS. */
  tls?: boolean;
  /** In PEM: the authority to trust in place of the system's, and what to show a server that asks. */
  certificates?: { ca?: string; cert?: string; key?: string };
}

export interface NatsBusOptions {
  access: NatsAccess;
  /** The installation's name, which goes into every subject. */
  site: string;
  /** What the server's monitoring calls this connection. */
  name: string;
  log: Log;
  pingIntervalMs?: number;
}

interface Listener {
  subject: string;
  hear(bytes: Uint8Array): void;
  subscription?: Subscription;
}

export class NatsBus implements Bus {
  /** Resolves when a server first knows of every subscription made so far. */
  readonly connected: Promise<void>;
  /** Why the last attempt to connect failed; nothing while there is a connection. */
  obstacle: string | undefined;
  private readonly options: NatsBusOptions;
  private readonly listeners = new Set<Listener>();
  private readonly inbox: { listener: Listener; bytes: Uint8Array }[] = [];
  private readonly closing = new AbortController();
  private connection: NatsConnection | undefined;
  private socket: NatsSocket | undefined;
  /** Whatever is published now will be flushed without more ado. */
  private isFlushDue = false;

  constructor(options: NatsBusOptions) {
    this.options = options;
    this.connected = new Promise((resolve) => void this.stayConnected(resolve));
  }

  publish<Message>({ subject }: Topic<Message>, message: Message): void {
    const { connection } = this;
    if (!connection || connection.isClosed()) return;
    const bytes = encodeMessage(message as object);
    const limit = connection.info?.max_payload ?? Number.POSITIVE_INFINITY;
    if (bytes.length > limit) {
      this.options.log.error({ subject }, `a message of ${bytes.length} bytes is over the server's max_payload`);
      return;
    }
    this.socket?.publish(subject, bytes);
    if (!this.isFlushDue) queueMicrotask(this.flush);
    this.isFlushDue = true;
  }

  subscribe<Message>({ subject, schema }: Topic<Message>, receive: (message: Message) => void): Cancel {
    const hear = (bytes: Uint8Array): void => {
      if (!this.listeners.has(listener)) return;
      let message: Message;
      try {
        message = decodeMessage(bytes, schema);
      } catch (error) {
        if (!(error instanceof MessageError)) throw error;
        this.options.log.warn({ subject, cause: error.message }, 'dropped a bad message');
        return;
      }
      receive(message);
    };
    const listener: Listener = { subject, hear };
    this.listeners.add(listener);
    this.attach(listener);
    return () => {
      this.listeners.delete(listener);
      listener.subscription?.unsubscribe();
    };
  }

  /** Leaves the server for good. It waits for nothing, since the server may be the reason for stopping. */
  close(): void {
    this.closing.abort();
    this.listeners.clear();
    this.flush();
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
        // What a receiver throws is a broken invariant. It must end the process, and not be taken for the parser's.
        else this.inbox.push({ listener, bytes: message.data });
      },
    });
  }

  /** The answers to one share go out before the next share is heard. */
  private readonly deliver = (): void => {
    const { inbox } = this;
    while (inbox.length > 0) {
      const share = inbox.splice(0, Math.max(LEAST_SHARE, inbox.length >> 1));
      this.isFlushDue = true;
      try {
        for (const { listener, bytes } of share) listener.hear(bytes);
      } finally {
        this.flush();
      }
    }
  };

  private readonly flush = (): void => {
    this.isFlushDue = false;
    this.socket?.flush();
  };

  /** The client's own reconnecting gives up on a refusal, and cannot be stopped before its first success. */
  private async stayConnected(onConnect: () => void): Promise<void> {
    const { signal } = this.closing;
    const { log, access } = this.options;
    let gapMs = FIRST_REDIAL_MS;
    while (!signal.aborted) {
      try {
        const connection = await this.dialAny();
        if (signal.aborted) return await connection.close();
        this.socket = new NatsSocket(connection, this.prefix, this.deliver);
        this.connection = connection;
        for (const listener of this.listeners) this.attach(listener);
        connection.flush().then(onConnect, noteNothing);
        this.obstacle = undefined;
        gapMs = FIRST_REDIAL_MS;
        log.info({ server: connection.getServer() }, 'connected to NATS');
        await connection.closed();
        if (!signal.aborted) log.warn({}, 'lost the connection to NATS');
      } catch (error) {
        const cause = (error as Error).message;
        if (cause !== this.obstacle && !signal.aborted)
          log.warn({ servers: access.servers, cause }, 'waiting for NATS');
        this.obstacle = cause;
      }
      await sleep(gapMs, undefined, { signal }).catch(noteNothing);
      gapMs = Math.min(2 * gapMs, LONGEST_REDIAL_MS);
    }
  }

  /** The client could take the whole list, but would tell only of the last failure. */
  private async dialAny(): Promise<NatsConnection> {
    const { servers } = this.options.access;
    const first = randomInt(servers.length);
    const causes = new Set<string>();
    for (const server of [...servers.slice(first), ...servers.slice(0, first)]) {
      this.closing.signal.throwIfAborted();
      try {
        return await this.dial(server);
      } catch (error) {
        causes.add(causeOf(error));
      }
    }
    throw new Error([...causes].sort().join('; '));
  }

  private dial(server: string): Promise<NatsConnection> {
    const { access, name, pingIntervalMs = PING_INTERVAL_MS } = this.options;
    const { token, user, pass, creds, tls, certificates } = access;
    // Left to itself, the client checks the certificate of a numeric address against the name `localhost`.
    const secure = { ...certificates, host: server.replace(/^\[|\]?:\d+$/g, '') };
    return connect({
      servers: server,
      ...(creds ? { authenticator: credsAuthenticator(Buffer.from(creds)) } : { token, user, pass }),
      ...(tls && { tls: secure }),
      name,
      reconnect: false,
      ignoreClusterUpdates: true,
      timeout: HANDSHAKE_MS,
      pingInterval: pingIntervalMs,
      maxPingOut: UNANSWERED_PINGS,
    });
  }
}

/** `CONNECTION_REFUSED`, `'Authorization Violation'` and OpenSSL's reports as plain words. */
function causeOf(error: unknown): string {
  const { code, message, chainedError } = error as NodeJS.ErrnoException & { chainedError?: { reason?: string } };
  if (code === 'SERVER_OPT_NA') return `the server does not offer ${message.toUpperCase()}`;
  const alert = `${message} ${chainedError?.reason}`.match(/alert (bad certificate|certificate \w+|unknown ca)/);
  if (alert) return `the server wants a client certificate that it trusts (${alert[1]})`;
  // The reset of such a server can overtake its alert.
  if (/ECONNRESET|EPIPE|DISCONNECT/.test(`${code} ${message}`)) {
    return 'the server cut the connection, as one does that is stopping or wants a client certificate';
  }
  return /^[A-Z_]+$|^'.*'$/.test(message) ? message.replaceAll("'", '').replaceAll('_', ' ').toLowerCase() : message;
}

function noteNothing(): void {}
