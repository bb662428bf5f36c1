// A user's device connects to this in place of the NATS server. It speaks the server's side of the client protocol, so
// the launcher sees each message, and can cut the device off with no help from it.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { LOOPBACK } from '@gecos/installation';
import type { NatsAddress } from '@gecos/installation/node';
import { MAX_MESSAGE_BYTES } from '@gecos/protocol';

const MAX_LINE_BYTES = 4096;
const MAX_CONNECTIONS = 64;
const MAX_SUBSCRIPTIONS = 4096;
/** A device that has left this much unread loses further messages, as it would with a real server. */
const MAX_UNREAD_BYTES = 16 * MAX_MESSAGE_BYTES;

const CRLF = '\r\n';
const INFO = { server_id: 'gecos-relay', version: '2.9.0', proto: 1, auth_required: true, headers: false };

export interface RelayEvents {
  onSubscribe(): void;
  onPublish(subject: string, payload: Uint8Array): void;
  /** Called when a connection is closed for breaking the NATS protocol. `cause` follows "it". */
  onViolation(cause: string): void;
}

class ViolationError extends Error {}

/** `*` stands for one token of a subject, and `>` for all the rest. */
function matches(pattern: string, subject: string): boolean {
  const [wanted, tokens] = [pattern.split('.'), subject.split('.')];
  const fits = wanted.every((it, at) => at < tokens.length && (it === '*' || it === '>' || it === tokens[at]));
  return fits && (wanted.length === tokens.length || wanted.at(-1) === '>');
}

class Connection {
  /** The subject of each subscription, by its id. */
  readonly subscriptions = new Map<string, string>();
  readonly socket: Socket;
  private readonly token: string;
  private readonly events: RelayEvents;
  private unread: Buffer = Buffer.alloc(0);
  /** Undefined until the client has sent CONNECT with the token. */
  private options: { verbose?: boolean } | undefined;

  constructor(socket: Socket, token: string, events: RelayEvents) {
    this.socket = socket;
    this.token = token;
    this.events = events;
    socket.setNoDelay().on('error', () => {});
    socket.on('data', (bytes) => this.receive(bytes));
    socket.write(`INFO ${JSON.stringify({ ...INFO, max_payload: MAX_MESSAGE_BYTES })}${CRLF}`);
  }

  deliver(subject: string, payload: Uint8Array): void {
    for (const [id, pattern] of this.subscriptions) {
      if (!matches(pattern, subject) || this.socket.writableLength > MAX_UNREAD_BYTES) continue;
      const line = Buffer.from(`MSG ${subject} ${id} ${payload.length}${CRLF}`);
      this.socket.write(Buffer.concat([line, payload, Buffer.from(CRLF)]));
    }
  }

  private receive(bytes: Buffer): void {
    this.unread = Buffer.concat([this.unread, bytes]);
    try {
      while (!this.socket.destroyed && this.takeFrame());
    } catch (error) {
      if (!(error instanceof ViolationError)) throw error;
      this.socket.write(`-ERR '${this.options ? 'Parser Error' : 'Authorization Violation'}'${CRLF}`);
      this.socket.destroy();
      this.events.onViolation(error.message);
    }
  }

