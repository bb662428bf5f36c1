import { findNatsServer } from '../cluster/nats-server.ts';
import type { Hosting } from '../host.ts';
import { givenServer, natsAccess } from '../inputs/nats-address.ts';
import type { Setup } from '../installation.ts';
import type { Terminal } from '../terminal.ts';
import type { SetupOptions } from './options.ts';

/** A missing nats-server or a bad address is refused now, before the folder is touched. */
export function clusterStarter(
  setup: Setup,
  options: SetupOptions,
  output: Terminal,
  interrupt: AbortSignal,
): Hosting['start'] {
  const nats = givenServer(options) ?? findNatsServer();
  if (typeof nats !== 'string') natsAccess(nats);
  const command = [process.execPath, ...process.execArgv, process.argv[1]];
  return async () => {
    const { startCluster } = await import('../cluster/cluster.ts');
    return startCluster({ setup, nats, command, output }, interrupt);
  };
}
