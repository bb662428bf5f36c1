// Who may use the panel. It can run programs and kill processes, so a page of another site must get nothing from it,
// even by way of the browser of someone who has it open.

import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { HttpError } from '../http-error.ts';

export interface AccessRules {
  /** Without one, whoever can reach the port is let in. */
  token: string | undefined;
  /** The names that the panel may be asked for by, beside loopback's and the address that a request came to. */
  hostNames: readonly string[];
}

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** A name that someone else's DNS has pointed here shows in the Host, and their page shows in the Origin. */
export function requireOwnOrigin({ headers, socket }: IncomingMessage, { hostNames }: AccessRules): void {
  const { host = '', origin } = headers;
  const name =
    /^(\[[\da-f:.]+\]|[\w.-]+)(:\d+)?$/i
      .exec(host)?.[1]
      .replace(/^\[|\]$/g, '')
      .toLowerCase() ?? '';
  const ownAddress = socket.localAddress?.replace(/^::ffff:/, '');
  if (!isLoopback(name) && name !== ownAddress && !hostNames.some((it) => it.toLowerCase() === name)) {
    throw new HttpError(
      403,
      'the panel is not known by that name; use its address, or add the name to GECOS_PANEL_HOSTS',
    );
  }
  const isOwnPage = origin === undefined || origin === `http://${host}` || origin === `https://${host}`;
  const isNavigation = headers['sec-fetch-mode'] === 'navigate' && headers['sec-fetch-dest'] === 'document';
  const isFromAfar = /^(cross|same)-site$/.test(headers['sec-fetch-site'] ?? '');
  if (!isOwnPage || (isFromAfar && !isNavigation)) throw new HttpError(403, 'the panel serves only its own page');
}

/** The page sends the token in a header, and a link to download has it in its query. A cookie would go to every port. */
export function requireToken({ headers }: IncomingMessage, url: URL, { token }: AccessRules): void {
  if (token === undefined) return;
  const given = headers.authorization?.replace(/^Bearer /, '') ?? url.searchParams.get('token') ?? '';
  if (!timingSafeEqual(digest(given), digest(token))) {
    throw new HttpError(401, 'this panel needs its token: open the address that it printed, which ends in #token=');
  }
}
