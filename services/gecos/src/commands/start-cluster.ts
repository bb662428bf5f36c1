import type { RunOutput } from '@gecos/client';
import type { HostOptions } from '@gecos/client/node';
import { findNatsServer, startCluster, withReach, withSharedPaths, withSharedSecrets } from '@gecos/cluster';
import type { RunningInstallation, Setup } from '@gecos/installation';
import { natsAccess, refuseCreds, serverFromOptions } from '@gecos/installation/node';
import { THIS_COMMAND } from '../services/own-command.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import type { SetupOptions } from './options.ts';

/**
 * Returns a function that starts the cluster. A missing nats-server, a bad address or a fault that cannot be made throws
 * now, before the folder is touched.
 */
export function clusterStarter(
  setup: Setup,
  options: SetupOptions,
  output: UserTerminal,
  interrupt: AbortSignal,
): HostOptions['start'] {
  const named = serverFromOptions(options);
  const given = named && withSharedSecrets(named);
  if (given) natsAccess(given);
  else refuseCreds(options);
  const nats = given ?? findNatsServer();
  const plan = { setup: withReach({ setup: withSharedPaths(setup), nats }), nats, command: THIS_COMMAND, output };
  return () => startCluster(plan, interrupt);
}

/**
 * Returns a function that starts a cluster on a private nats-server. A chaos plan may kill the server, so the user's
 * own is never used.
 */
export function privateClusterStarter(
  interrupt: AbortSignal,
): (setup: Setup, output: RunOutput) => Promise<RunningInstallation> {
  const nats = findNatsServer();
  return (setup, output) => startCluster({ setup, nats, command: THIS_COMMAND, output }, interrupt);
}
