// Finds and runs a private nats-server. It listens on loopback only, picks a free port, and requires a token that is
// generated for this run.

import { randomBytes } from 'node:crypto';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { InstallationError, LOOPBACK } from '@gecos/installation';
import { findPackage, type NatsAddress, replaceFile } from '@gecos/installation/node';
import { MAX_MESSAGE_BYTES } from '@gecos/protocol';
import { type ChildProgram, type LogLineMeaning, spawnChild } from './supervised.ts';

const ANY_PORT = '-1';

/** The token is passed in the environment, because other users can read a command line. */
const CONFIGURATION = `max_payload: ${MAX_MESSAGE_BYTES}\nauthorization { token: $NATS_TOKEN, timeout: 10 }\n`;

/** One thread can relay far more than the services send, and it avoids waking a second thread for each message. */
export const SERVER_TUNING = { GOMAXPROCS: '1' };

const HOW_TO_GET =
  'get it with `apt install nats-server`, `brew install nats-server` or from https://nats.io/download, ' +
  'or in a clone with `make nats-server`, ' +
  'or do without: leave out --cluster, or give `up` --embedded';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findNatsServer(env: NodeJS.ProcessEnv = process.env): string {
  const onPath = (name: string): string[] =>
    (env.PATH ?? '').split(delimiter).flatMap((folder) => (folder ? join(folder, name) : []));
  const named = env.NATS_SERVER;
  if (named) {
    const found = (named.includes('/') ? [named] : onPath(named)).find(isProgram);
    if (found) return found;
    throw new InstallationError(
      `NATS_SERVER is ${named}, which is not a program; a cluster needs nats-server: ${HOW_TO_GET}`,
    );
  }
  const checkout = findPackage()?.folder;
  const tools = checkout ? [join(checkout, '.tools', 'nats-server')] : [];
  const found = [...onPath('nats-server'), '/usr/sbin/nats-server', ...tools].find(isProgram);
  if (found) return found;
  throw new InstallationError(`a cluster needs nats-server: ${HOW_TO_GET}`);
}

interface PrivateServer extends ChildProgram {
  /** Returns the server's address, which is valid once the server has been ready. A restart keeps the same address. */
  address(): NatsAddress;
}

export function privateServer(binary: string, scratchFolder: string): PrivateServer {
  // The token starts with a letter, because the server parses it as a configuration value, and would take a leading
  // digit for a number.
  const token = `t${randomBytes(24).toString('hex')}`;
  const configuration = join(scratchFolder, 'nats.conf');
  replaceFile(configuration, CONFIGURATION);
  let port = ANY_PORT;
  const interpret = (line: string): LogLineMeaning => {
    const listening = line.match(/Listening for client connections on .*:(\d+)$/);
    if (listening) port = listening[1];
    return { isReady: listening !== null, errorText: line.includes('[INF]') ? undefined : line.replace(/^.*\] /, '') };
  };
  const env = { ...SERVER_TUNING, NATS_TOKEN: token };
  return {
    name: 'nats',
    address: () => ({ url: `nats://${LOOPBACK}:${port}`, token }),
    spawn: (events) =>
      spawnChild([binary, '--config', configuration, '--addr', LOOPBACK, '--port', port], { env, interpret }, events),
  };
}
