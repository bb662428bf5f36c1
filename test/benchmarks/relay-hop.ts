// One process of the bare relay: `relay-hop.ts plain|tuned ROLE URL [OUTSTANDING ROUNDS]`. Its messages go where ours do
// and are as long, but nothing looks inside them. A tuned one takes our way to the client's socket.

import { connect } from 'nats';
import { NatsSocket } from '../../packages/bus/src/nats-socket.ts';

/** About the sizes of a connect or a command with 320 words, and of a status or an interrupt. */
const [OUT, BACK] = [new Uint8Array(2200), new Uint8Array(220)];

const [manner, role, servers, outstanding, rounds] = process.argv.slice(2);
const bus = await connect({ servers });
const socket = manner === 'tuned' ? new NatsSocket(bus, '', () => socket.flush()) : undefined;
const out = socket ?? bus;
const on = (subject, receive) => bus.subscribe(subject, { callback: (_error, message) => receive(message.data) });

if (role === 'ioc') {
  on('connect', (data) => out.publish('command', data));
  on('status', (data) => out.publish('interrupt', data));
}
if (role === 'device') on('command', () => out.publish('status', BACK));
await bus.flush();
if (role === 'processor') {
  const go = (count) =>
    new Promise((resolve) => {
      let [sent, done] = [0, 0];
      const send = () => sent++ < count && out.publish('connect', OUT);
      const subscription = on('interrupt', () => (++done === count ? resolve(subscription.unsubscribe()) : send()));
      for (let first = 0; first < outstanding; first++) send();
      socket?.flush();
    });
  await go(1000);
  const startMs = performance.now();
  await go(Number(rounds));
  console.log((1000 * rounds) / (performance.now() - startMs));
  await bus.close();
} else {
  process.on('SIGTERM', () => process.exit(0)).send('ready');
}
