import { decodeMessage, defineQuery, encodeMessage } from '@gecos/protocol';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { LocalBus } from './local-bus.ts';
import { Client, NoAnswerError, RefusedError, serve } from './query.ts';
import { SimulatedClock, StalledError } from './simulated-clock.ts';

const double = defineQuery('double', z.number(), z.number());

/** `loses` is asked about each message, which is counted from 1. */
function rig(loses = () => false) {
  const clock = new SimulatedClock();
  const local = new LocalBus(clock);
  let count = 0;
  const bus = {
    subscribe: (topic, receive) => local.subscribe(topic, receive),
    publish(topic, message) {
      if (!loses(++count)) local.publish(topic, decodeMessage(encodeMessage(message), topic.schema));
    },
  };
  return { clock, bus, client: new Client(bus, clock, 'one') };
}

const expectNoTimers = (clock) => expect(clock.run(new Promise(() => {}))).rejects.toThrow(StalledError);

test('an answer comes in no time, and leaves no timer behind', async () => {
  const { clock, bus, client } = rig();
  serve(bus, double, (n) => 2 * n);
  expect(await clock.run(client.ask(double, 4))).toBe(8);
  await expectNoTimers(clock);
  expect(clock.now()).toBe(0);
});

test('a lost question and a lost answer are both made good', async () => {
  const { clock, bus, client } = rig((count) => count === 1 || count === 3);
  serve(bus, double, (n) => 2 * n);
  expect(await clock.run(client.ask(double, 4))).toBe(8);
});

test('questions at once, from one client and from two, each get their own answer', async () => {
  const { clock, bus, client } = rig();
  serve(bus, double, (n) => 2 * n);
  const answers = [client.ask(double, 1), client.ask(double, 2), new Client(bus, clock, 'two').ask(double, 3)];
  expect(await clock.run(Promise.all(answers))).toEqual([2, 4, 6]);
});

test("a refusal reaches the asker in the service's words", async () => {
  const { clock, bus, client } = rig();
  serve(bus, double, () => {
    throw new RefusedError('not today');
  });
  await expect(clock.run(client.ask(double, 1))).rejects.toEqual(new RefusedError('not today'));
});

test('a refusal that is too long for a message still arrives, cut short', async () => {
  const { clock, bus, client } = rig();
  serve(bus, double, () => {
    throw new RefusedError('no'.repeat(10_000));
  });
  await expect(clock.run(client.ask(double, 1))).rejects.toThrow(RefusedError);
});

test("any other error is the service's own, and is not sent", async () => {
  const { clock, bus, client } = rig();
  serve(bus, double, () => {
    throw new TypeError('a bug');
  });
  await expect(clock.run(client.ask(double, 1))).rejects.toThrow(TypeError);
});

test('silence ends when patience does', async () => {
  const { clock, client } = rig();
  await expect(clock.run(client.ask(double, 1, { patienceMs: 5000 }))).rejects.toThrow(NoAnswerError);
  await expectNoTimers(clock);
  expect(clock.now()).toBe(5000);
});

test('a signal abandons a question, before it is asked or after', async () => {
  const { clock, client } = rig();
  const controller = new AbortController();
  clock.after(300, () => controller.abort(new Error('enough')));
  await expect(clock.run(client.ask(double, 1, { signal: controller.signal }))).rejects.toThrow('enough');
  await expect(client.ask(double, 1, { signal: controller.signal })).rejects.toThrow('enough');
  await expectNoTimers(clock);
});
