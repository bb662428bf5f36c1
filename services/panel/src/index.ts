// The panel: a web page for the machine room. It knows only what it asks on the bus.

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Client, type Service, type ServiceContext } from '@gecos/bus';
import { Desk } from './desk.ts';
import type { Admission } from './guard.ts';
import { Lookout } from './lookout.ts';
import { answer } from './routes.ts';

const MAX_CONNECTIONS = 64;
const REQUEST_MS = 60_000;

export interface PanelOptions extends Admission {
  host: string;
  port: number;
  /** The folder of the page's files. */
  assets: string;
}

export interface PanelService extends Service {
  /** The port that was bound. It rejects if the port cannot be had. */
  listening: Promise<number>;
}

export function startPanel(context: ServiceContext, options: PanelOptions): PanelService {
  const { host, port, assets } = options;
  const name = `panel-${randomBytes(6).toString('hex')}`;
  const client = new Client(context.bus, context.clock, name);
  const lookout = new Lookout(context, client, name);
  const office = { lookout, desk: new Desk(context.site, client, name), admission: options, assets, log: context.log };
  const server = createServer({ requestTimeout: REQUEST_MS }, (request, response) => answer(request, response, office));
  server.maxConnections = MAX_CONNECTIONS;
  const listening = once(server.listen(port, host), 'listening').then(
    () => (server.address() as AddressInfo).port,
    (error: NodeJS.ErrnoException) => {
      const cause =
        error.code === 'EADDRINUSE' ? 'the port is in use; choose another, or 0 for a free one' : error.message;
      throw new Error(`cannot serve the panel on ${host}:${port}: ${cause}`);
    },
  );
  return {
    listening,
    stop() {
      lookout.stop();
      // A listen that is still looking up its host may go on after the close.
      server.close().once('listening', () => server.close());
      server.closeAllConnections();
    },
  };
}
