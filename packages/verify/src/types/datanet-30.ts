// The rules of "The ICM" and "The channel" in docs/devices/datanet-30.md, and of the start of a call. It has no medium,
// so a write that is rejected stands for work: the unit then offers an ICM 37 with the reason.

import { ICM_WORDS, type Icm, packIcm, readIcm } from '@gecos/ge600';
import { type CallQuestion, callQuery, dialQuery, type Order } from '@gecos/protocol';
import { RuleFailure } from '../link/outcomes.ts';
import { expectEqual, expectText } from '../trial/expect.ts';
import { arm } from '../trial/faults.ts';
import { input, noData, output, READY, REQUEST_STATUS, repeated, status, words } from '../trial/orders.ts';
import { afterBoot, type Profile } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';

const [READ, WRITE] = [0o01, 0o11];
const [REFUSE_CALLS, ACCEPT_CALLS, TERMINATE_CALLS, OUTPUT, REJECTION, DISCONNECT, REJECTED] = [
  0o05, 0o06, 0o07, 0o10, 0o12, 0o36, 0o37,
];
const POLL_MS = 100;
const INTERMEDIATE = status(6, 0);
const READ_MESSAGE = input(READ, 325);

function write(icm: Partial<Icm>, { dataWords = 1, isGarbled = false } = {}): Order {
  const [first, second] = packIcm(icm);
  return output(
    WRITE,
    words(first, isGarbled ? second + (second % 2 === 0 ? 1 : -1) : second, ...repeated(dataWords, 0)),
  );
}

const GOOD = write({ operation: ACCEPT_CALLS });

/** A write for each reason that needs no call. Each would fail every later check too. */
const BAD_WRITES = [
  { reason: 5, order: write({ operation: 0o77, line: 63 }, { dataWords: 2, isGarbled: true }) },
  { reason: 2, order: write({ operation: 0o77, line: 63 }, { dataWords: 2 }) },
  { reason: 1, order: write({ operation: OUTPUT, line: 3 }, { dataWords: 2 }) },
  { reason: 4, order: write({ operation: ACCEPT_CALLS }, { dataWords: 2 }) },
];

const badWrite = (item: number): (typeof BAD_WRITES)[number] => BAD_WRITES[(item - 1) % BAD_WRITES.length];

async function readOffer(trial: Trial): Promise<ReturnType<typeof readIcm>> {
  const { data } = await trial.connect(READ_MESSAGE, { status: INTERMEDIATE, lengths: [ICM_WORDS] });
  return readIcm(data, 0);
}

/** Takes up to four messages, and returns their ICMs. */
async function takeAll(trial: Trial): Promise<Icm[]> {
  const icms: Icm[] = [];
  while (icms.length < 4) {
    const { data } = await trial.connect(READ_MESSAGE);
    if (data.length < ICM_WORDS) break;
    icms.push(readIcm(data, 0));
    await trial.connect(READ_MESSAGE);
  }
  return icms;
}

async function expectMoved(trial: Trial, items: number[]): Promise<void> {
  const reasons = (await takeAll(trial)).flatMap((it) => (it.operation === REJECTED ? it.reason : []));
  expectEqual(
    'the reasons of the ICMs 37 on offer',
    items.slice(-1).map((item) => badWrite(item).reason),
    reasons,
  );
}

const offersAfresh = (name: string, between: (trial: Trial) => unknown) =>
  afterBoot(name, async (trial) => {
    await trial.connect(badWrite(1).order);
    await readOffer(trial);
    await between(trial);
    expectEqual('the operation of the ICM', REJECTED, (await readOffer(trial)).operation);
  });

/** Asks for a call's output from `heard` on, until it has this prompt. */
async function outputUpTo(trial: Trial, prompt: string, question: CallQuestion): Promise<string> {
  const endMs = performance.now() + trial.link.options.patience.reply.ms;
  for (;;) {
    const { text } = await trial.ask(callQuery, question);
    if (text.includes(prompt)) return text;
    if (performance.now() > endMs)
      throw new RuleFailure('the output of the call', JSON.stringify(prompt), JSON.stringify(text));
    await trial.link.until(() => undefined, POLL_MS);
  }
}

