import { expect, test } from 'vitest';
import { LocalBus } from './local-bus.ts';
import { SimulatedClock } from './simulated-clock.ts';

const [a, b] = [{ subject: 'a' }, { subject: 'b' }];

function rig() {
  const clock = new SimulatedClock();
  return { clock, bus: new LocalBus(clock), heard: [] };
}

test('messages arrive in order, after the publisher has returned and in no time', () => {
  const { clock, bus, heard } = rig();
  bus.subscribe(a, (n) => {
    bus.publish(b, n + 10);
    heard.push(n);
  });
  bus.subscribe(b, (n) => heard.push(n));
  bus.publish(a, 1);
  bus.publish(b, 2);
  expect(heard).toEqual([]);
  clock.advance(0);
  expect(heard).toEqual([1, 2, 11]);
});

test('a message that nobody listens for is lost', () => {
  const { clock, bus, heard } = rig();
  bus.publish(a, 1);
  clock.advance(0);
  bus.subscribe(a, (n) => heard.push(n));
  clock.advance(0);
  expect(heard).toEqual([]);
});

test('cancelling ends one subscription, though another has the same receiver', () => {
  const { clock, bus, heard } = rig();
  const receive = (n) => heard.push(n);
  const cancel = bus.subscribe(a, receive);
  bus.subscribe(a, receive);
  bus.publish(a, 1);
  clock.advance(0);
  cancel();
  bus.publish(a, 2);
  clock.advance(0);
  expect(heard).toEqual([1, 1, 2]);
});

test('a subscription that is cancelled during a delivery does not get that message', () => {
  const { clock, bus, heard } = rig();
  bus.subscribe(a, () => cancel());
  const cancel = bus.subscribe(a, (n) => heard.push(n));
  bus.publish(a, 1);
  clock.advance(0);
  expect(heard).toEqual([]);
});

test('an endless exchange leaves the clock its other events', () => {
  const { clock, bus, heard } = rig();
  const cancel = bus.subscribe(a, (n) => bus.publish(a, heard.push(n)));
  bus.publish(a, 0);
  clock.soon(cancel);
  clock.advance(0);
  expect(heard).toEqual(Array.from({ length: 16 }, (_, n) => n));
});
