import type { ClusterPlan } from '../cluster/cluster.ts';
import { findNatsServer } from '../cluster/nats-server.ts';
import { withSharedPaths, withSharedSecrets } from '../cluster/shared-paths.ts';
import type { Hosting } from '../host.ts';
import { givenServer, natsAccess, refuseCreds } from '../inputs/nats-address.ts';
import type { Installation, Setup } from '../installation.ts';
import type { Terminal } from '../terminal.ts';
import type { SetupOptions } from './options.ts';

/** A missing nats-server or a bad address is refused now, before the folder is touched. */
export function clusterStarter(
  setup: Setup,
  options: SetupOptions,
  output: Terminal,
  interrupt: AbortSignal,
): Hosting['start'] {
  const named = givenServer(options);
  const given = named && withSharedSecrets(named);
  if (given) natsAccess(given);
  else refuseCreds(options);
  const nats = given ?? findNatsServer();
  const plan = { setup: withSharedPaths(setup), nats, output };
  return () => launchCluster(plan, interrupt);
}

/** The services are started as this command was. */
export async function launchCluster(plan: Omit<ClusterPlan, 'command'>, interrupt: AbortSignal): Promise<Installation> {
  const { startCluster } = await import('../cluster/cluster.ts');
  return startCluster({ ...plan, command: [process.execPath, ...process.execArgv, process.argv[1]] }, interrupt);
}
