import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { certificateAuthority, natsOperator } from '../../../../test/support/credentials.ts';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { natsAccess } from './nats-address.ts';

test.each([
  'nats://ann:sec/ret@localhost',
  'nats://ann:sec,ret@localhost',
  'nats://sec,ret@localhost',
  'nats://sec/ret@localhost',
  'nats://sec#ret@localhost',
  'nats://ann:sec%ret@localhost',
  'nats://sec@localhost,http://ret@localhost',
  'nats://localhost?token=secret',
])('%s is refused, and no part of its secret is repeated or taken for a host', (url) => {
  expect(() => natsAccess({ url })).toThrow(/^'nats:\/\/localhost' is not a NATS URL/);
});

test('credentials that cannot work are refused before any server is tried', () => {
  const { ca, issue } = certificateAuthority();
  const [one, other] = [issue('one', 'DNS:one'), issue('other', 'DNS:other')];
  const { creds } = natsOperator();
  const refusals = [
    [{ creds: 'missing.creds' }, 'missing.creds (NATS_CREDS): no such file or directory'],
    [{ creds: ca }, 'not a NATS creds file'],
    [{ key: '-----BEGIN PRIVATE KEY-----', cert: one.cert }, /^NATS_KEY takes the name of a file, not its text$/],
    [{ ca: creds }, '(NATS_CA): not a certificate'],
    [{ cert: one.cert }, 'NATS_CERT and NATS_KEY go together'],
    [{ cert: one.cert, key: other.key }, 'not a certificate and its unencrypted key'],
    [{ password: 'word' }, 'NATS_USER and NATS_PASSWORD go together'],
  ];
  for (const [given, errorText] of refusals)
    expect(() => natsAccess({ url: 'localhost', ...given })).toThrow(errorText);
});

test.each(['creds', 'ca', 'cert', 'key'])('a %s file of more than 1 MiB, or without an end, is refused', (setting) => {
  const long = join(temporaryFolder(), 'long');
  writeFileSync(long, Buffer.alloc(1_048_577, 'A'));
  const { cert, key } = certificateAuthority().issue('one', 'DNS:one');
  for (const path of [long, '/dev/zero']) {
    const errorText = `${path} (NATS_${setting.toUpperCase()}): longer than 1 MiB`;
    expect(() => natsAccess({ url: 'localhost', cert, key, [setting]: path })).toThrow(errorText);
  }
});
