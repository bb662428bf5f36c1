import { DEVICE_TYPES } from '@gecos/devices';
import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { example, inRepository, service } from './support.ts';

/** What no script can read back. */
const PUNCHED = {
  'card-punch': [
    'CP1.deck',
    'FIRST CARD\nSECOND CARD\n~raw500500017777\nEDITED        CARD\nONLY ONCE\nONE\nTWO\nTHREE\nFOUR\nLAST CARD\n',
  ],
  'paper-tape': ['PT1.ptp', '\0\0\xff\x01\x02\x03\x04\x05\x06DONE\r\n'],
};

test.each(DEVICE_TYPES)('the script for the %s passes, and gives the same answers over NATS', async (type) => {
  const [here, there] = [sandbox(), sandbox()];
  const { url } = await natsServer();
  const mount = type === 'paper-tape' ? ['--mount', `PT1=${inRepository('examples/devices/greeting.ptp')}`] : [];
  const [embedded, remote] = await Promise.all([
    here.gecos('device', '--json', '--out', here.out, example(type)),
    service(type, url, there.out, ...mount).then(() => there.gecos('device', '--json', '--nats', url, example(type))),
  ]);

  expect(embedded).toMatchObject({ code: 0, stderr: '' });
  expect(remote.code, remote.stderr).toBe(0);
  expect(JSON.parse(embedded.stdout).outcome).toBe('passed');
  expect(JSON.parse(remote.stdout)).toEqual(JSON.parse(embedded.stdout));
  if (type in PUNCHED) {
    const [file, content] = PUNCHED[type];
    for (const place of [here, there]) expect(place.bytes(file).toString('latin1')).toBe(content);
  }
});
