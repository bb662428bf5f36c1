// Runs device scripts against a bus that loses messages, and against devices that break the protocol.

import { readFileSync } from 'node:fs';
import { LocalBus, SimulatedClock, silentLog } from '@gecos/bus';
import { Runner, readScript, UnitDriver } from '@gecos/device-test';
import { startMagneticTape } from '@gecos/magnetic-tape';
import { diskFolder } from '@gecos/media/node';

import { startPrinter } from '@gecos/printer';
import { chance } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { example } from './support.ts';

const site = makeSite();

/** `meddle` gives the messages that are delivered in place of one. */
function rig(start, text, meddle = (message) => [message]) {
  const clock = new SimulatedClock();
  const wire = new LocalBus(clock);
  const bus = {
    subscribe: (topic, receive) => wire.subscribe(topic, receive),
    publish(topic, message) {
      for (const it of meddle(message)) wire.publish(topic, it);
    },
  };
  const folder = temporaryFolder();
  const service = start({ site, bus, clock, log: silentLog }, { folder: diskFolder(folder) });
  onTestFinished(() => service.stop());
  const script = readScript(text, 'x.bench', site);
  const runner = (client) =>
    new Runner({
      ...script,
      harness: { folder },
      mounts: [],
      obstacles: { restart: 'this rig keeps its service' },
      driver: new UnitDriver({ bus, clock, client }, script.unit.name),
    });
  const first = runner('first');
  const run = () => clock.run(first.boot().then(() => first.run(script)));
  return { run, clock, script, first, runner };
}

test.each([
  ['printer', startPrinter],
  ['magnetic-tape', startMagneticTape],
])('the script for the %s passes though messages are lost and doubled', async (type, start) => {
  for (let seed = 0; seed < 10; seed++) {
    let messages = 0;
    const lossy = (message) => [[], [message, message]][Math.floor(8 * chance(seed, messages++))] ?? [message];
    await expect(rig(start, readFileSync(example(type), 'utf8'), lossy).run(), `seed ${seed}`).resolves.toBeUndefined();
  }
});

const answers = (change) => (message) => [message.kind === 'answer' ? { ...message, ...change(message) } : message];

test.each([
  [{ order: 1 }, 'it tells of a second order'],
  [{ residue: 2 }, 'its residue is 2, and the count was 1'],
  [{ lengths: [1, 1] }, 'it moved 1 1 words, and the order was for 1'],
  [{ lengths: [0] }, 'its lengths come to 0 words, and its data has 1'],
])('an answer with %j breaks the protocol', async (fields, breach) => {
  const meddle = answers(({ number }) => (number === 3 ? fields : {}));
  const { run } = rig(startMagneticTape, 'unit MT1\nmount A\nWTB "A"\nBSR\nRTB 1 word', meddle);
  await expect(run()).rejects.toThrow(
    new RegExp(`^x.bench:5: expected an answer that the IOC would take; .*${breach}`),
  );
});

test('a repeat must get the first answer', async () => {
  let micros = 0;
  const { run } = rig(
    startPrinter,
    'unit PR1\nprint "A"\nrepeat',
    answers(() => ({ micros: ++micros })),
  );
  await expect(run()).rejects.toThrow(/^x.bench:3: expected the first answer again, .*took 1 us; got .*took 2 us/);
});

test('a unit that only ever says that it is working is given up', async () => {
  const { run } = rig(
    startPrinter,
    'unit PR1\nprint "A"',
    answers(() => ({ kind: 'working' })),
  );
  await expect(run()).rejects.toThrow('x.bench:2: PR1 does not answer connect 1');
});

test('a device test whose unit is booted by someone else says so', async () => {
  const { run, clock, script, first, runner } = rig(startPrinter, 'unit PR1\nprint "A"');
  await run();
  await clock.run(runner('second').boot());
  await expect(clock.run(first.run(script))).rejects.toThrow('x.bench:2: PR1 has been taken by a processor');
});
