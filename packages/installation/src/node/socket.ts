// What crosses the door: the bus's own messages, each on a line after its subject and a blank.

import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import type { Socket } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { decodeMessage, encodeMessage, MAX_MESSAGE_BYTES, MessageError, type Topic } from '@gecos/protocol';

/** A socket's path has 104 bytes on the BSDs and 108 on Linux, and Node cuts a longer one without a word. */
const MAX_PATH_BYTES = 100;
const MAX_LINE_CHARACTERS = MAX_MESSAGE_BYTES + 1024;

/** A bus may lose messages, so a reader that has stopped costs no more memory than this. */
const MAX_BACKLOG_BYTES = 4 * MAX_MESSAGE_BYTES;

export function send<Message>(socket: Socket, { subject }: Topic<Message>, message: Message): void {
  if (!socket.writable || socket.writableLength > MAX_BACKLOG_BYTES) return;
  socket.write(Buffer.concat([Buffer.from(`${subject} `), encodeMessage(message as object), Buffer.from('\n')]));
}

/** An endless line ends the connection. */
export function receive(socket: Socket, hear: (subject: string, body: string) => void): void {
  let held = '';
  // The `close` that follows an error is what both sides act on.
  socket.on('error', () => {});
  socket.setEncoding('utf8').on('data', (text: string) => {
    const lines = (held + text).split('\n');
    held = lines.pop() ?? '';
    for (const line of lines) {
      const [subject] = line.split(' ', 1);
      hear(subject, line.slice(subject.length + 1));
    }
    if (held.length > MAX_LINE_CHARACTERS) socket.destroy();
  });
}

/** Nothing for a message that is malformed. */
export function validated<Message>({ schema }: Topic<Message>, body: string): Message | undefined {
  try {
    return decodeMessage(Buffer.from(body), schema);
  } catch (error) {
    if (error instanceof MessageError) return undefined;
    throw error;
  }
}

/** Binds or connects by a path that is short enough: if need be, through a link that lasts only that long. */
export async function byShortPath<Result>(path: string, use: (path: string) => Promise<Result>): Promise<Result> {
  if (Buffer.byteLength(path) <= MAX_PATH_BYTES) return use(path);
  // Not TMPDIR, which can be long too.
  const folder = mkdtempSync('/tmp/gecos-');
  try {
    symlinkSync(dirname(path), join(folder, 'to'));
    return await use(join(folder, 'to', basename(path)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