  /** Returns false if the next frame has not come whole. */
  private takeFrame(): boolean {
    const { unread } = this;
    const lineEnd = unread.subarray(0, MAX_LINE_BYTES).indexOf('\n') + 1;
    if (lineEnd === 0 && unread.length < MAX_LINE_BYTES) return false;
    if (lineEnd === 0) throw new ViolationError(`sent over ${MAX_LINE_BYTES} bytes with no end of line`);
    const line = unread.toString('utf8', 0, lineEnd).trim();
    const [word, ...fields] = line.split(/\s+/);
    const operation = word.toUpperCase();
    if (operation !== 'CONNECT' && !this.options) throw new ViolationError(`sent ${quoted(line)} before CONNECT`);

    const size = operation === 'PUB' ? payloadSize(line, fields) : undefined;
    const frameEnd = size === undefined ? lineEnd : lineEnd + size + CRLF.length;
    if (unread.length < frameEnd) return false;
    this.unread = unread.subarray(frameEnd);
    if (size === undefined) this.obey(operation, fields, line);
    else if (unread.toString('latin1', lineEnd + size, frameEnd) === CRLF)
      this.events.onPublish(fields[0], unread.subarray(lineEnd, lineEnd + size));
    else throw new ViolationError(`sent ${quoted(line)}, and a message of another length in bytes`);
    if (this.options?.verbose && !/^P[IO]NG$/.test(operation)) this.socket.write(`+OK${CRLF}`);
    return true;
  }

  private obey(operation: string, fields: string[], line: string): void {
    const { subscriptions } = this;
    if (operation === 'CONNECT') this.options = this.optionsIn(line.slice(operation.length));
    else if (operation === 'PING') this.socket.write(`PONG${CRLF}`);
    else if (operation === 'UNSUB') subscriptions.delete(fields[0]);
    else if (operation === 'SUB' && fields.length >= 2 && subscriptions.size < MAX_SUBSCRIPTIONS) {
      subscriptions.set(fields.at(-1) as string, fields[0]);
      this.events.onSubscribe();
    } else if (operation !== 'PONG') throw new ViolationError(`sent ${quoted(line)}, which NATS does not take`);
  }

  private optionsIn(json: string): { verbose?: boolean } {
    let options: { auth_token?: unknown; verbose?: boolean } | null;
    try {
      options = JSON.parse(json);
    } catch {
      throw new ViolationError('sent a CONNECT that is not JSON');
    }
    if (options?.auth_token !== this.token) throw new ViolationError('did not give NATS_TOKEN as its auth_token');
    return { verbose: true, ...options };
  }
}

const quoted = (line: string): string => JSON.stringify(line.slice(0, 80));

function payloadSize(line: string, fields: string[]): number {
  const size = fields.length >= 2 && /^\d+$/.test(fields.at(-1) as string) ? Number(fields.at(-1)) : undefined;
  if (size === undefined) throw new ViolationError(`sent ${quoted(line)}, which lacks a subject or a length`);
  if (size > MAX_MESSAGE_BYTES) throw new ViolationError(`sent a message of ${size} bytes, which is over 1 MiB`);
  return size;
}

export class Relay {
  readonly address: NatsAddress;
  private readonly server: Server;
  private readonly connections = new Set<Connection>();

  /** Listens on a free port of loopback, with a token of its own. */
  static async open(events: RelayEvents): Promise<Relay> {
    const server = createServer().listen(0, LOOPBACK);
    await once(server, 'listening');
    return new Relay(server, events);
  }

  private constructor(server: Server, events: RelayEvents) {
    const token = `t${randomBytes(24).toString('hex')}`;
    this.server = server;
    this.address = { url: `nats://${LOOPBACK}:${(server.address() as AddressInfo).port}`, token };
    server.maxConnections = MAX_CONNECTIONS;
    server.on('connection', (socket) => {
      const connection = new Connection(socket, token, events);
      this.connections.add(connection);
      socket.on('close', () => this.connections.delete(connection));
    });
  }

  hasSubscriber(subject: string): boolean {
    const patterns = [...this.connections].flatMap(({ subscriptions }) => [...subscriptions.values()]);
    return patterns.some((pattern) => matches(pattern, subject));
  }

  deliver(subject: string, payload: Uint8Array): void {
    for (const connection of this.connections) connection.deliver(subject, payload);
  }

  /** Closes every connection, and drops what has come on it and not been passed on. */
  hangUp(): void {
    for (const { socket } of this.connections) socket.destroy();
    this.connections.clear();
  }

  close(): void {
    this.hangUp();
    this.server.close();
  }
}
