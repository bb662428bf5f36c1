import { LocalBus, SimulatedClock } from '@gecos/bus';
import { commandTopic, linkFaultTopic, statusTopic } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { expect, test } from 'vitest';
import { faultyBusFor } from './service-bus.ts';

/** Orders a fault for MT1's connect 2, sends commands with these numbers, and returns the numbers that got through. */
function exchange(hop, kind, numbers) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const ioc = faultyBusFor('ioc', { bus, clock, site: makeSite() });
  const received = { commands: [], statuses: [] };
  bus.subscribe(commandTopic('MT1'), (command) => {
    received.commands.push(command.number);
    bus.publish(statusTopic, { kind: 'answer', ...command });
  });
  ioc.subscribe(statusTopic, ({ number }) => received.statuses.push(number));
  bus.publish(linkFaultTopic, { unit: 'MT1', epoch: 1, number: 2, hop, fault: { kind, ms: 0 } });
  clock.advance(0);
  for (const number of numbers) {
    ioc.publish(commandTopic('MT1'), { unit: 'MT1', epoch: 1, number });
    clock.advance(0);
  }
  return received;
}

test('a fault of a command strikes the first command of its own connect, and no other', () => {
  expect(exchange('command', 'duplicate', [1, 2, 3]).commands).toEqual([1, 2, 2, 3]);
  expect(exchange('command', 'drop', [1, 2, 2, 3]).commands).toEqual([1, 2, 3]);
});

test('a fault of a status strikes the first status of its own connect, and no command', () => {
  expect(exchange('status', 'drop', [1, 2, 2, 3])).toEqual({ commands: [1, 2, 2, 3], statuses: [1, 2, 3] });
});
