// Checks the options of `gecos remote` before any call is made.

import { DEFAULT_OUT, InstallationError, LOOPBACK, UsageError } from '@gecos/installation';
import { readClusterFile } from '@gecos/installation/node';
import type { Address } from '@gecos/station';
import { parsePort } from '../inputs/numbers.ts';
import { checkOut } from '../inputs/user-file.ts';

/** Maps a wildcard listening address to the loopback address that reaches it. */
const LOOPBACK_OF: Readonly<Record<string, string>> = { '0.0.0.0': LOOPBACK, '::': '::1' };

export interface StationOptions {
  out?: string;
  telnet?: string;
  host?: string;
  station?: string;
  status?: boolean;
  abort?: string;
  output?: boolean;
}

interface Destination extends Address {
  /** The installation's folder, if the address was read from its cluster.json. */
  out?: string;
}

export function checkRequest(paths: readonly string[], options: StationOptions): void {
  const { station, abort } = options;
  const question = (['status', 'abort', 'output'] as const).find((name) => options[name] !== undefined);
  if (!question && paths.length === 0) throw new UsageError('name a deck, or use --status, --abort or --output');
  if (question && paths.length > 0) throw new UsageError(`--${question} takes no deck`);
  if (question && station === undefined) {
    throw new UsageError(`--${question} needs --station, with the ID that sent the jobs`);
  }
  if (station !== undefined && !/^(?!00)[A-Z0-9]{2}$/i.test(station)) {
    throw new UsageError(`--station ${station}: use two letters or digits, other than 00`);
  }
  if (abort !== undefined && !/^[!-_a-z]{1,6}$/.test(abort)) {
    throw new UsageError(`--abort ${abort}: use the SNUMB of a job, as --status shows it`);
  }
}

export function destinationOf({ out = DEFAULT_OUT, telnet, host }: StationOptions): Destination {
  if (telnet !== undefined) return { host: host || LOOPBACK, port: parsePort('--telnet', telnet, 1) };
  if (host !== undefined) throw new UsageError('--host needs --telnet, with the port of the DATANET-30');
  checkOut(out);
  const file = readClusterFile(out);
  if (!file) {
    const advice = 'start one with `gecos up`, name its folder with --out, or give its port with --telnet';
    throw new InstallationError(`no installation is running in ${out}; ${advice}`);
  }
  if (file.telnet === undefined) {
    throw new InstallationError(`the installation in ${out} has no DATANET-30 that takes calls; use \`gecos submit\``);
  }
  const listening = file.host ?? LOOPBACK;
  return { host: LOOPBACK_OF[listening] ?? listening, port: file.telnet, out };
}
