// A sign of life that can be seen from another container: a Unix socket in the shared folder. The kernel takes a call to
// it while its process lives, even paused, and refuses one from the moment that process is gone.

import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { createServer } from 'node:net';

/** The exit status of a call that finds the beacon out. */
const OUT = 10;

/** Node cannot connect without returning to its event loop, so another process does it. */
const CALL = `require('node:net').connect(process.argv[1])
  .on('connect', () => process.exit(0))
  .on('error', ({ code }) => process.exit(code === 'ECONNREFUSED' || code === 'ENOENT' ? ${OUT} : 0));`;

/** Gives the way to put it out. There is none to see without Linux, or on a file system that has no sockets. */
export function lightBeacon(folder: string, name: string): () => void {
  if (process.platform !== 'linux') return () => {};
  const fd = openSync(folder, 'r');
  const server = createServer((caller) => caller.destroy()).on('error', () => {});
  // A socket's path may be only 107 bytes long, whatever the folder's is.
  server.listen({ path: `/proc/self/fd/${fd}/${name}`, exclusive: true }).unref();
  return () => {
    server.close();
    closeSync(fd);
  };
}

/** One that cannot be tried counts as lit. */
export function isLit(folder: string, name: string): boolean {
  return spawnSync(process.execPath, ['--eval', CALL, name], { cwd: folder, stdio: 'ignore' }).status !== OUT;
}
