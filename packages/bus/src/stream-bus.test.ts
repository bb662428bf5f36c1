import { defineQuery, MAX_MESSAGE_BYTES, stopQuery } from '@gecos/protocol';
import { expect, test, vi } from 'vitest';
import * as z from 'zod';
import { LocalBus } from './local-bus.ts';
import { Client, serve } from './query.ts';
import { SimulatedClock } from './simulated-clock.ts';
import { bridge, StreamBus } from './stream-bus.ts';

const note = { subject: 'note', schema: z.object({ text: z.string() }) };
const double = defineQuery('double', z.number(), z.number());

/** Two buses joined by a stream that delivers one character at a time. */
function pair() {
  const end = (other) => new StreamBus({ write: (line) => [...line].map((it) => other().receive(it)), close() {} });
  const near = end(() => far);
  const far = end(() => near);
  return { near, far };
}

test('a message reaches the other end, however the stream splits it, until the subscription is cancelled', () => {
  const { near, far } = pair();
  const heard = { near: [], far: [] };
  near.subscribe(note, ({ text }) => heard.near.push(text));
  const cancel = far.subscribe(note, ({ text }) => heard.far.push(text));
  near.publish(note, { text: 'two\nlines é' });
  cancel();
  near.publish(note, { text: 'late' });
  expect(heard).toEqual({ near: [], far: ['two\nlines é'] });
});

test('a malformed line is dropped, and a line without an end closes the stream', () => {
  const close = vi.fn();
  const bus = new StreamBus({ write() {}, close });
  const heard = [];
  bus.subscribe(note, ({ text }) => heard.push(text));
  bus.receive('\nnote\nnote {\nnote {"v":1,"text":7}\nnote {"v":1,"text":"good"}\n');
  expect([heard, close.mock.calls.length]).toEqual([['good'], 0]);
  bus.receive('x'.repeat(2 * MAX_MESSAGE_BYTES));
  expect(close).toHaveBeenCalledOnce();
});

test('a bridge carries only the queries and topics that it exposes', async () => {
  const clock = new SimulatedClock();
  const local = new LocalBus(clock);
  const { near, far } = pair();
  bridge(local, near, { queries: [double], topics: [note] });
  const [stop, hear] = [vi.fn(), vi.fn()];
  local.subscribe(stopQuery.topic, stop);
  far.subscribe(note, hear);
  serve(local, double, (number) => 2 * number);

  far.publish(stopQuery.topic, { client: 'c', number: 1, question: {} });
  local.publish(note, { text: 'news' });
  const reply = await clock.run(new Client(far, clock, 'c').ask(double, 21));
  expect([reply, stop.mock.calls, hear.mock.calls]).toEqual([42, [], [[{ text: 'news' }]]]);
});
