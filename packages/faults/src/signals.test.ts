import { LocalBus, SimulatedClock } from '@gecos/bus';
import { signalOverTopic, signalTopic } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { obeySignals } from './signals.ts';

test('an order is obeyed once however often it comes, and each repeat after its end is answered', () => {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const [kills, answers] = [[], []];
  const printer = {
    kill(ms, over) {
      kills.push(clock.now());
      clock.after(ms, over);
    },
  };
  obeySignals(bus, (name) => (name === 'printer' ? printer : undefined));
  bus.subscribe(signalOverTopic, ({ epoch, number }) => answers.push(`${epoch}.${number} at ${clock.now()}`));
  const orders = [
    [1, 1],
    [1, 1],
    [1, 1],
    [1, 1, 'laser'],
    [1, 2],
    [1, 1],
    [2, 1],
  ];
  for (const [epoch, number, target = 'printer'] of orders) {
    bus.publish(signalTopic, { epoch, number, target, kind: 'kill', ms: 15, seed: 0 });
    clock.advance(10);
  }
  expect(kills).toEqual([0, 40, 60]);
  expect(answers).toEqual(['1.1 at 15', '1.1 at 20', '1.2 at 55']);
});
