// The ways into a server of the user's own.

import { describe, expect, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { certificateAuthority, natsOperator } from '../support/credentials.ts';
import { natsServer } from '../support/nats-server.ts';
import { sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

/** Few units, so that there are few processes. */
const site = (name) => `name: ${name}
subsystems:
  - { type: disc, channels: [{ channel: 1 }], units: [{ name: DS1 }] }
  - { type: magnetic-tape, channels: [{ channel: 2 }], units: [{ name: MT1 }, { name: MT2 }] }
  - { type: card-reader, channels: [{ channel: 6 }], units: [{ name: CR1 }] }
  - { type: printer, channels: [{ channel: 8 }], units: [{ name: PR1 }] }
  - { type: printer, channels: [{ channel: 9 }], units: [{ name: PR2 }] }
  - { type: typewriter, channels: [{ channel: 15 }], units: [{ name: TY1 }] }`;

const room = (name = 'room') =>
  sandbox({ 'a.job': sampleJob([`CARD OF ${name.toUpperCase()}`]), 'site.yaml': site(name) });
const SITE = ['--site', 'site.yaml'];
const SECRET = 'open/se,same@1';

const tlsServer = ({ cert, key }, ...more) => natsServer('--tls', '--tlscert', cert, '--tlskey', key, ...more);

/** What a service says that it is waiting for. */
async function obstacle(env) {
  const { captured, child } = startGecos(['service', 'ioc'], { env });
  const cause = await until(() => captured.stderr.match(/"cause":"(.*?)"/)?.[1] ?? (child.exitCode && captured.stderr));
  expect(captured.stderr).not.toContain('se,same');
  child.kill();
  return cause;
}

describe('an installation and its clients get in', () => {
  test('by a creds file, over TLS with a private authority and a client certificate', async () => {
    const { config, creds, seed } = natsOperator();
    const { ca, issue } = certificateAuthority();
    const server = await tlsServer(
      issue('server', 'IP:127.0.0.1'),
      '--tlsverify',
      '--tlscacert',
      ca,
      '--config',
      config,
    );
    const { cert, key } = issue('client', 'DNS:client');
    const tls = { NATS_CA: ca, NATS_CERT: cert, NATS_KEY: key };
    const place = room();
    const up = await place.up(['--nats', server.url, '--creds', creds, ...SITE], { env: tls });
    const far = ['console', '--nats', server.url, ...SITE];
    expect(
      await Promise.all([
        place.submit(['a.job'], { env: { ...tls, NATS_CREDS: creds } }).ended,
        startGecos([...far, '--creds', creds], { cwd: place.dir, env: tls, input: 'time\n' }).ended,
        startGecos([...far, '--creds', natsOperator().creds], { cwd: place.dir, env: tls }).ended,
      ]),
    ).toMatchObject([
      { code: 0, stdout: expect.stringContaining('CARD OF ROOM') },
      { code: 0, stdout: expect.stringMatching(/^UP \d/m) },
      { code: 3, stderr: `gecos: cannot reach NATS at ${server.address}: authorization violation\n` },
    ]);
    expect(place.processes().join() + place.read('services.log') + place.read('cluster.json')).not.toContain(seed);
    expect((await up.stop()).code).toBe(0);
  });

  test('by user and password, at the live server of a list, and two sites there keep apart', async () => {
    const [dead, server] = [await natsServer(), await natsServer('--user', 'ann', '--pass', SECRET)];
    await dead.kill();
    const [east, west] = [room('east'), room('west')];
    const byName = { NATS_URL: `${dead.url},${server.url}`, NATS_USER: 'ann', NATS_PASSWORD: SECRET };
    const byUrl = { NATS_URL: `nats://ann:${encodeURIComponent(SECRET)}@${server.address}` };
    await east.up(SITE, { env: byUrl });
    const ended = await Promise.all([
      east.submit(['a.job']).ended,
      west.run(['--cluster', ...SITE, 'a.job'], { env: byName }),
    ]);
    expect(ended.map(({ code, stdout }) => [code, stdout.match(/CARD OF \w+/g)])).toEqual([
      [0, ['CARD OF EAST']],
      [0, ['CARD OF WEST']],
    ]);
    const told = [east.processes(), east.read('services.log'), west.read('services.log'), JSON.stringify(ended)];
    expect(told.join()).not.toContain('same');
  });

  test('at a private server, whatever credentials are set for another', async () => {
    const env = { NATS_CREDS: natsOperator().creds, NATS_CA: certificateAuthority().ca, NATS_TOKEN: 'other' };
    const place = room();
    await place.up(SITE, { env });
    expect(await place.submit(['a.job'], { env }).ended).toMatchObject({ code: 0 });
  });
});

describe('a service that cannot get in says why', () => {
  test('with a wrong password, and at each server of a list', async () => {
    const [dead, server] = [await natsServer(), await natsServer('--user', 'ann', '--pass', 'other')];
    await dead.kill();
    const env = { NATS_URL: `${server.url},${dead.url}`, NATS_USER: 'ann', NATS_PASSWORD: SECRET };
    expect(await obstacle(env)).toBe('authorization violation; connection refused');
  });

  test('with an unknown authority, a certificate for another name, or no certificate of its own', async () => {
    const { ca, issue } = certificateAuthority();
    const strict = await tlsServer(issue('server', 'IP:127.0.0.1'), '--tlsverify', '--tlscacert', ca);
    const misnamed = await tlsServer(issue('other', 'DNS:localhost'));
    expect(
      await Promise.all([
        obstacle({ NATS_URL: `tls://${strict.address}` }),
        obstacle({ NATS_URL: misnamed.url, NATS_CA: ca }),
        obstacle({ NATS_URL: strict.url, NATS_CA: ca }),
      ]),
    ).toEqual([
      expect.stringMatching(/unable to verify|self.signed/),
      expect.stringContaining('does not match'),
      expect.stringContaining('client certificate'),
    ]);
  });
});
