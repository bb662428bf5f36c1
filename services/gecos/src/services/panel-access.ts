// Works out the web panel's options: its address, its access token and the host names that it accepts.

import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import { LOOPBACK, type Setup } from '@gecos/installation';
import { isLoopback } from '@gecos/panel/guard';
import type { PanelOptions } from '@gecos/panel/node';

/** The folder of the panel's page. The build puts it beside the bundled command. */
const ASSETS = fileURLToPath(new URL('panel', import.meta.url));

/** Returns the panel's token. A panel that listens beyond loopback needs one, so one is generated if none is set. */
export function panelTokenFor(host: string = LOOPBACK): string | undefined {
  return process.env.GECOS_PANEL_TOKEN || (isLoopback(host) ? undefined : randomBytes(18).toString('base64url'));
}

export function panelOptions({ host = LOOPBACK, ports, panelToken: token }: Setup): PanelOptions {
  const given = (process.env.GECOS_PANEL_HOSTS ?? '').split(/[ ,]+/).filter(Boolean);
  const hostNames = isLoopback(host) ? given : [...given, host, hostname()];
  return { host, port: ports?.panel ?? 0, token, hostNames, assets: ASSETS };
}
