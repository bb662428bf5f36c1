// Connects to NATS once, and says why if it cannot. This file fixes faults in the client's transport by subclassing it,
// which is not a documented interface, so the version of `nats` is pinned exactly.

import { randomInt } from 'node:crypto';
import type { TLSSocket } from 'node:tls';
import { type ConnectionOptions, credsAuthenticator, type NatsConnection } from 'nats';
import { NatsConnectionImpl } from 'nats/lib/nats-base-client/nats.js';
import { setTransportFactory } from 'nats/lib/nats-base-client/transport.js';
import { NodeTransport, nodeResolveHost } from 'nats/lib/src/node_transport.js';

export type { NatsConnection, Subscription } from 'nats';

const HANDSHAKE_MS = 5000;

/** These settings drop a silent server after about 15 seconds. The client's defaults would take 6 minutes. */
const PING_INTERVAL_MS = 5000;
const UNANSWERED_PINGS = 2;

export interface NatsAccess {
  /** Each is `host:port`. Any one of them will do. */
  servers: string[];
  token?: string;
  user?: string;
  pass?: string;
  /** The text of a creds file: a user's JWT and the seed that signs for it. */
  creds?: string;
  /** If true, a server that does not offer TLS is refused. */
  tls?: boolean;
  /** PEM texts: the authority to trust instead of the system's, and a client certificate with its key. */
  certificates?: { ca?: string; cert?: string; key?: string };
}

export interface DialOptions {
  access: NatsAccess;
  /** The connection's name in the server's monitoring. */
  name: string;
  pingIntervalMs?: number;
  handshakeMs?: number;
}

class Transport extends NodeTransport {
  /** The base class would check the certificate of a numeric address against the name `localhost`. */
  override startTLS(): Promise<TLSSocket> {
    const host = `${this.options.servers}`.replace(/^\[|\]?:\d+$/g, '');
    this.options = { ...this.options, tls: { ...this.options.tls, host } as ConnectionOptions['tls'] };
    return super.startTLS();
  }

  /** The base class first waits to write its pending data, which a silent server never accepts. */
  override disconnect(): void {
    this.socket?.destroy();
  }

  /** The base class leaves the socket open if the server has not yet sent anything. */
  override close(error?: Error): Promise<void> {
    if (!this.connected) this.socket?.destroy();
    return super.close(error);
  }
}

/** Tries each server in turn. The client could do that itself, but would report only the last failure. */
export async function dialAny(options: DialOptions, signal: AbortSignal): Promise<NatsConnection> {
  const { servers } = options.access;
  const first = randomInt(servers.length);
  const causes = new Set<string>();
  for (const server of [...servers.slice(first), ...servers.slice(0, first)]) {
    signal.throwIfAborted();
    try {
      return await dial(server, options);
    } catch (error) {
      causes.add(causeOf(error));
    }
  }
  throw new Error([...causes].sort().join('; '));
}

function dial(server: string, options: DialOptions): Promise<NatsConnection> {
  const { access, name, pingIntervalMs = PING_INTERVAL_MS, handshakeMs = HANDSHAKE_MS } = options;
  const { token, user, pass, creds, tls, certificates } = access;
  setTransportFactory({ factory: () => new Transport(), dnsResolveFn: nodeResolveHost });
  return NatsConnectionImpl.connect({
    servers: server,
    ...(creds ? { authenticator: credsAuthenticator(Buffer.from(creds)) } : { token, user, pass }),
    ...(tls && { tls: { ...certificates } }),
    name,
    reconnect: false,
    ignoreClusterUpdates: true,
    timeout: handshakeMs,
    pingInterval: pingIntervalMs,
    maxPingOut: UNANSWERED_PINGS,
  });
}

/** Turns `CONNECTION_REFUSED`, `'Authorization Violation'` and OpenSSL's errors into plain words. */
function causeOf(error: unknown): string {
  const { code, message, chainedError } = error as NodeJS.ErrnoException & { chainedError?: { reason?: string } };
  if (code === 'SERVER_OPT_NA') return `the server does not offer ${message.toUpperCase()}`;
  const alert = `${message} ${chainedError?.reason}`.match(/alert (bad certificate|certificate \w+|unknown ca)/);
  if (alert) return `the server wants a client certificate that it trusts (${alert[1]})`;
  // A server that wants a client certificate may reset the connection before its TLS alert arrives.
  if (/ECONNRESET|EPIPE|DISCONNECT/.test(`${code} ${message}`)) {
    return 'the server cut the connection, as one does that is stopping or wants a client certificate';
  }
  return /^[A-Z_]+$|^'.*'$/.test(message) ? message.replaceAll("'", '').replaceAll('_', ' ').toLowerCase() : message;
}
