// The rules of docs/devices/card-punch.md, for a CPZ201.

import { expectText } from '../trial/expect.ts';
import { edited, itemText, output, repeated, status, text } from '../trial/orders.ts';
import { afterBoot, type Profile } from '../trial/profile.ts';
import { binaryCard, FULL_CARD, PUNCH_CODES, rawLine } from './cards.ts';
import { ALL_CHARACTERS, ESCAPE, IGNORE, PRINT_CONTROLS, paperOf, randomEdited, randomText, several } from './paper.ts';

const [BINARY, DECIMAL, EDITED] = [0o11, 0o12, 0o13];

const { move, expectMoved, file, writes, bootRules, punchedRule } = paperOf(
  'deck',
  DECIMAL,
  (item) => `${itemText(item)}\n`,
);

const DIGITS = '1234567890';

export const CARD_PUNCH: Profile = {
  type: 'card-punch',
  move,
  expectMoved,
  file,
  opcodes: [BINARY, DECIMAL, EDITED],
  faults: { parity: status(3, 0o02), attention: status(2, 0o20), inoperative: status(2, 0o10) },
  rules: [
    writes(
      'punch decimal gives each code its character',
      [output(DECIMAL, text(ALL_CHARACTERS, '00'))],
      `${ALL_CHARACTERS}00\n`,
    ),
    writes(
      'records of different lengths are each a card',
      [output(DECIMAL, text('CARD 1'), text('THE LONGEST CARD 2'), text('A THIRD CARD'))],
      'CARD 1\nTHE LONGEST CARD 2\nA THIRD CARD\n',
    ),
    writes(
      'a card keeps its leading blanks, and loses its trailing ones',
      [output(DECIMAL, text('  A  B      '))],
      '  A  B\n',
    ),
    writes(
      'a blank card is an empty line',
      [output(DECIMAL, text(' ')), output(BINARY, binaryCard([0])), output(EDITED, edited(IGNORE))],
      '\n\n\n',
    ),
    writes(
      'what passes column 80 is not punched',
      [
        output(DECIMAL, text(DIGITS.repeat(8), 'OVER')),
        output(EDITED, edited(DIGITS.repeat(9))),
        output(BINARY, binaryCard([...FULL_CARD, 0o7777])),
      ],
      `${DIGITS.repeat(8)}\n${DIGITS.repeat(8)}\n${rawLine(FULL_CARD)}\n`,
    ),
    writes(
      'punch binary gives three columns a word, as ~raw up to the last that is punched',
      [output(BINARY, binaryCard([0o7001, 0, 0o0005, 0o1234, 0, 0]))],
      '~raw7001000000051234\n',
    ),
    afterBoot('a binary card of characters keeps its holes', async (trial) => {
      await trial.connect(output(BINARY, binaryCard(PUNCH_CODES)));
      const deck = file.read(trial);
      // The reader makes the same card of either line.
      if (deck !== `${rawLine(PUNCH_CODES)}\n`) expectText(file.name(trial.unit), `${ALL_CHARACTERS}\n`, deck);
    }),
    writes('punch edited drops code 17', [output(EDITED, edited('A', IGNORE, 'B'))], 'AB\n'),
    writes(
      'in punch edited, a slew ends the card',
      [output(EDITED, ...[0o00, 0o03, 0o20, 0o37].map((slew) => edited('KEPT', ESCAPE, slew, 'LOST')))],
      'KEPT\n'.repeat(4),
    ),
    writes(
      'in punch edited, 77 40 to 77 57 give 8 blanks a unit',
      [output(EDITED, edited('A', ESCAPE, 0o40, 'B', ESCAPE, 0o41, 'C'), edited(ESCAPE, 0o51, 'D'))],
      `AB${' '.repeat(8)}C\n${' '.repeat(72)}D\n`,
    ),
    writes(
      'in punch edited, 77 60 to 77 76 do nothing',
      [output(EDITED, edited('A', ESCAPE, 0o60, 'B', ESCAPE, 0o76, 'C'))],
      'ABC\n',
    ),
    writes(
      'in punch edited, 77 77 punches the next code',
      [output(EDITED, edited(ESCAPE, ESCAPE, ESCAPE, ESCAPE, ESCAPE, IGNORE, ESCAPE, ESCAPE, 'A'))],
      '!?A\n',
    ),
    writes(
      'in punch edited, an escape that the record cuts short is dropped',
      [output(EDITED, text('FIRST', ESCAPE), text('NEXT', ESCAPE, ESCAPE), text('LAST'))],
      'FIRST\nNEXT\nLAST\n',
    ),
    afterBoot('a card takes 200 ms', async (trial) => {
      await trial.connect(move(1, 2, 3), { micros: 600_000 });
      await trial.connect([...move(4), ...move(5)], { micros: 400_000 });
    }),
    ...bootRules,
    punchedRule,
  ],
  randomMove(dice) {
    const columns = (): number[] => [0o7777, ...repeated(dice.between(0, 79), 0).map(() => dice.between(0, 0o7777))];
    const order = dice.pick([
      () => output(DECIMAL, ...several(dice, () => text(randomText(dice, 80)))),
      () => output(BINARY, ...several(dice, () => binaryCard(columns()))),
      () => output(EDITED, ...several(dice, () => edited(...randomEdited(dice, PRINT_CONTROLS)))),
    ]);
    return { kind: 'connect', orders: [order()] };
  },
};