const callRules = [
  afterBoot('a repeated dial or input does nothing, and output is given from `heard` on', async (trial) => {
    await trial.askIfServed(dialQuery, { call: 'call' });
    const greeting = await outputUpTo(trial, 'STATION ID - ', { call: 'call', heard: 0 });
    await trial.ask(dialQuery, { call: 'call' });
    const question = { call: 'call', heard: greeting.length, input: { number: 1, text: 'AB\r\n' } };
    const prompt = await outputUpTo(trial, 'PROGRAM NAME - ', question);
    expectText('the output after the greeting', 'PROGRAM NAME -', prompt.trim());
    expectEqual(
      'the reply to a repeat',
      { text: prompt, taken: 1, state: 'connected' },
      await trial.ask(callQuery, question),
    );
    expectEqual('the ICMs on offer', [], await takeAll(trial));
  }),
  afterBoot('a call is `dropped` after a kill', async (trial) => {
    await trial.askIfServed(dialQuery, { call: 'call' });
    await trial.restart();
    expectEqual('`state`', 'dropped', (await trial.ask(callQuery, { call: 'call', heard: 0 })).state);
  }),
];

export const DATANET_30: Profile = {
  type: 'datanet-30',
  move: (item) => [badWrite(item).order],
  expectMoved,
  isVolatile: true,
  isSingleRecord: true,
  opcodes: [READ, WRITE],
  faults: { parity: status(3, 0o02), attention: status(2, 0o02), inoperative: status(2, 0o10) },
  rules: [
    afterBoot('ICMs 05, 06 and 07 for line 0 are accepted', async (trial) => {
      for (const operation of [REFUSE_CALLS, ACCEPT_CALLS, TERMINATE_CALLS])
        await trial.connect(write({ operation }), { status: READY });
    }),
    afterBoot('with nothing to send, a read gives no words', (trial) =>
      trial.connect(READ_MESSAGE, { status: READY, data: words() }),
    ),
    afterBoot('a write is checked for its checksum, operation, line and word count, in that order', async (trial) => {
      for (const item of [1, 2, 3, 4]) {
        await trial.connect(badWrite(item).order, { status: INTERMEDIATE });
        await expectMoved(trial, [item]);
      }
    }),
    afterBoot('a bad write raises a special', async (trial) => {
      await trial.connect(badWrite(1).order);
      expectEqual('the count of specials', 1, trial.specials().length);
    }),
    afterBoot('ICM 12 is never checked', (trial) =>
      trial.connect(write({ operation: REJECTION, line: 63 }, { isGarbled: true }), { status: READY }),
    ),
    afterBoot('the first read gives a sound ICM, and the second its data', async (trial) => {
      await trial.connect(badWrite(1).order);
      const icm = await readOffer(trial);
      expectEqual("whether the ICM's checksum is right", true, icm.isIntact);
      await trial.connect(REQUEST_STATUS);
      await trial.connect(READ_MESSAGE, { status: READY, lengths: [icm.words] });
      await trial.connect(READ_MESSAGE, { data: words() });
    }),
    offersAfresh('a write between the two reads has the message offered afresh', (trial) => trial.connect(GOOD)),
    offersAfresh('a reset status between the two reads has the message offered afresh', (trial) =>
      trial.connect(noData(0o40)),
    ),
    offersAfresh('a gap of 10 seconds between the two reads has the message offered afresh', (trial) => {
      trial.at += 10_100_000;
    }),
    afterBoot('after a restart, the unit first sends 36 for line 0', async (trial) => {
      await trial.connect(GOOD);
      await trial.restart();
      const [first] = await takeAll(trial);
      expectEqual(
        'the first ICM',
        { operation: DISCONNECT, line: 0 },
        first && { operation: first.operation, line: first.line },
      );
    }),
    afterBoot('after a boot, the unit has nothing to send', async (trial) => {
      await trial.connect(badWrite(1).order);
      await trial.boot();
      await trial.connect(READ_MESSAGE, { status: READY, data: words() });
    }),
    afterBoot('a transfer takes 100 microseconds, and 60 a word', (trial) => trial.connect(GOOD, { micros: 280 })),
    ...callRules,
    afterBoot('a bad-icm fault rejects a good write, first for reason 01', async (trial) => {
      await arm(trial, 'bad-icm');
      await trial.connect(GOOD, { status: INTERMEDIATE });
      expectEqual('the reason in the ICM', 1, (await readOffer(trial)).reason);
    }),
  ],
  randomMove: (dice) => ({
    kind: 'connect',
    orders: [dice.pick([GOOD, badWrite(dice.between(1, 4)).order, READ_MESSAGE, READ_MESSAGE, noData(0o40)])],
  }),
};
