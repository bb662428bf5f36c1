// The panel without its HTTP server: a cache of the installation's state, and the commands that a page can send. Both
// use only the bus, so they also run in a browser's worker. `@gecos/panel/node` serves them over HTTP.

import { Client, type Service, type ServiceContext } from '@gecos/bus';
import { PanelCommands } from './commands.ts';
import { StateCache } from './state-cache.ts';

export interface PanelBackend extends Service {
  cache: StateCache;
  commands: PanelCommands;
}

/** `name` is the panel's name on the bus. It must be new at each start, since the IDs of commands are made from it. */
export function startPanelBackend(context: ServiceContext, name: string): PanelBackend {
  const client = new Client(context.bus, context.clock, name);
  const cache = new StateCache(context, client, name);
  return { cache, commands: new PanelCommands(context.site, client, name), stop: () => cache.stop() };
}
