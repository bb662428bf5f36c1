// Where the panel is, and what it takes to get in.

import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import { LOOPBACK, type Setup } from '@gecos/installation';
import { isLoopback } from '@gecos/panel/guard';
import type { PanelOptions } from '@gecos/panel/node';

/** The build puts the page beside the command. */
const ASSETS = fileURLToPath(new URL('panel', import.meta.url));

/** Beyond loopback the panel needs a token, so one is made if none is given. */
export function panelTokenFor(host: string = LOOPBACK): string | undefined {
  return process.env.GECOS_PANEL_TOKEN || (isLoopback(host) ? undefined : randomBytes(18).toString('base64url'));
}

export function panelOptions({ host = LOOPBACK, ports, panelToken: token }: Setup): PanelOptions {
  const given = (process.env.GECOS_PANEL_HOSTS ?? '').split(/[ ,]+/).filter(Boolean);
  const hostNames = isLoopback(host) ? given : [...given, host, hostname()];
  return { host, port: ports?.panel ?? 0, token, hostNames, assets: ASSETS };
}
