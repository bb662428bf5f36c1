// Draws a sequence of steps from a seed. A step takes its numbers when it is played, so any part of a sequence is a
// sequence too, which is what lets one be shrunk.

import { chance, type Order } from '@gecos/protocol';
import { REQUEST_STATUS, repeated, UNKNOWN } from '../trial/orders.ts';
import type { Dice, Move, Profile } from '../trial/profile.ts';

const STEPS = 80;
/** A restart costs more than all the other steps together. */
const KILLS = 2;

export type Step =
  | Move
  /** A connect that is numbered and held back, as if it were delayed. */
  | { kind: 'hold'; orders: Order[] }
  /** A copy of an earlier connect or action, of any epoch. 1 is the last. */
  | { kind: 'again'; back: number }
  | { kind: 'fence'; isThroughLast: boolean }
  | { kind: 'acknowledge' | 'boot' | 'kill' };

function diceFor(seed: number): Dice {
  let drawn = 0;
  const between = (least: number, most: number): number =>
    least + Math.floor(chance(seed, drawn++, 0) * (most - least + 1));
  return { between, pick: (items) => items[between(0, items.length - 1)] };
}

export function drawSequence(profile: Profile, seed: number): Step[] {
  const dice = diceFor(seed);
  const held = (move: Move): Step => (move.kind === 'connect' ? { ...move, kind: 'hold' } : move);
  const kinds: (() => Step)[] = [
    ...repeated(24, () => profile.randomMove(dice)),
    ...repeated(3, () => held(profile.randomMove(dice))),
    ...repeated(10, (): Step => ({ kind: 'again', back: dice.pick([1, 1, 2, 3, dice.between(1, 20)]) })),
    ...repeated(3, (): Step => ({ kind: 'fence', isThroughLast: dice.between(1, 3) > 1 })),
    ...repeated(2, (): Step => ({ kind: 'connect', orders: [dice.pick([REQUEST_STATUS, UNKNOWN])] })),
    ...repeated(2, (): Step => ({ kind: 'action', action: { do: 'ready' } })),
    () => ({ kind: 'acknowledge' }),
    () => ({ kind: 'boot' }),
  ];
  const steps = repeated(STEPS, 0).map(() => dice.pick(kinds)());
  for (let kills = 0; kills < KILLS; kills++)
    steps.splice(dice.between(1, steps.length), 0, { kind: 'kill' }, { kind: 'again', back: dice.between(1, 2) });
  return steps;
}
