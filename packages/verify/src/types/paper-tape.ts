// The rules of docs/devices/paper-tape.md. No message puts a tape on the reader, so only an empty reader is judged.

import { toBcd } from '@gecos/ge600';
import { RuleSkipped } from '../link/outcomes.ts';
import { expectAnswer } from '../trial/expect.ts';
import { edited, input, itemText, output, status, text } from '../trial/orders.ts';
import { afterBoot, type Profile } from '../trial/profile.ts';
import { ALL_CHARACTERS, ESCAPE, IGNORE, PRINT_CONTROLS, paperOf, randomEdited, randomText } from './paper.ts';

const [READ, PUNCH, DOUBLE, SINGLE, EDITED] = [0o02, 0o11, 0o13, 0o16, 0o31];

const framesOf = (characters: string): string => String.fromCharCode(...toBcd(characters));

const { move, expectMoved, file, writes, bootRules } = paperOf('ptp', PUNCH, (item) => framesOf(itemText(item)));

const PRINTABLE = ALL_CHARACTERS.replace(/[?!]/g, '');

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
      expectAnswer(trial.type, answer, { status: status(2, 0o01), residue: 1 });
    }),
    afterBoot('the punch does 150 frames a second', (trial) => trial.connect(move(1), { micros: 40_000 })),
    ...bootRules,
  ],
  randomMove(dice) {
    const opcode = dice.pick([PUNCH, DOUBLE, SINGLE, EDITED]);
    const record = opcode === EDITED ? edited(...randomEdited(dice, PRINT_CONTROLS)) : text(randomText(dice, 60));
    return { kind: 'connect', orders: [output(opcode, record)] };
  },
};
