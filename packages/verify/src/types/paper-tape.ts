// The rules of docs/devices/paper-tape.md. The reader gets its tapes by the `load` question, which is optional.

import { toBcd } from '@gecos/ge600';
import { loadTapeQuery } from '@gecos/protocol';
import { RuleSkipped } from '../link/outcomes.ts';
import { expectAnswer, expectEqual } from '../trial/expect.ts';
import { chunkOfFile } from '../trial/files.ts';
import { edited, input, itemText, output, READY, status, text, words } from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';
import { ALL_CHARACTERS, ESCAPE, IGNORE, PRINT_CONTROLS, paperOf, randomEdited, randomText } from './paper.ts';

const [READ, PUNCH, DOUBLE, SINGLE, EDITED] = [0o02, 0o11, 0o13, 0o16, 0o31];

const framesOf = (characters: string): string => String.fromCharCode(...toBcd(characters));

const { move, expectMoved, file, writes, bootRules, punchedRule } = paperOf('ptp', PUNCH, (item) =>
  framesOf(itemText(item)),
);

const PRINTABLE = ALL_CHARACTERS.replace(/[?!]/g, '');

const [NO_TAPE, END_OF_TAPE] = [status(2, 0o01), status(4, 0)];

const load = (trial: Trial, frames: string) =>
  trial.askIfServed(loadTapeQuery, chunkOfFile(`tape-${frames.length}`, frames));

/** Reads one word, which must hold these three frames. */
function expectFrames(trial: Trial, frames: string): Promise<unknown> {
  const word = [...frames].reduce((sum, frame) => sum * 2 ** 12 + frame.charCodeAt(0), 0);
  return trial.connect(input(READ, 1), { status: READY, data: words(word) });
}

const readRules: Rule[] = [
  afterBoot('a loaded tape raises a special, and is read three frames to a word', async (trial) => {
    await load(trial, '\x00\xffABCD');
    for (const frames of ['\x00\xffA', 'BCD']) await expectFrames(trial, frames);
    expectEqual('the count of specials', 1, trial.specials().length);
  }),
  afterBoot('a tape that runs out gives 04/00, with the frames that were left', async (trial) => {
    await load(trial, 'A');
    await trial.connect(input(READ, 5), {
      status: END_OF_TAPE,
      residue: 0,
      characters: 2,
      data: words(0o0101_0000_0000),
    });
    await trial.connect(input(READ, 5), { status: END_OF_TAPE, residue: 1, data: words() });
  }),
  afterBoot('a tape is loaded at its last chunk, and once', async (trial) => {
    const [first, last] = [chunkOfFile('tape', 'ABC', 0, 2), chunkOfFile('tape', 'ABC', 2)];
    expectEqual('`received`', 2, (await trial.askIfServed(loadTapeQuery, first)).received);
    await trial.connect(input(READ, 1), { status: NO_TAPE });
    for (let turn = 0; turn < 2; turn++) expectEqual('`received`', 3, (await trial.ask(loadTapeQuery, last)).received);
    await expectFrames(trial, 'ABC');
    await trial.act({ do: 'clear' });
    await trial.connect(input(READ, 1), { status: NO_TAPE });
  }),
  afterBoot('`clear` takes off a tape that a read has touched, and no other', async (trial) => {
    for (const frames of ['ABCDEF', 'XYZ']) await load(trial, frames);
    await expectFrames(trial, 'ABC');
    for (let turn = 0; turn < 2; turn++) await trial.act({ do: 'clear' });
    await expectFrames(trial, 'XYZ');
  }),
  afterBoot('a loaded tape and its position outlive a kill', async (trial) => {
    await load(trial, 'ABCDEF');
    await expectFrames(trial, 'ABC');
    await trial.restart();
    await expectFrames(trial, 'DEF');
  }),
];

export const PAPER_TAPE: Profile = {
  type: 'paper-tape',
  move,
  expectMoved,
  file,
  isSingleRecord: true,
  opcodes: [READ, PUNCH, DOUBLE, SINGLE, EDITED],
  faults: { parity: status(3, 0o02), attention: status(2, 0o20), inoperative: status(2, 0o10) },
  rules: [
    writes(
      'punch and punch single give a frame for each character',
      [PUNCH, SINGLE].map((opcode) => output(opcode, text(ALL_CHARACTERS, '00'))),
      framesOf(`${ALL_CHARACTERS}00`).repeat(2),
    ),
    writes(
      'punch double gives a frame for each pair',
      [output(DOUBLE, text(0, 0, 0o01, 0o23, 0o03, 0o77))],
      '\x00\x53\xff',
    ),
    writes('punch double passes over a pair above 0377', [output(DOUBLE, text(0o04, 0, 0o01, 0o01, 0o77, 0o77))], 'A'),
    writes('punch edited gives ASCII, and no line end without a slew', [output(EDITED, edited(PRINTABLE))], PRINTABLE),
    writes(
      'in punch edited, 17 and 77 60 to 77 76 give no frame',
      [output(EDITED, edited('A', IGNORE, 'B', ESCAPE, 0o60, 'C', ESCAPE, 0o76, 'D'))],
      'ABCD',
    ),
    writes(
      'in punch edited, a slew gives CR and its feeds, and ends the record',
      [0o00, 0o02, 0o20, 0o21].map((slew) => output(EDITED, edited('A', ESCAPE, slew, 'LOST'))),
      'A\rA\r\n\nA\r\fA\r\n',
    ),
    writes(
      'in punch edited, 77 40 to 77 57 give 8 blanks a unit',
      [output(EDITED, edited('A', ESCAPE, 0o42, 'B'))],
      `A${' '.repeat(16)}B`,
    ),
    writes(
      'in punch edited, 77 77 punches the next code',
      [output(EDITED, edited(ESCAPE, ESCAPE, ESCAPE, ESCAPE, ESCAPE, IGNORE))],
      '!?',
    ),
    afterBoot('a read with no tape gives 02/01', async (trial) => {
      const answer = await trial.connect(input(READ, 5));
      if (answer.data.length > 0) throw new RuleSkipped('the reader has a tape of its own');
      expectAnswer(trial.type, answer, { status: NO_TAPE, residue: 1 });
    }),
    afterBoot('the punch does 150 frames a second', (trial) => trial.connect(move(1), { micros: 40_000 })),
    ...bootRules,
    punchedRule,
    ...readRules,
  ],
  randomMove(dice) {
    const opcode = dice.pick([PUNCH, DOUBLE, SINGLE, EDITED]);
    const record = opcode === EDITED ? edited(...randomEdited(dice, PRINT_CONTROLS)) : text(randomText(dice, 60));
    return { kind: 'connect', orders: [output(opcode, record)] };
  },
};
