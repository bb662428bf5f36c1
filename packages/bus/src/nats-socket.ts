// The shortest way between a connection's socket and the bus. The client still dials, signs in, subscribes, pings and
// parses. But it hands each chunk to its parser through three layers of emulated promises, and copies each message that
// it sends into two new buffers; on a cluster that costs as much as IOS does.
//
// This is the one file that knows the inside of the client, whose version the lock file and the bundle fix.

import type { Socket } from 'node:net';

interface Protocol {
  transport: { socket: Socket };
  parser: { parse(bytes: Uint8Array): void };
  /** Writes what the client has queued, such as a subscription. */
  flushPending(): void;
}

const SLAB_BYTES = 64 * 1024;
const [CR, LF] = Buffer.from('\r\n');

export class NatsSocket {
  private readonly protocol: Protocol;
  private readonly socket: Socket;
  /** What is yet to be written lies from `start` up to `end`. The socket may still hold what lies before it. */
  private slab = Buffer.allocUnsafeSlow(0);
  private start = 0;
  private end = 0;

  /** `afterRead` is called when the subscriptions have been given all the messages of a chunk. */
  constructor(connection: object, afterRead: () => void) {
    const { protocol } = connection as { protocol: Protocol };
    const { socket } = protocol.transport;
    this.protocol = protocol;
    this.socket = socket;
    socket.removeAllListeners('data').on('data', (bytes: Buffer) => {
      try {
        protocol.parser.parse(bytes);
      } catch (error) {
        socket.destroy(error as Error);
      }
      afterRead();
    });
  }

  /** The message waits for `flush`. A subject is ASCII, with no white space. */
  publish(subject: string, message: Uint8Array): void {
    const line = `PUB ${subject} ${message.length}\r\n`;
    const bytes = line.length + message.length + 2;
    if (this.end + bytes > this.slab.length) this.grow(bytes);
    const { slab, end } = this;
    slab.write(line, end, 'latin1');
    slab.set(message, end + line.length);
    slab[end + bytes - 2] = CR;
    slab[end + bytes - 1] = LF;
    this.end += bytes;
  }

  flush(): void {
    const { socket } = this;
    if (this.end === this.start) return;
    // The subscription for an answer must reach the server before the question does.
    this.protocol.flushPending();
    if (socket.writable) socket.write(this.slab.subarray(this.start, this.end));
    if (socket.writableLength === 0) this.end = 0;
    this.start = this.end;
  }

  private grow(bytes: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, 2 * (this.end - this.start + bytes)));
    this.end = this.slab.copy(larger, 0, this.start, this.end);
    this.start = 0;
    this.slab = larger;
  }
}
