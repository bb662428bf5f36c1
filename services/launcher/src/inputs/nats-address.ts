import type { NatsAccess } from '@gecos/bus/nats';
import { UsageError } from '../errors.ts';

const DEFAULT_PORT = '4222';

/** As NATS_URL and NATS_TOKEN have it. */
export interface NatsAddress {
  /** One URL, or several with commas between. */
  url: string;
  token?: string;
}

function parseUrl(text: string): { server: string; username: string; password: string; isTls: boolean } {
  try {
    const { protocol, hostname, port, username, password } = new URL(text.includes('://') ? text : `nats://${text}`);
    if (hostname && (protocol === 'nats:' || protocol === 'tls:')) {
      return {
        server: `${hostname}:${port || DEFAULT_PORT}`,
        username: decodeURIComponent(username),
        password: decodeURIComponent(password),
        isTls: protocol === 'tls:',
      };
    }
  } catch {
    // The one message below serves for every mistake.
  }
  const withoutSecret = text.replace(/[^/]*@/g, '');
  throw new UsageError(`'${withoutSecret}' is not a NATS URL; write one such as nats://127.0.0.1:4222`);
}

/** A URL may hold `user:password@` or `token@`, which then goes before the token given apart. */
export function natsAccess({ url, token }: NatsAddress): NatsAccess {
  const urls = url.split(',').map((text) => parseUrl(text.trim()));
  const { username, password } = urls.find((it) => it.username) ?? { username: token, password: '' };
  return {
    servers: urls.map((it) => it.server),
    tls: urls.some((it) => it.isTls),
    ...(password ? { user: username, pass: password } : { token: username || undefined }),
  };
}
