// A Unix socket in the shared folder, by which another container can tell that a lock's holder is alive. The kernel
// accepts a connection while the process lives, even if it is paused, and refuses one as soon as it is gone. A
// connection from another machine is always refused.

import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { createServer } from 'node:net';

/** Node has no synchronous connect, so a child process runs this script. */
const PROBE_SCRIPT = `require('node:net').connect(process.argv[1])
  .on('connect', function () { this.destroy(); console.log('answered'); })
  .on('error', ({ code }) => console.log(code));`;

/** The socket of a paused process returns EAGAIN once its backlog is full. */
const REPLIES = new Map<string, Reply>([
  ['answered', 'answered'],
  ['EAGAIN', 'answered'],
  ['ECONNREFUSED', 'refused'],
  ['ENOENT', 'missing'],
]);

type Reply = 'answered' | 'refused' | 'missing';

/**
 * Listens on a socket in a folder, and returns a function that closes it. Returns undefined if this is not Linux, or
 * the file system has no sockets.
 */
export function openLivenessSocket(folder: string, name: string): (() => void) | undefined {
  if (process.platform !== 'linux') return undefined;
  const fd = openSync(folder, 'r');
  const server = createServer((caller) => caller.destroy()).on('error', () => {});
  // A socket's path is limited to 107 bytes, so the folder is named by its file descriptor.
  server.listen({ path: `/proc/self/fd/${fd}/${name}`, exclusive: true }).unref();
  const close = (): void => {
    server.close();
    closeSync(fd);
  };
  return server.listening ? close : void close();
}

/** Tries to connect to a socket in a folder. Returns undefined if the attempt could not be made. */
export function probeSocket(folder: string, name: string): Reply | undefined {
  const { stdout } = spawnSync(process.execPath, ['--eval', PROBE_SCRIPT, name], { cwd: folder, encoding: 'utf8' });
  return REPLIES.get(stdout?.trim());
}
