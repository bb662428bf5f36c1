// The schemas of docs/protocol.md, and devices that are not the project's own services.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { silentLog } from '@gecos/bus';
import { NatsBus } from '@gecos/bus/nats';
import * as messages from '@gecos/protocol';
import { expect, onTestFinished, test } from 'vitest';
import { SCHEMA_FOLDER, schemas } from '../../scripts/schemas.ts';
import { openBench } from '../../services/gecos/src/library/bench.ts';
import { sandbox } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { example, pythonPrinter, runText } from './support.ts';

const written = Object.fromEntries(
  readdirSync(SCHEMA_FOLDER).map((name) => [name, JSON.parse(readFileSync(join(SCHEMA_FOLDER, name), 'utf8'))]),
);

test('the schemas are those of the code', () => {
  expect(written, 'run `make schemas`').toEqual(JSON.parse(JSON.stringify(schemas())));
});

test("the printer in Python passes the printer's own script", async () => {
  const { url } = await natsServer();
  const place = sandbox();
  pythonPrinter(url, place.out, 'PR1', 'PR2');
  const [python, own] = await Promise.all([
    place.gecos('device', '--nats', url, example('printer')),
    place.gecos('device', example('printer')),
  ]);
  expect(python).toMatchObject({ code: 0, stderr: '', stdout: own.stdout });
});

test('the printer in Python prints a line once, though it is killed before its answer is heard', async () => {
  const { url } = await natsServer();
  const place = sandbox();
  const first = pythonPrinter(url, place.out, 'PR1');
  const bench = await openBench('PR1', { nats: url });
  onTestFinished(() => bench.close());
  await bench.run('fault lost-interrupt\nprint "ONCE"\nexpect no answer');
  await first.kill();
  pythonPrinter(url, place.out, 'PR1');
  await bench.run('reissue\nprint "MORE"\nfence\nrepeat\nexpect no answer');
  expect(place.read('PR1.txt')).toBe('ONCE\nMORE\n');
});

test('the author of a device is told which field of a message is wrong', async () => {
  const { url, address } = await natsServer();
  const bus = new NatsBus({ access: { servers: [address] }, site: 'default', name: 'test', log: silentLog });
  onTestFinished(() => bus.close());
  bus.subscribe(messages.controlTopic('PR1'), ({ kind, epoch, number }) => {
    const report = kind === 'roll-call' ? { kind: 'present', epoch: 0 } : { kind: 'done', epoch, number, result: {} };
    bus.publish(messages.reportTopic, { ...report, unit: 'PR1', epoch: 'one' });
    bus.publish(messages.reportTopic, { ...report, unit: 'PR1' });
  });
  const { code, stderr } = await runText('unit PR1', '--nats', url);
  expect(code).toBe(0);
  expect(stderr).toMatch(/^gecos: dropped a bad message on processor.report: epoch: .*\n$/);
});
