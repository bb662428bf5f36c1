// The options that describe an installation, for every command that starts one or a part of one.

import type { Command } from 'commander';
import { UsageError } from '../errors.ts';
import { parseMount } from '../inputs/mounts.ts';
import type { NatsAddress } from '../inputs/nats-address.ts';
import { parseSpeed } from '../inputs/numbers.ts';
import { siteAt } from '../inputs/site-file.ts';
import type { Setup } from '../installation.ts';

export interface SetupOptions {
  out: string;
  site?: string;
  mount?: string[];
  speed: string;
  fsync?: boolean;
  nats?: string;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addSetupOptions(command: Command): Command {
  return command
    .option('--out <dir>', "the installation's folder: paper, reels and the summary", 'gecos-out')
    .option('--site <file>', 'the installation, in YAML; `gecos site` prints the default')
    .option(
      '--mount <name=file>',
      'put a file on a unit (CR2=data.txt) or make it a reel (00101=old.tap); add ,ring to let a reel be written, ' +
        ',7track for seven-track packing, or ,cut to drop text past column 80; may be repeated',
      collect,
    )
    .option('--speed <max|n>', 'no waiting, or n times the speed of 1968', 'max')
    .option('--fsync', 'make every acknowledged write survive a power cut');
}

export function setupFrom({ out, site, mount = [], speed, fsync = false }: SetupOptions): Setup {
  if (!out) throw new UsageError('--out needs the name of a folder');
  return { out, site: siteAt(site), mounts: mount.map(parseMount), speed: parseSpeed(speed), fsync };
}

/** The server that the command line or the environment names, if either does. */
export function givenServer(options: SetupOptions): NatsAddress | undefined {
  const url = options.nats ?? (process.env.NATS_URL || undefined);
  return url === undefined ? undefined : { url, token: process.env.NATS_TOKEN || undefined };
}
