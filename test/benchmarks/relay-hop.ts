// One process of the relay that is the baseline for tapes.ts: `relay-hop.ts ROLE URL [OUTSTANDING ROUNDS]`. Its
// messages have the same route and size as the product's, but are never parsed.

import { connect } from 'nats';

/** About the sizes of a connect or a command with 320 words, and of a status or an interrupt. */
const [OUT, BACK] = [new Uint8Array(2200), new Uint8Array(220)];

const [role, servers, outstanding, rounds] = process.argv.slice(2);
const bus = await connect({ servers });
const on = (subject, receive) => bus.subscribe(subject, { callback: (_error, message) => receive(message.data) });

if (role === 'ioc') {
  on('connect', (data) => bus.publish('command', data));
  on('status', (data) => bus.publish('interrupt', data));
}
if (role === 'device') on('command', () => bus.publish('status', BACK));
await bus.flush();
if (role === 'processor') {
  const go = (count) =>
    new Promise((resolve) => {
      let [sent, done] = [0, 0];
      const send = () => sent++ < count && bus.publish('connect', OUT);
      const subscription = on('interrupt', () => (++done === count ? resolve(subscription.unsubscribe()) : send()));
      for (let first = 0; first < outstanding; first++) send();
    });
  await go(1000);
  const startMs = performance.now();
  await go(Number(rounds));
  console.log((1000 * rounds) / (performance.now() - startMs));
  await bus.close();
} else {
  process.on('SIGTERM', () => process.exit(0)).send('ready');
}
