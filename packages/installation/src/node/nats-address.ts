// Parses the address and credentials of a NATS server from options and environment variables. No error message from
// this file may include a secret.

import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import type { NatsAccess } from '@gecos/bus/nats';
import { UsageError } from '../errors.ts';
import { readFirstBytes, systemCause } from './files.ts';

const DEFAULT_PORT = '4222';

/** The size limit for a credentials file. A system's whole bundle of CA certificates is about a quarter of this. */
const MAX_FILE_BYTES = 2 ** 20;

export const NATS_VARIABLES = {
  token: 'NATS_TOKEN',
  user: 'NATS_USER',
  password: 'NATS_PASSWORD',
  creds: 'NATS_CREDS',
  ca: 'NATS_CA',
  cert: 'NATS_CERT',
  key: 'NATS_KEY',
} as const;

type Setting = keyof typeof NATS_VARIABLES;
const SETTINGS = Object.keys(NATS_VARIABLES) as Setting[];
export const FILE_SETTINGS = ['creds', 'ca', 'cert', 'key'] as const;

export type Credentials = Partial<Record<Setting, string>>;

export interface NatsAddress extends Credentials {
  /** One URL, or several separated by commas. */
  url: string;
}

export function credentialsFromOptions(options: { creds?: string }): Credentials {
  const given: Credentials = Object.fromEntries(
    SETTINGS.map((it) => [it, process.env[NATS_VARIABLES[it]] || undefined]),
  );
  return { ...given, creds: options.creds ?? given.creds };
}

/** Returns the server that the command line or the environment names, or undefined if neither names one. */
export function serverFromOptions(options: { nats?: string; creds?: string }): NatsAddress | undefined {
  const url = options.nats ?? (process.env.NATS_URL || undefined);
  return url === undefined ? undefined : { url, ...credentialsFromOptions(options) };
}

/** Rejects --creds. It is called by a command that will use a private server, or no server. */
export function refuseCreds({ creds }: { creds?: string }): void {
  if (creds !== undefined) throw new UsageError('--creds is for a server that runs already; name one with --nats');
}

/**
 * Returns the NATS variables for a child process. Settings that the address lacks are unset, so that the child inherits
 * no credentials meant for another server.
 */
export function natsEnvironment(address: NatsAddress): NodeJS.ProcessEnv {
  return { NATS_URL: address.url, ...Object.fromEntries(SETTINGS.map((it) => [NATS_VARIABLES[it], address[it]])) };
}

interface ServerUrl {
  server: string;
  username: string;
  password: string;
  isTls: boolean;
}

function parseUrl(text: string, index: number): ServerUrl | undefined {
  const hasScheme = text.includes('://');
  // This piece is the tail of a password that contains a comma, and is not a URL.
  if (index > 0 && !hasScheme && text.includes('@')) return undefined;
  try {
    const url = new URL(hasScheme ? text : `nats://${text}`);
    const { protocol, hostname, port, username, password, pathname, search, hash } = url;
    if (!hostname || pathname.length > 1 || search || hash || !['nats:', 'tls:'].includes(protocol)) return undefined;
    return {
      server: `${hostname}:${port || DEFAULT_PORT}`,
      username: decodeURIComponent(username),
      password: decodeURIComponent(password),
      isTls: protocol === 'tls:',
    };
  } catch {
    return undefined;
  }
}

function parseUrls(list: string): ServerUrl[] {
  const urls = list.split(',').map((text, index) => parseUrl(text.trim(), index));
  if (urls.every((it) => it !== undefined)) return urls;
  const shown = list.replace(/(^\w+:\/\/)?.*@/s, '$1').replace(/[?#].*/s, '');
  const hint = list.includes('@') ? ', and percent-encode any of , / ? # % in its credentials' : '';
  throw new UsageError(`'${shown}' is not a NATS URL; write one such as nats://127.0.0.1:4222${hint}`);
}

function fileOf(address: NatsAddress, setting: Setting): string | undefined {
  const path = address[setting];
  if (path === undefined) return undefined;
  if (path.includes('-----')) throw new UsageError(`${NATS_VARIABLES[setting]} takes the name of a file, not its text`);
  const refusal = (cause: string): UsageError => new UsageError(`${path} (${NATS_VARIABLES[setting]}): ${cause}`);
  let bytes: Buffer;
  try {
    bytes = readFirstBytes(path, MAX_FILE_BYTES + 1);
  } catch (error) {
    throw refusal(systemCause(error));
  }
  if (bytes.length <= MAX_FILE_BYTES) return bytes.toString();
  throw refusal(`longer than ${MAX_FILE_BYTES / 2 ** 20} MiB, so not credentials, a certificate or a key`);
}

/**
 * Returns the first of these that is present: the URL's `user:password@` or `token@`, a creds file, a user and
 * password, a token.
 */
function identityOf(address: NatsAddress, urls: ServerUrl[]): Pick<NatsAccess, 'token' | 'user' | 'pass' | 'creds'> {
  const inUrl = urls.find((it) => it.username);
  if (inUrl) return inUrl.password ? { user: inUrl.username, pass: inUrl.password } : { token: inUrl.username };
  const creds = fileOf(address, 'creds');
  if (creds !== undefined) {
    if (/USER JWT-{3,}\s+\S+\s.*SEED-{3,}\s+SU[A-Z2-7]{56}\s+-{3,}/s.test(creds)) return { creds: `${creds}\n` };
    throw new UsageError(`${address.creds}: not a NATS creds file, which holds a user's JWT and seed`);
  }
  const { user, password, token } = address;
  if (!user !== !password) throw new UsageError('NATS_USER and NATS_PASSWORD go together; set both or neither');
  return user ? { user, pass: password } : { token };
}

function certificatesOf(address: NatsAddress): NatsAccess['certificates'] {
  if (!address.cert !== !address.key) throw new UsageError('NATS_CERT and NATS_KEY go together; set both or neither');
  const [ca, cert, key] = (['ca', 'cert', 'key'] as const).map((setting) => fileOf(address, setting));
  const check = (parse: () => unknown, errorText: string): void => {
    try {
      parse();
    } catch {
      throw new UsageError(errorText);
    }
  };
  if (ca !== undefined) check(() => new X509Certificate(ca), `${address.ca} (NATS_CA): not a certificate in PEM`);
  if (cert !== undefined) {
    const errorText = `${address.cert} and ${address.key}: not a certificate and its unencrypted key, in PEM`;
    check(() => [new X509Certificate(cert), createSecureContext({ cert, key })], errorText);
  }
  return ca || cert ? { ca, cert, key } : undefined;
}

/**
 * Returns the connection options for an address, and reads the files that it names. Giving a certificate turns TLS on.
 */
export function natsAccess(address: NatsAddress): NatsAccess {
  const urls = parseUrls(address.url);
  const certificates = certificatesOf(address);
  return {
    servers: urls.map((it) => it.server),
    tls: certificates !== undefined || urls.some((it) => it.isTls),
    certificates,
    ...identityOf(address, urls),
  };
}
