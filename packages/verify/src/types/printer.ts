// The rules of docs/devices/printer.md, for a unit whose paper never runs out.

import { paperQuery } from '@gecos/protocol';
import { RuleFailure } from '../link/outcomes.ts';
import { expectEqual, expectText } from '../trial/expect.ts';
import { edited, itemText, output, repeated, status, text } from '../trial/orders.ts';
import { afterBoot, type Profile } from '../trial/profile.ts';
import { ALL_CHARACTERS, ESCAPE, IGNORE, PRINT_CONTROLS, paperOf, randomEdited, randomText, several } from './paper.ts';

const [PRINT, EDITED] = [0o10, 0o30];
const TOP = 0o20;
const PAGE_LINES = 60;
const REPLY_BYTES = 96 * 1024;

const { move, expectMoved, file, writes, bootRules, questionRules } = paperOf(
  'txt',
  PRINT,
  (item) => `${item === PAGE_LINES + 1 ? '\f' : ''}${itemText(item)}\n`,
);

/** Prints each line with its slew. */
const slewed = (...lines: [string, number][]) =>
  output(EDITED, ...lines.map(([line, slew]) => edited(line, ESCAPE, slew)));

const FULL_LINE = '12345678'.repeat(17);

export const PRINTER: Profile = {
  type: 'printer',
  move,
  expectMoved,
  file,
  opcodes: [PRINT, EDITED],
  faults: { parity: status(3, 0o02), attention: status(2, 0o01), inoperative: status(2, 0o10) },
  rules: [
    writes('print gives each code its character', [output(PRINT, text(ALL_CHARACTERS))], `${ALL_CHARACTERS}\n`),
    writes(
      'a line keeps its leading blanks, and loses its trailing ones',
      [output(PRINT, text('  A  B      '), text(' '), text('C'))],
      '  A  B\n\nC\n',
    ),
    writes(
      'text past column 136 is folded',
      [output(PRINT, text(FULL_LINE), text(FULL_LINE, 'OVER'))],
      `${FULL_LINE}\n${FULL_LINE}\nOVER\n`,
    ),
    writes('print edited drops code 17', [output(EDITED, edited('A', IGNORE, 'B', ESCAPE, 1))], 'AB\n'),
    writes('an edited line with no slew advances one', [output(EDITED, edited('A'), edited('B'))], 'A\nB\n'),
    writes(
      '77 01 to 77 17 advance that many lines',
      [slewed(['A', 1], ['B', 2], ['C', 0o17])],
      `A\nB\n\nC${'\n'.repeat(15)}`,
    ),
    writes('77 00 lets the next line overprint', [slewed(['A', 0]), slewed(['B', 0], ['', 1], ['C', 1])], 'A\rB\nC\n'),
    writes(
      '77 20 goes to a new page, whose first line follows a form feed',
      [slewed(['A', TOP]), slewed(['B', TOP])],
      'A\n\fB\n',
    ),
    writes(
      '77 20 does nothing on a page that is empty',
      [slewed(['', TOP], ['A', TOP], ['', TOP], ['B', 1])],
      'A\n\fB\n',
    ),
    writes('77 21 to 77 37 advance one line', [slewed(['A', 0o21], ['B', 0o37])], 'A\nB\n'),
    writes('what follows a slew is dropped', [output(EDITED, edited('KEPT', ESCAPE, 1, 'LOST'))], 'KEPT\n'),
    writes(
      '77 40 to 77 57 give 8 blanks a unit',
      [output(EDITED, edited('A', ESCAPE, 0o40, 'B', ESCAPE, 0o41, 'C'), edited(ESCAPE, 0o57, 'D'))],
      `AB${' '.repeat(8)}C\n${' '.repeat(120)}D\n`,
    ),
    writes('77 60 to 77 76 do nothing', [output(EDITED, edited('A', ESCAPE, 0o60, 'B', ESCAPE, 0o76, 'C'))], 'ABC\n'),
    writes(
      '77 77 prints the next code',
      [output(EDITED, edited(ESCAPE, ESCAPE, ESCAPE, ESCAPE, ESCAPE, IGNORE, ESCAPE, ESCAPE, 'A'))],
      '!?A\n',
    ),
    writes(
      'an escape that the record cuts short is dropped',
      [output(EDITED, text('FIRST', ESCAPE), text('NEXT', ESCAPE, ESCAPE), text('LAST'))],
      'FIRST\nNEXT\nLAST\n',
    ),
    writes(
      'a page has 60 lines, and a slew stops at its foot',
      [slewed(['A', 14], ['', 14], ['', 14], ['', 14], ['B', 10], ['C', 1])],
      `A${'\n'.repeat(56)}B${'\n'.repeat(4)}\fC\n`,
    ),
    afterBoot('the place on the page outlives a kill', async (trial) => {
      await trial.connect(slewed(['A', 15], ['', 15], ['', 15], ['', 14], ['B', 0]));
      await trial.restart();
      await trial.connect(slewed(['C', 5], ['D', 1]));
      trial.expectFile(file.name(trial.unit), `A${'\n'.repeat(59)}B\rC\n\fD\n`);
    }),
    afterBoot('`clear` goes to the top of a page', async (trial) => {
      await trial.act({ do: 'clear' });
      await trial.connect(move(1));
      await trial.act({ do: 'clear' });
      await trial.connect(move(2));
      trial.expectFile(file.name(trial.unit), 'ITEM01\n\fITEM02\n');
    }),
    afterBoot("`clear` gives the paper's length", async (trial) => {
      await trial.connect(move(1, 2));
      expectEqual('`paperBytes`', 14, (await trial.act({ do: 'clear' })).paperBytes);
    }),
    afterBoot('a row takes 50 ms, and a slew no time', async (trial) => {
      await trial.connect(slewed(['A', 1], ['B', 9]), { micros: 100_000 });
      await trial.connect(output(PRINT, text(FULL_LINE, 'OVER')), { micros: 100_000 });
    }),
    ...bootRules,
    ...questionRules,
    afterBoot('a reply has 96 KiB of paper at most', async (trial) => {
      for (let connects = 0; connects < 12; connects++)
        await trial.connect(output(PRINT, ...repeated(64, text(FULL_LINE))));
      const reply = await trial.ask(paperQuery, { from: 0 });
      if (reply.next === 0 || reply.next > REPLY_BYTES)
        throw new RuleFailure('`next`', `1 to ${REPLY_BYTES}`, `${reply.next}`);
      expectText('the text of the reply', file.read(trial).slice(0, reply.next), reply.text);
    }),
  ],
  randomMove(dice) {
    if (dice.between(1, 8) === 1) return { kind: 'action', action: { do: 'clear' } };
    const order = dice.pick([
      () => output(PRINT, ...several(dice, () => text(randomText(dice, 132)))),
      () => output(EDITED, ...several(dice, () => edited(...randomEdited(dice, PRINT_CONTROLS)))),
    ]);
    return { kind: 'connect', orders: [order()] };
  },
};
