import { LocalBus, SimulatedClock } from '@gecos/bus';
import { commandTopic, cutTopic, madeTopic, statusTopic } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { PartitionableBus } from './partition.ts';

/** Orders a cut of 100 ms, and repeats the order. Returns the times at which a message passed the printer's link. */
function cut(order) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const printer = new PartitionableBus({ bus, clock }, 'printer');
  const passed = { in: [], out: [], confirmations: 0 };
  printer.subscribe(commandTopic('PR1'), () => passed.in.push(clock.now()));
  bus.subscribe(statusTopic, () => passed.out.push(clock.now()));
  bus.subscribe(madeTopic, () => passed.confirmations++);
  for (const _time of [0, 60, 120]) {
    bus.publish(cutTopic, { epoch: 1, number: 1, ms: 100, ...order });
    clock.advance(0);
    bus.publish(commandTopic('PR1'), {});
    printer.publish(statusTopic, {});
    clock.advance(60);
  }
  return passed;
}

const ALWAYS = [0, 60, 120];

test.each([
  [{ target: 'printer' }, { in: [120], out: [120], confirmations: 3 }],
  [
    { target: 'printer', direction: 'in' },
    { in: [120], out: ALWAYS, confirmations: 3 },
  ],
  [
    { target: 'printer', direction: 'out' },
    { in: ALWAYS, out: [120], confirmations: 3 },
  ],
  [
    { target: 'nats', direction: 'in' },
    { in: ALWAYS, out: [120], confirmations: 3 },
  ],
  [{ target: 'disc' }, { in: ALWAYS, out: ALWAYS, confirmations: 0 }],
])('a cut of %j lets %j through', (order, passed) => {
  expect(cut(order)).toEqual(passed);
});
