// What the types that add to a file have in common: the punch, the printer, the typewriter and paper tape.

import { BCD_GLYPHS } from '@gecos/ge600';
import { type Order, paperQuery, punchedQuery } from '@gecos/protocol';
import { expectEqual, expectText } from '../trial/expect.ts';
import { expectNewVersion, expectPart } from '../trial/files.ts';
import { itemRecords, output, READY } from '../trial/orders.ts';
import { afterBoot, type Dice, type MediumFile, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';

/** The characters of codes 00 to 77, as the protocol's page lists them. */
export const ALL_CHARACTERS = '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!';

export const ESCAPE = 0o77;
export const IGNORE = 0o17;

interface Paper extends Pick<Profile, 'move' | 'expectMoved'> {
  file: MediumFile;
  /** Returns a rule that sends each order in a connect of its own, and then compares the whole file. */
  writes(name: string, orders: Order[], expected: string): Rule;
  bootRules: Rule[];
  /** These are for a printer and a typewriter. */
  questionRules: Rule[];
  /** This is for a punch of cards or of paper tape. */
  punchedRule: Rule;
}

/** `textOf` gives what the file holds for an item that was written with `opcode`. */
export function paperOf(extension: string, opcode: number, textOf: (item: number) => string): Paper {
  const name = (unit: string): string => `${unit}.${extension}`;
  const move = (...items: number[]): Order[] => [output(opcode, ...itemRecords(items))];
  const textsOf = (...items: number[]): string => items.map(textOf).join('');
  const expectMoved = (trial: Trial, items: number[]): void => trial.expectFile(name(trial.unit), textsOf(...items));
  const earlierFiles = (trial: Trial): string[] => {
    const pattern = new RegExp(`^earlier/${trial.unit}\\.\\d+\\.${extension}$`);
    return trial.earlierFiles().flatMap((it) => (pattern.test(it) ? trial.read(it) : []));
  };
  const { length } = textsOf(1);
  return {
    move,
    expectMoved,
    file: { name, read: (trial) => trial.read(name(trial.unit)) },
    writes: (rule, orders, expected) =>
      afterBoot(rule, async (trial) => {
        for (const order of orders) await trial.connect(order, { status: READY });
        trial.expectFile(name(trial.unit), expected);
      }),
    bootRules: [
      afterBoot(`a boot starts a new UNIT.${extension}`, async (trial) => {
        await trial.connect(move(1));
        await trial.boot();
        await trial.connect(move(2));
        expectMoved(trial, [2]);
      }),
      afterBoot(`a boot moves the last run's file to earlier/UNIT.N.${extension}`, async (trial) => {
        for (const item of [1, 2]) {
          await trial.connect(move(item));
          await trial.boot();
        }
        const kept = earlierFiles(trial).filter(Boolean).sort();
        expectEqual(`the files earlier/${trial.unit}.N.${extension}`, [textsOf(1), textsOf(2)], kept);
      }),
    ],
    questionRules: [
      afterBoot('the paper question gives a range of the paper', async (trial) => {
        await trial.connect(move(1, 2, 3));
        const whole = textsOf(1, 2, 3);
        for (const range of [{ from: 0 }, { from: length }, { from: 2, to: length }, { from: whole.length }]) {
          const { epoch: _epoch, ...reply } = await trial.ask(paperQuery, range);
          const expected = {
            text: whole.slice(range.from, range.to),
            next: range.to ?? whole.length,
            length: whole.length,
          };
          expectEqual(`the paper from byte ${range.from}`, expected, reply);
        }
      }),
      afterBoot("the paper question gives an earlier boot's paper, or does not name that boot", async (trial) => {
        await trial.connect(move(1));
        await trial.boot();
        await trial.connect(move(2));
        for (const asked of [1, 2]) {
          const { epoch = 2, text } = await trial.ask(paperQuery, { from: 0, epoch: asked });
          if (epoch !== asked) expectEqual('`epoch`', 2, epoch);
          expectText(`the paper of epoch ${epoch}`, textsOf(epoch), text);
        }
      }),
    ],
    punchedRule: afterBoot('the punched question gives the file, with a new version after a boot', async (trial) => {
      await trial.connect(move(1));
      await trial.connect(move(2));
      const first = await trial.askIfServed(punchedQuery, { from: 0 });
      expectPart(first, textsOf(1, 2), 0);
      expectPart(await trial.ask(punchedQuery, { from: length }), textsOf(1, 2), length);
      await trial.boot();
      await trial.connect(move(3));
      await trial.connect(move(4));
      const second = await trial.ask(punchedQuery, { from: 0 });
      expectPart(second, textsOf(3, 4), 0);
      expectNewVersion(first, second);
    }),
  };
}

/** Returns from 1 to `most` characters of the whole set. */
export function randomText(dice: Dice, most: number): string {
  return Array.from({ length: dice.between(1, most) }, () => dice.pick([...BCD_GLYPHS])).join('');
}

/** Returns the pieces of an edited record, with up to three of these controls among its text. */
export function randomEdited(dice: Dice, controls: readonly number[][]): (string | number)[] {
  const plain = (): string => `${randomText(dice, 8).replaceAll('!', '')}X`;
  return [
    plain(),
    ...Array.from({ length: dice.between(0, 3) }, () => [ESCAPE, ...dice.pick(controls), plain()]).flat(),
  ];
}

/** One of each kind of the printer's controls. */
export const PRINT_CONTROLS = [
  [0o00],
  [0o01],
  [0o03],
  [0o17],
  [0o20],
  [0o25],
  [0o40],
  [0o41],
  [0o42],
  [0o60],
  [0o77, 0o77],
  [0o77, 0o17],
];

export const several = <Item>(dice: Dice, make: () => Item): Item[] =>
  Array.from({ length: dice.pick([1, 1, 2, 5]) }, make);
