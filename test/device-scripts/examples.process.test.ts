import { DEVICE_TYPES } from '@gecos/devices';
import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { example, inRepository, service } from './support.ts';

test.each(DEVICE_TYPES)('the script for the %s passes, and gives the same answers over NATS', async (type) => {
  const [here, there] = [sandbox(), sandbox()];
  const { url } = await natsServer();
  const mount = type === 'paper-tape' ? ['--mount', `PT1=${inRepository('examples/devices/greeting.ptp')}`] : [];
  const [embedded, remote] = await Promise.all([
    here.gecos('device', '--json', '--out', here.out, example(type)),
    service(type, url, there.out, ...mount).then(() =>
      there.gecos('device', '--json', '--nats', url, '--out', there.out, example(type)),
    ),
  ]);

  expect(embedded).toMatchObject({ code: 0, stderr: '' });
  expect(remote.code, remote.stderr).toBe(0);
  expect(JSON.parse(embedded.stdout).outcome).toBe('passed');
  const { steps, ...verdict } = JSON.parse(embedded.stdout);
  const overNats = steps.map((it) => (it.text === 'restart' ? { ...it, skipped: expect.any(String) } : it));
  expect(JSON.parse(remote.stdout)).toEqual({ ...verdict, steps: overNats });
});

test('over NATS with no folder, a look at the medium is refused, or skipped aloud if the script allows that', async () => {
  const place = sandbox({ 'x.bench': 'unit CP1\nexpect no cards' });
  const { url } = await natsServer();
  await service('card-punch', url, place.out);
  expect(await place.gecos('device', '--nats', url, 'x.bench')).toMatchObject({
    code: 2,
    stderr: "gecos: x.bench:2:8: cannot read the medium: it is in the service's folder; name that with --out\n",
  });
  expect(await place.gecos('device', '--nats', url, example('card-punch'))).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('skipped 11 statements that --nats cannot run'),
  });
});
