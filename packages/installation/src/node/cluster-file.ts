// Reads and writes cluster.json, which tells a client how to connect to the installation that is running in a folder.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { UsageError } from '../errors.ts';
import { type Ports, panelAddress, type Setup } from '../setup.ts';
import { replaceFile, systemCause } from './files.ts';

/** `door` is the path of an embedded installation's control socket. */
const transport = z.union([
  z.object({ nats: z.string(), token: z.string().optional() }),
  z.object({ door: z.string() }),
]);
const details = z.object({
  site: z.string(),
  speed: z.union([z.literal('max'), z.number().positive()]),
  host: z.string().optional(),
  telnet: z.int().optional(),
  panel: z.string().optional(),
});
const description = transport.and(details);
const clusterFile = description.and(
  z.object({ launcher: z.int().min(1), pids: z.record(z.string(), z.int()).optional() }),
);

export type ClusterDescription = z.output<typeof description>;
type ClusterFile = z.output<typeof clusterFile>;

/** Returns the fields of cluster.json that a cluster and an embedded installation have in common. */
export function describeInstallation(setup: Setup, ports: Ports): z.output<typeof details> {
  const { site, speed, host } = setup;
  return { site: site.name, speed, host, telnet: ports.telnet, panel: panelAddress(setup, ports) };
}

export const clusterFileIn = (out: string): string => join(out, 'cluster.json');

export function writeClusterFile(
  path: string,
  fields: ClusterDescription,
  pids: Record<string, number | undefined>,
): void {
  replaceFile(path, `${JSON.stringify({ ...fields, launcher: process.pid, pids }, undefined, 2)}\n`, { mode: 0o600 });
}

/**
 * Returns undefined if there is no such file, or if the launcher that wrote it is no longer running, as after a power
 * cut.
 */
export function readClusterFile(out: string): ClusterFile | undefined {
  const path = clusterFileIn(out);
  let file: ClusterFile;
  try {
    file = clusterFile.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new UsageError(`${path}: ${code ? systemCause(error) : 'it is not as `gecos up` writes it'}`);
  }
  return isAlive(file.launcher) ? file : undefined;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
