// The shortest way between a connection's socket and the bus. The client still dials, signs in, subscribes, pings and
// parses. But it hands each chunk to its parser through three layers of emulated promises, and copies each message that
// it sends into two new buffers; on a cluster that costs as much as IOS does.
//
// It knows the inside of the client, whose version the lock file and the bundle fix.

import type { Socket } from 'node:net';

interface Protocol {
  transport: { socket: Socket };
  parser: { parse(bytes: Uint8Array): void };
  /** Writes what the client has queued, such as a subscription. */
  flushPending(): void;
}

const SLAB_BYTES = 64 * 1024;
const LINE_END = '\r\n';
const FRAMING_BYTES = ' '.length + 2 * LINE_END.length;

export class NatsSocket {
  private readonly protocol: Protocol;
  private readonly socket: Socket;
  private readonly head: string;
  /** What is yet to be written lies from `start` up to `end`. The socket may still hold what lies before it. */
  private slab = Buffer.allocUnsafeSlow(0);
  private start = 0;
  private end = 0;

  /**
   * `prefix` goes before every subject that is published. `afterRead` is called when the subscriptions have been given
   * all the messages of a chunk.
   */
  constructor(connection: object, prefix: string, afterRead: () => void) {
    const { protocol } = connection as { protocol: Protocol };
    const { socket } = protocol.transport;
    this.protocol = protocol;
    this.socket = socket;
    this.head = `PUB ${prefix}`;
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
    const size = `${message.length}`;
    const bytes = this.head.length + subject.length + size.length + message.length + FRAMING_BYTES;
    if (this.end + bytes > this.slab.length) this.grow(bytes);
    this.put(this.head);
    this.put(subject);
    this.put(' ');
    this.put(size);
    this.put(LINE_END);
    this.slab.set(message, this.end);
    this.end += message.length;
    this.put(LINE_END);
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

  /** For a few characters, a loop is quicker than a call into Node. */
  private put(ascii: string): void {
    const { slab, end } = this;
    for (let index = 0; index < ascii.length; index++) slab[end + index] = ascii.charCodeAt(index);
    this.end = end + ascii.length;
  }

  private grow(bytes: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, 2 * (this.end - this.start + bytes)));
    this.end = this.slab.copy(larger, 0, this.start, this.end);
    this.start = 0;
    this.slab = larger;
  }
}
