// The options that tell a command where to find a running installation.

import type { InstallationAddress } from '@gecos/client/node';
import { DEFAULT_OUT } from '@gecos/installation';
import { credentialsFromOptions, readClusterFile, serverFromOptions } from '@gecos/installation/node';
import { type Command, Option } from 'commander';
import { siteAt } from '../inputs/site-and-plan.ts';
import { checkOut } from '../inputs/user-file.ts';

export interface ConnectionOptions {
  out?: string;
  nats?: string;
  creds?: string;
  site?: string;
}

export function credsOption(): Option {
  return new Option('--creds <file>', 'a NATS creds file, if not the one in NATS_CREDS');
}

export function addConnectionOptions(command: Command): Command {
  return command
    .option('--out <dir>', `the running installation's folder (default: "${DEFAULT_OUT}")`)
    .option('--nats <url[,url]>', 'find it on this server instead; the token is taken from NATS_TOKEN')
    .addOption(credsOption())
    .option('--site <file>', "with a server: the installation's site file, if it is not the default");
}

/**
 * A folder takes precedence over NATS_URL if it is named by --out, or if the default one is in use, because NATS_URL
 * may have been set for something else.
 */
export function addressFrom(options: ConnectionOptions): InstallationAddress {
  checkOut(options.out);
  const { name } = siteAt(options.site);
  const isInFolder = options.nats === undefined && (options.out !== undefined || readClusterFile(DEFAULT_OUT));
  const server = isInFolder ? undefined : serverFromOptions(options);
  return server
    ? { server, site: name }
    : { out: options.out ?? DEFAULT_OUT, credentials: credentialsFromOptions(options) };
}
