import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { findNatsServer } from '@gecos/cluster';
import { onTestFinished } from 'vitest';

/**
 * Starts a real nats-server on a free loopback port, and kills it when the test ends. `start` restarts it on that port.
 */
export async function natsServer(...args) {
  let child: ChildProcess;
  let gone: Promise<unknown>;
  const server = {
    port: -1,
    address: '',
    url: '',
    /** The server's log so far. */
    log: '',
    async start() {
      const command = ['--addr', '127.0.0.1', '--port', `${server.port}`, ...args];
      child = spawn(findNatsServer(), command, { stdio: ['ignore', 'ignore', 'pipe'] });
      gone = once(child, 'close');
      server.port = await new Promise((resolve, reject) => {
        createInterface({ input: child.stderr }).on('line', (line) => {
          server.log += `${line}\n`;
          const listening = line.match(/Listening for client connections on .*:(\d+)$/);
          if (listening) resolve(Number(listening[1]));
        });
        gone.then(() => reject(new Error(`nats-server ended before it listened\n${server.log}`)), reject);
      });
      server.address = `127.0.0.1:${server.port}`;
      server.url = `nats://${server.address}`;
    },
    signal: (name) => child.kill(name),
    async kill() {
      child.kill('SIGKILL');
      await gone;
    },
  };
  await server.start();
  onTestFinished(() => server.kill());
  return server;
}
