// A sign of life that can be seen from another container: a Unix socket in the shared folder. The kernel takes a call to
// it while its process lives, even paused, and refuses one from the moment that process is gone. A call from another
// machine is always refused.

import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { createServer } from 'node:net';

/** Node cannot connect without returning to its event loop, so another process does it. */
const CALL = `require('node:net').connect(process.argv[1])
  .on('connect', function () { this.destroy(); console.log('answered'); })
  .on('error', ({ code }) => console.log(code));`;

/** A socket whose process is paused answers EAGAIN once its queue of calls is full. */
const REPLIES = new Map<string, Reply>([
  ['answered', 'answered'],
  ['EAGAIN', 'answered'],
  ['ECONNREFUSED', 'refused'],
  ['ENOENT', 'missing'],
]);

type Reply = 'answered' | 'refused' | 'missing';

/** Returns a function that closes the socket, or undefined without Linux or on a file system that has no sockets. */
export function listenIn(folder: string, name: string): (() => void) | undefined {
  if (process.platform !== 'linux') return undefined;
  const fd = openSync(folder, 'r');
  const server = createServer((caller) => caller.destroy()).on('error', () => {});
  // A socket's path may be only 107 bytes long, whatever the folder's is.
  server.listen({ path: `/proc/self/fd/${fd}/${name}`, exclusive: true }).unref();
  const close = (): void => {
    server.close();
    closeSync(fd);
  };
  return server.listening ? close : void close();
}

/** Returns undefined if the call cannot be made. */
export function callIn(folder: string, name: string): Reply | undefined {
  const { stdout } = spawnSync(process.execPath, ['--eval', CALL, name], { cwd: folder, encoding: 'utf8' });
  return REPLIES.get(stdout?.trim());
}
