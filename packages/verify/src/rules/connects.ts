// The rules of "Connects" in docs/protocol.md.

import { isWrite, StatusOp } from '@gecos/ge600';
import type { Order } from '@gecos/protocol';
import { type Expected, expectText, sameAs } from '../trial/expect.ts';
import {
  BAD_OPCODE,
  input,
  itemRecords,
  noData,
  oneCharacter,
  output,
  REQUEST_STATUS,
  UNKNOWN,
  upTo,
  words,
} from '../trial/orders.ts';
import { afterBoot, type MediumFile, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';

const REFUSED: Expected = { status: BAD_OPCODE };

/** Returns an order of the shape that suits the opcode's bit for output. */
const transferFor = (opcode: number): Order =>
  isWrite(opcode) ? output(opcode, ...itemRecords([1])) : input(opcode, 1);

/** Fewer than ten, so that a device which compares numbers as text fails the rule about that. */
const WATCHED_ANSWERS = 8;
const LATE_WRITE_MS = 30;

const watchForLateWrites = (profile: Profile, file: MediumFile) => async (trial: Trial) => {
  const name = file.name(trial.unit);
  for (const item of upTo(WATCHED_ANSWERS)) {
    await trial.connect(profile.move(item));
    const atAnswer = trial.read(name);
    await trial.link.until(() => undefined, LATE_WRITE_MS);
    expectText(`${name} as the answer came`, trial.read(name), atAnswer);
  }
};

export function connectRules(profile: Profile): Rule[] {
  const { move, expectMoved, isVolatile, isSingleRecord } = profile;
  const rule = (name: string, check: (trial: Trial) => Promise<unknown>): Rule => afterBoot(name, check, profile);
  const transferOf = (...items: number[]): Order => move(...items).at(-1) as Order;
  const refusesAll = (name: string, orders: Order[]): Rule =>
    rule(name, async (trial) => {
      await trial.each(orders, (order) => trial.connect(order, REFUSED));
      await expectMoved(trial, []);
    });
  const transfer = transferOf(1);
  const isTape = profile.type === 'magnetic-tape';
  const several = isSingleRecord ? [1] : [1, 2, 3];
  const known = [StatusOp.request, StatusOp.reset, ...profile.opcodes];

  return [
    // A write that comes late would fail any later rule by chance, so this one is first.
    ...(profile.file
      ? [rule('the medium is written before the answer', watchForLateWrites(profile, profile.file))]
      : []),
    rule('a connect moves its records once', async (trial) => {
      await trial.connect(move(...several));
      await expectMoved(trial, several);
    }),
    rule('connects follow one another on the medium', async (trial) => {
      for (const item of upTo(3)) await trial.connect(move(item));
      await expectMoved(trial, upTo(3));
    }),
    rule('the numbers of connects may skip, and rise as numbers', async (trial) => {
      for (const [index, number] of [1, 9, 10, 1000].entries())
        await trial.send(trial.command(move(index + 1), { number }));
      await expectMoved(trial, upTo(4));
    }),
    rule('a connect that is done whole has started, and has residue 0', (trial) =>
      trial.connect(move(...several), { started: true, powerOff: false, residue: 0 }),
    ),
    rule('`lengths` has the words moved for each record', (trial) =>
      trial.connect(move(...several), { lengths: transferOf(...several).lengths }),
    ),
    ...(isWrite(transfer.opcode)
      ? [
          rule('the answer to an output has no data', (trial) =>
            trial.connect(move(1), { data: words(), characters: 0 }),
          ),
        ]
      : []),
    ...(isSingleRecord
      ? []
      : [
          rule('an order may have 64 records', async (trial) => {
            await trial.connect(move(...upTo(64)), { residue: 0 });
            await expectMoved(trial, upTo(64));
          }),
        ]),
    rule('request status and reset status are ready, and move nothing', async (trial) => {
      for (const opcode of [StatusOp.request, StatusOp.reset])
        await trial.connect(noData(opcode), { major: 0, started: true, residue: 0, lengths: [] });
      await expectMoved(trial, []);
    }),
    rule('a repeat moves nothing', async (trial) => {
      const command = trial.command(move(1));
      await trial.send(command);
      await trial.repliesTo(command);
      // A second write of the same data to a disc cannot be seen, but the number alone makes a connect a repeat.
      if (!profile.file) await trial.repliesTo({ ...command, orders: move(2) });
      await expectMoved(trial, [1]);
    }),
    rule('a repeat gets the same answer', async (trial) => {
      for (const orders of [move(...several), [UNKNOWN]]) {
        const command = trial.command(orders);
        await trial.send(command, sameAs(await trial.send(command)));
      }
    }),
    rule('a repeat gets the same answer after an action', async (trial) => {
      const command = trial.command(move(1));
      const answer = await trial.send(command);
      await trial.act({ do: 'ready' });
      await trial.send(command, sameAs(answer));
    }),
    rule('a reissue moves nothing, and is answered', async (trial) => {
      const command = trial.command(move(1));
      await trial.send(command);
      await trial.send({ ...command, issue: 1 });
      await expectMoved(trial, [1]);
    }),
    rule('an old connect moves nothing', async (trial) => {
      const [first, skipped] = [trial.command(move(1)), trial.command(move(3))];
      await trial.send(first);
      await trial.connect(move(2));
      for (const old of [first, skipped]) await trial.repliesTo(old);
      await expectMoved(trial, [1, 2]);
    }),
    rule('an old connect gets no answer', async (trial) => {
      const first = trial.command(REQUEST_STATUS);
      await trial.send(first);
      await trial.connect(REQUEST_STATUS);
      await trial.expectIgnored(first);
    }),
    rule('a connect for another mount is refused with attention', async (trial) => {
      await trial.send(trial.command(move(1), { mount: trial.mount + 7 }), { major: 2, started: false });
      await expectMoved(trial, []);
    }),
    refusesAll(
      'an unknown opcode is refused with 05/01',
      upTo(63)
        .filter((opcode) => !known.includes(opcode))
        .flatMap((opcode) => [noData(opcode), transferFor(opcode)]),
    ),
    refusesAll('a transfer with no data is refused with 05/01', [noData(transfer.opcode)]),
    refusesAll('a transfer in the wrong direction is refused with 05/01', [
      isWrite(transfer.opcode) ? input(transfer.opcode, 1) : output(transfer.opcode, ...itemRecords([1])),
    ]),
    refusesAll(
      'a status command with data is refused with 05/01',
      [StatusOp.request, StatusOp.reset].flatMap((it) => [output(it, ...itemRecords([1])), input(it, 1)]),
    ),
    refusesAll('a single character that does not suit the opcode is refused with 05/01', [
      oneCharacter(StatusOp.request, 0o21),
      // A tape handler takes one with a write, as a mark.
      ...(isTape ? [] : [oneCharacter(transfer.opcode, 0o21)]),
    ]),
    ...(isSingleRecord
      ? [
          refusesAll('a transfer of several records is refused with 05/01', [
            output(transfer.opcode, transfer.data, transfer.data),
          ]),
        ]
      : []),
    rule('a refused order has not started, and its residue is its count', async (trial) => {
      const refusal = { started: false, residue: 3, lengths: [], data: words() };
      await trial.connect(noData(UNKNOWN.opcode, 3), refusal);
      await trial.connect(output(StatusOp.request, ...itemRecords(upTo(3))), refusal);
    }),
    // A disc's every transfer is a second order, and a tape's page has its own rule.
    ...(move(1).length > 1 || isTape
      ? []
      : [
          rule('the second order of a connect is carried out', async (trial) => {
            await trial.connect([...(isVolatile ? [REQUEST_STATUS] : move(1)), ...move(2)]);
            await expectMoved(trial, [1, 2]);
          }),
        ]),
    rule('the second order is not tried if the first fails', async (trial) => {
      await trial.connect([UNKNOWN, transfer], { ...REFUSED, order: 0 });
      await expectMoved(trial, []);
    }),
    rule('the answer is about the last order that was tried', async (trial) => {
      await trial.connect([REQUEST_STATUS, REQUEST_STATUS], { major: 0, order: 1 });
      await trial.connect([REQUEST_STATUS, noData(UNKNOWN.opcode, 2)], { ...REFUSED, order: 1, residue: 2 });
    }),
    rule('a true `answered` changes nothing', async (trial) => {
      await trial.connect(move(1));
      const answered = { connect: 1, action: trial.actions, special: 0 };
      await trial.send(trial.command(move(2), { answered }));
      await expectMoved(trial, [1, 2]);
    }),
  ];
}
