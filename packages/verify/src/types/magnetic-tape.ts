// The rules of docs/devices/magnetic-tape.md for a handler's commands.

import type { Order } from '@gecos/protocol';
import { type Expected, expectEqual, sameAs } from '../trial/expect.ts';
import { arm } from '../trial/faults.ts';
import {
  BAD_OPCODE,
  input,
  itemRecords,
  itemText,
  noData,
  oneCharacter,
  output,
  REQUEST_STATUS,
  repeated,
  status,
  text,
} from '../trial/orders.ts';
import type { Profile, Rule } from '../trial/profile.ts';
import { randomText, several } from './paper.ts';
import {
  AT_LOAD_POINT,
  ERASE,
  expectReel,
  listOf,
  MARK,
  mount,
  NINE_TRACK,
  onReel,
  READ,
  REEL,
  STANDBY,
  WRITE,
  writeList,
} from './reel.ts';
import { BLANK_REEL_RULES, MOUNT_RULES, REEL_QUESTION_RULES } from './reel-library.ts';

const READS = [READ, 0o05, 0o03];
const WRITES = [WRITE, 0o15, 0o13];
const [FORWARD, FORWARD_FILE, BACK, BACK_FILE, REWIND, UNLOAD] = [0o44, 0o45, 0o46, 0o47, 0o70, 0o72];
const DENSITIES = [0o60, 0o61, 0o64, 0o43, 0o42, 0o65, 0o41];
const [BLANK_TAPE, END_OF_TAPE, END_OF_FILE] = [status(3, 0o02), status(3, 0o40), status(4, 0o23)];

/** Longer than any rewind of a rule. */
const REWIND_MICROS = 60e6;

/** Sends each order with what is expected of it, and then reads the record at the head. */
const stopsAt = (name: string, list: string, steps: [Order, Expected][], next: string): Rule =>
  onReel(name, list, async (trial) => {
    for (const [order, expected] of steps) await trial.connect(order, expected);
    await trial.connect(input(READ, 1), { data: text(next) });
  });

