// Generates TLS certificates and NATS credentials for a test.

import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, sign } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from './folders.ts';

const BASE_32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

/**
 * Creates a certificate authority. `issue` returns the paths of a certificate and key for names such as `IP:127.0.0.1`.
 */
export function certificateAuthority() {
  const dir = temporaryFolder();
  const make = (name, ...args) => {
    const [cert, key] = ['pem', 'key'].map((ending) => join(dir, `${name}.${ending}`));
    const common = 'req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256'.split(' ');
    execFileSync('openssl', [...common, '-subj', `/CN=${name}`, '-out', cert, '-keyout', key, ...args], {
      stdio: 'pipe',
    });
    return { cert, key };
  };
  const root = make('authority');
  const signed = ['-CA', root.cert, '-CAkey', root.key, '-addext', 'basicConstraints=CA:FALSE'];
  return { ca: root.cert, issue: (name, names) => make(name, ...signed, '-addext', `subjectAltName=${names}`) };
}

/**
 * Encodes a NATS nkey: base 32 of the bytes and their CRC-16. The first bytes become the prefix that marks the key's
 * kind.
 */
function nkey(...bytes) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  const bits = [...bytes, crc & 0xff, crc >> 8].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  return bits.replace(/.{1,5}/g, (five) => BASE_32[Number.parseInt(five.padEnd(5, '0'), 2)]);
}

function keyPair(letter) {
  const { privateKey } = generateKeyPairSync('ed25519');
  const { x, d } = privateKey.export({ format: 'jwk' });
  const kind = BASE_32.indexOf(letter);
  return {
    privateKey,
    name: nkey(kind << 3, ...Buffer.from(x, 'base64url')),
    seed: nkey((BASE_32.indexOf('S') << 3) | (kind >> 2), (kind & 3) << 6, ...Buffer.from(d, 'base64url')),
  };
}

function jwt(issuer, subject, type, claims = {}) {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const body = {
    iss: issuer.name,
    sub: subject.name,
    iat: 1,
    nats: { type, version: 2, ...claims },
  };
  const text = `${part({ typ: 'JWT', alg: 'ed25519-nkey' })}.${part(body)}`;
  return `${text}.${sign(null, Buffer.from(text), issuer.privateKey).toString('base64url')}`;
}

/**
 * Creates a NATS operator with one account and one user. Returns the paths of the server's config and the user's creds.
 */
export function natsOperator() {
  const dir = temporaryFolder();
  const [operator, account, user] = ['O', 'A', 'U'].map(keyPair);
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const accountJwt = jwt(operator, account, 'account', { limits: { ...unlimited, conn: -1, wildcards: true } });
  const { seed } = user;
  const block = (title, text) => `-----BEGIN ${title}-----\n${text}\n------END ${title}------\n\n`;
  const [config, creds] = [join(dir, 'nats.conf'), join(dir, 'user.creds')];
  writeFileSync(
    config,
    `operator: "${jwt(operator, operator, 'operator')}"
    resolver: MEMORY
    resolver_preload: { ${account.name}: "${accountJwt}" }\n`,
  );
  writeFileSync(creds, block('NATS USER JWT', jwt(account, user, 'user', unlimited)) + block('USER NKEY SEED', seed));
  return { config, creds, seed };
}
