// What both ends of an embedded installation's control socket need: a Bus on a Unix socket, and a short path to it.

import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import type { Socket } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { StreamBus } from '@gecos/bus';
import { MAX_MESSAGE_BYTES } from '@gecos/protocol';

/** A socket's path is limited to 104 bytes on the BSDs and 108 on Linux, and Node silently truncates a longer one. */
const MAX_PATH_BYTES = 100;

/** Messages are dropped while this much is unsent, so that a peer that has stopped reading cannot fill the memory. */
const MAX_BACKLOG_BYTES = 4 * MAX_MESSAGE_BYTES;

export function busOnSocket(socket: Socket): StreamBus {
  const bus = new StreamBus({
    write(line) {
      if (socket.writable && socket.writableLength <= MAX_BACKLOG_BYTES) socket.write(line);
    },
    close: () => void socket.destroy(),
  });
  // Errors are ignored, because a `close` event follows each, and both ends act on that.
  socket.on('error', () => {});
  socket.setEncoding('utf8').on('data', (text: string) => bus.receive(text));
  return bus;
}

/** Calls `use` with a path that is short enough for a socket. A long path is replaced by a temporary symbolic link. */
export async function withShortPath<Result>(path: string, use: (path: string) => Promise<Result>): Promise<Result> {
  if (Buffer.byteLength(path) <= MAX_PATH_BYTES) return use(path);
  // TMPDIR is not used, because it can be long too.
  const folder = mkdtempSync('/tmp/gecos-');
  try {
    symlinkSync(dirname(path), join(folder, 'to'));
    return await use(join(folder, 'to', basename(path)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