const motionRules: Rule[] = [
  onReel('the three modes write alike, two words in nine bytes of a SIMH record', '', async (trial) => {
    for (const opcode of WRITES) await trial.connect(output(opcode, text('HELLO WORLD')), { major: 0 });
    // The padding byte after an odd record may be anything.
    const records = trial
      .read(REEL)
      .match(/.{1,18}/gs)
      ?.map((it) => Buffer.from(it.slice(0, 13) + it.slice(14), 'latin1').toString('hex'));
    expectEqual(`${REEL}, in hexadecimal`, repeated(3, '090000006158e3990da6a6351009000000'), records);
  }),
  stopsAt(
    'the three modes read alike',
    'A B C D',
    READS.map((it, index) => [input(it, 5), { lengths: [1], data: text('ABC'[index]) }]),
    'D',
  ),
  onReel('a record longer than its room is cut, and the rest is passed over', '', async (trial) => {
    await writeList(trial, 'LONGER-THAN-ONE NEXT');
    await trial.connect(noData(BACK, 2));
    await trial.connect(input(READ, 1, 1), { major: 0, data: text('LONGERNEXT') });
  }),
  onReel('opcode 55 and a one-character record write marks', '', async (trial) => {
    await writeList(trial, 'A');
    for (const order of [noData(MARK, 2), oneCharacter(WRITE, 0o17)])
      await trial.connect(order, { major: 0, residue: 0 });
    expectReel(trial, 'A | | |');
  }),
  stopsAt(
    'a read stops past a mark with 04/23, and the mark counts in the residue',
    'A | B',
    [[input(READ, 1, 1, 1), { status: END_OF_FILE, residue: 2, data: text('A') }]],
    'B',
  ),
  onReel('the end of the data gives 03/02', 'A', (trial) =>
    trial.connect(input(READ, 1, 1, 1), { status: BLANK_TAPE, residue: 2, data: text('A') }),
  ),
  stopsAt(
    'spacing passes records both ways',
    'A B C D',
    [
      [noData(FORWARD, 3), { major: 0, residue: 0 }],
      [noData(BACK, 2), { major: 0, residue: 0 }],
    ],
    'B',
  ),
  stopsAt(
    'spacing by records stops past a mark',
    'A | B C',
    [[noData(FORWARD, 4), { status: END_OF_FILE, residue: 3 }]],
    'B',
  ),
  stopsAt(
    'spacing by files goes to the far side of a mark, with 04/23',
    'A | B C | D',
    [
      [noData(FORWARD_FILE, 2), { status: END_OF_FILE, residue: 0 }],
      [noData(BACK_FILE), { status: END_OF_FILE, residue: 0 }],
      [noData(BACK), { major: 0 }],
    ],
    'C',
  ),
  stopsAt(
    'backing into the load point is ready, with a residue',
    'A B',
    [
      [noData(FORWARD), {}],
      [noData(BACK, 3), { major: 0, residue: 2 }],
    ],
    'A',
  ),
  onReel('spacing back at the load point is refused with 05/10', 'A', (trial) =>
    trial.connect(noData(BACK), { status: status(5, 0o10), started: false }),
  ),
  onReel('a write in mid-tape ends the tape there', 'A B C', async (trial) => {
    await trial.connect(noData(FORWARD));
    await writeList(trial, 'X');
    expectReel(trial, 'A X');
  }),
  onReel('an erase ends the tape there', 'A B C', async (trial) => {
    for (const opcode of [FORWARD, ERASE]) await trial.connect(noData(opcode), { major: 0 });
    expectReel(trial, 'A');
  }),
  stopsAt(
    'setting the density changes nothing',
    'A',
    DENSITIES.map((it) => [noData(it), { major: 0 }]),
    'A',
  ),
  onReel('a write as the second order is refused with 05/01', '', async (trial) => {
    await trial.connect([REQUEST_STATUS, output(WRITE, text('A'))], { status: BAD_OPCODE, order: 1 });
    expectReel(trial, '');
  }),
  onReel('ready has the bits for nine tracks and the load point', 'A', async (trial) => {
    await trial.connect(REQUEST_STATUS, { status: status(0, NINE_TRACK | AT_LOAD_POINT) });
    await trial.connect(noData(FORWARD), { status: status(0, NINE_TRACK) });
  }),
  onReel('a rewind is ready at once, and the handler is busy until its special', 'A B', async (trial) => {
    await trial.connect(noData(FORWARD, 2));
    const { at } = trial;
    await trial.connect(noData(REWIND), { status: status(0, NINE_TRACK) });
    expectEqual('the specials that end after the rewind starts', 1, trial.specials().filter((it) => it.at > at).length);
    await trial.send(trial.command(REQUEST_STATUS, { at }), { status: status(1, 0o01), started: false, specials: 1 });
    trial.at += REWIND_MICROS;
    await trial.connect(input(READ, 1), { data: text('A'), specials: 2 });
  }),
  onReel('a rewind at the load point raises no special', 'A', async (trial) => {
    await trial.connect(noData(REWIND), { status: status(0, NINE_TRACK | AT_LOAD_POINT) });
    trial.at += REWIND_MICROS;
    await trial.connect(REQUEST_STATUS, { specials: 1 });
  }),
  onReel('after rewind and unload, the handler is in standby', 'A', async (trial) => {
    await trial.connect(noData(UNLOAD), { major: 0 });
    trial.at += REWIND_MICROS;
    await trial.connect(input(READ, 1), { status: STANDBY, started: false });
  }),
  onReel("the tape's position outlives a kill", 'A B C', async (trial) => {
    await trial.connect(noData(FORWARD));
    await trial.restart();
    await trial.connect(input(READ, 1), { data: text('B') });
  }),
  onReel('a rewind outlives a kill', 'A B', async (trial) => {
    await trial.connect(noData(FORWARD, 2));
    const { at } = trial;
    await trial.connect(noData(REWIND));
    await trial.restart();
    await trial.send(trial.command(REQUEST_STATUS, { at }), { status: status(1, 0o01) });
  }),
  onReel('a repeated read or space moves no tape, even after a kill', 'A B C', async (trial) => {
    const space = trial.command(noData(FORWARD));
    await trial.send(space, sameAs(await trial.send(space)));
    const read = trial.command(input(READ, 1));
    await trial.send(read, { data: text('B') });
    await trial.restart();
    await trial.send(read, { data: text('B') });
    await trial.connect(input(READ, 1), { data: text('C') });
  }),
  onReel(
    'the record that passes the end-of-tape marker is completed, with 03/40',
    '',
    // Each record is 11.25 inches and a gap of 0.6, so the second passes a marker at 12.
    (trial) =>
      trial.connect(output(WRITE, ...repeated(4, text('X'.repeat(12_000)))), { status: END_OF_TAPE, residue: 2 }),
    { feet: 1 },
  ),
  onReel('the tape moves 150 inches a second, at 800 frames an inch', '', (trial) =>
    trial.connect(output(WRITE, text('X'.repeat(9600))), { micros: 100 + ((9 + 0.6) / 150) * 1e6 }),
  ),
  onReel('a parity fault leaves a flagged record, which a backspace and a rewrite replace', '', async (trial) => {
    await arm(trial, 'parity');
    await trial.connect(output(WRITE, text('A'), text('B'), text('C')), { status: status(3, 0o10), residue: 2 });
    expectReel(trial, 'A flagged:B');
    await trial.connect(noData(BACK));
    await writeList(trial, 'B');
    expectReel(trial, 'A B');
  }),
  onReel('an end-of-tape fault strikes the next write', '', async (trial) => {
    await arm(trial, 'end-of-tape');
    await trial.connect(REQUEST_STATUS, { major: 0 });
    await trial.connect(output(WRITE, text('A'), text('B')), { status: END_OF_TAPE, residue: 1 });
    expectReel(trial, 'A');
  }),
];

export const MAGNETIC_TAPE: Profile = {
  type: 'magnetic-tape',
  prepare: mount,
  move: (...items) => [output(WRITE, ...itemRecords(items))],
  expectMoved: (trial, items) => expectReel(trial, items.map(itemText).join(' ')),
  file: { name: () => REEL, read: (trial) => listOf(trial) },
  opcodes: [...READS, ...WRITES, ...DENSITIES, FORWARD, FORWARD_FILE, BACK, BACK_FILE, ERASE, MARK, REWIND, UNLOAD],
  faults: { parity: status(3, 0o10), attention: STANDBY, inoperative: status(2, 0o10) },
  rules: [...motionRules, ...MOUNT_RULES, ...BLANK_REEL_RULES, ...REEL_QUESTION_RULES],
  randomMove(dice) {
    const order = dice.pick([
      ...repeated(3, () => output(dice.pick(WRITES), ...several(dice, () => text(randomText(dice, 40))))),
      ...repeated(2, () => input(dice.pick(READS), ...several(dice, () => dice.between(1, 8)))),
      ...[FORWARD, BACK, BACK, FORWARD_FILE, BACK_FILE, MARK].map((opcode) => () => noData(opcode, dice.between(1, 3))),
      () => noData(REWIND),
    ]);
    return { kind: 'connect', orders: [order()] };
  },
};
