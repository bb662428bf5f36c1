// Checks that an interrupt stores words only into the program that issued its connect, and only while that connect is
// outstanding.

import type { ConnectEvent } from '@gecos/trace';
import type { Evidence } from '../evidence.ts';
import type { Scenario } from '../scenario/scenario.ts';

export function* checkStores(_scenario: Scenario, { events }: Evidence): Generator<string> {
  const waiting = new Map<string, ConnectEvent>();
  for (const event of events) {
    if (event.event === 'connect') waiting.set(`${event.unit} ${event.number}`, event);
    if (event.event !== 'interrupt') continue;
    const { unit, number, stores } = event;
    const connect = waiting.get(`${unit} ${number}`);
    waiting.delete(`${unit} ${number}`);
    for (const [address, length] of stores) {
      const what = `${unit} stored ${length} words at ${address}`;
      if (!connect) yield `${what} for connect ${number}, which was over`;
      else if (address < connect.lower || address + length > connect.upper) yield `${what}, outside ${connect.program}`;
    }
  }
}
