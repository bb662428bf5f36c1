// The rules of "Messages" and "Roll call" in docs/protocol.md.

import { encodeUtf8 } from '@gecos/media';
import { type Command, commandTopic, controlTopic, encodeMessage, MAX_MESSAGE_BYTES } from '@gecos/protocol';
import { heardText } from '../link/message-text.ts';
import { RuleFailure, RuleSkipped } from '../link/outcomes.ts';
import { expectEqual } from '../trial/expect.ts';
import { REQUEST_STATUS, upTo } from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';

/** No other rule can be tried on a device that fails one of these. */
export const FIRST_RULES: Rule[] = [
  // The runner's start of the device is the whole test.
  { name: 'the command starts and subscribes for all its units', check: async () => {} },
  {
    name: 'every unit answers the roll call',
    async check({ link }) {
      for (const unit of link.options.units) await link.rollCall(unit);
    },
  },
];

/** Other rules take a reply to a roll call for the end of all that a unit has to say, so this comes before them. */
export const ONE_REPLY_RULE = afterBoot('a roll call gets one reply', async (trial) => {
  const from = trial.link.heard.length;
  trial.link.note('> roll call');
  await trial.settle();
  await trial.act({ do: 'fence', through: 0 });
  const replies = trial.link.heard.slice(from).filter((it) => it.kind === 'present');
  expectEqual('the count of `present` replies', 1, replies.length);
});

const NOT_OBJECTS = ['', 'hello', '{"v":1,"kind":', 'null', '7', '"text"', '[]'];

/** Sends bytes as they are, and waits until the unit has dealt with them. */
async function sendRaw(trial: Trial, topic: 'command' | 'control', payload: Uint8Array): Promise<void> {
  const { subject } = (topic === 'command' ? commandTopic : controlTopic)(trial.unit);
  trial.link.send(subject, payload, `on ${topic}: ${Buffer.from(payload).toString('latin1') || 'an empty message'}`);
  await trial.settle();
}

function sendEach(trial: Trial, commands: Uint8Array[], controls: Uint8Array[]): Promise<void> {
  const cases = [...commands.map((it) => ['command', it] as const), ...controls.map((it) => ['control', it] as const)];
  return trial.each(cases, ([topic, payload]) => sendRaw(trial, topic, payload));
}

export function messageRules(profile: Profile): Rule[] {
  /** After the bad messages, the device must still work, and must have moved nothing for them. */
  const survives = (name: string, sendBad: (trial: Trial, command: Command) => Promise<void>): Rule =>
    afterBoot(
      name,
      async (trial) => {
        await sendBad(trial, trial.command(profile.move(2)));
        await trial.connect(profile.move(1));
        await profile.expectMoved(trial, [1]);
      },
      profile,
    );

  return [
    {
      name: 'a unit is in epoch 0 before its first boot',
      check: async (trial) => expectEqual('the epoch in `present`', 0, (await trial.settle()).epoch),
    },
    afterBoot('the roll call gives the epoch of the last boot', async (trial) =>
      expectEqual('the epoch in `present`', 1, (await trial.settle()).epoch),
    ),
    afterBoot('`last` in a roll call has the numbers of the record', async (trial) => {
      await trial.send(trial.command(REQUEST_STATUS, { number: 5 }));
      await trial.act({ do: 'ready' });
      const { last } = await trial.settle();
      if (!last) throw new RuleSkipped('the device gives no `last`');
      expectEqual('`last`', { connect: 5, action: 2, special: 1 }, last);
    }),
    afterBoot('messages are dealt with in the order in which they come', async (trial) => {
      const from = trial.link.heard.length;
      const sent = upTo(10).map((turn) =>
        turn % 2 === 1 ? trial.command(REQUEST_STATUS) : trial.action({ do: 'fence', through: 0 }),
      );
      const expected = sent.map((it) => `${'orders' in it ? 'answer' : 'done'} ${it.number}`);
      const got = (): string[] => {
        const heard = trial.link.heard.slice(from);
        return [
          ...new Set(
            heard.flatMap((it) => (it.kind === 'answer' || it.kind === 'done' ? `${it.kind} ${it.number}` : [])),
          ),
        ];
      };
      for (const message of sent) trial.post(message);
      await trial.link.reply(trial.unit, () => got().length === sent.length || undefined);
      expectEqual('the replies', expected, got());
    }),
    afterBoot(
      'unknown fields are ignored',
      async (trial) => {
        const extra = { later: { field: [1, 'two'] } };
        const command = trial.command(profile.move(1).map((order) => ({ ...order, ...extra })));
        trial.link.note('(the next two messages have a field "later", at each level)');
        await trial.sendAction({ ...trial.action({ do: 'fence', through: 0, ...extra }), ...extra });
        await trial.send({ ...command, ...extra });
        await profile.expectMoved(trial, [1]);
      },
      profile,
    ),
    afterBoot('a message may be 1 MiB long', async (trial) => {
      const command = trial.command(REQUEST_STATUS);
      const room = MAX_MESSAGE_BYTES - encodeMessage({ ...command, later: '' }).length;
      trial.link.note(`(the next message has a field "later" of ${room} characters, so it takes several reads)`);
      await trial.send({ ...command, ...{ later: 'x'.repeat(room) } });
    }),
    survives('a message that is no JSON object is dropped', async (trial) => {
      const payloads = [...NOT_OBJECTS.map(encodeUtf8), Uint8Array.of(0xff, 0xfe, 0x80)];
      await sendEach(trial, payloads, payloads);
    }),
    survives('a message of another version is dropped', async (trial, command) => {
      const from = trial.link.heard.length;
      for (const v of [2, undefined]) {
        await sendRaw(trial, 'command', encodeMessage({ ...command, v }));
        await sendRaw(trial, 'control', encodeMessage({ ...trial.action({ do: 'fence', through: 9 }), v }));
        const reply = trial.link.heard.slice(from).find((it) => it.kind === 'answer' || it.kind === 'done');
        if (reply)
          throw new RuleFailure(`a message with v ${v ?? 'left out'}`, 'no reply', heardText(trial.type, reply));
      }
    }),
    survives('a message with a missing or mistyped field is dropped', async (trial, command) => {
      const commands = [
        {},
        ...['epoch', 'number', 'orders'].flatMap((field) =>
          [undefined, 'x'].map((it) => ({ ...command, [field]: it })),
        ),
        ...[[], [{}], [7]].map((orders) => ({ ...command, orders })),
      ];
      const action = trial.action({ do: 'ready' });
      const controls = [
        {},
        { kind: 'later' },
        { kind: 'acknowledge' },
        ...['epoch', 'number', 'action'].flatMap((field) => [undefined, 'x'].map((it) => ({ ...action, [field]: it }))),
        { ...action, action: { do: 'fence' } },
      ];
      await sendEach(trial, commands.map(encodeMessage), controls.map(encodeMessage));
    }),
  ];
}
