// What the common rules must know of a type of device: how to move its medium, and how to see what has moved.

import type { DeviceType } from '@gecos/devices';
import type { Status } from '@gecos/ge600';
import type { Action, Order } from '@gecos/protocol';
import type { Trial } from './trial.ts';

export interface Rule {
  /** The requirement, as a short sentence. */
  name: string;
  /** The device has been started on an empty folder, and has been sent nothing. Throws a RuleFailure or a RuleSkipped. */
  check(trial: Trial): Promise<void>;
}

export interface Dice {
  /** Returns a whole number from `least` to `most`. */
  between(least: number, most: number): number;
  pick<Item>(items: readonly Item[]): Item;
}

/** A part of a random sequence that depends on the type. */
export type Move =
  | { kind: 'connect'; orders: Order[] }
  | { kind: 'action'; action: Action }
  | { kind: 'stack'; id: string; text: string }
  | { kind: 'type'; id: string; line: string };

/** A medium that a page puts in a file of the folder. */
export interface MediumFile {
  name(unit: string): string;
  /** Returns the medium as text, with only what the page fixes. */
  read(trial: Trial): string;
}

export interface Profile {
  type: DeviceType;
  /** Follows a boot, and makes the unit able to move items: it mounts a reel, or stacks a deck. */
  prepare?(trial: Trial): Promise<unknown>;
  /** Returns the orders of one connect that moves these items, a record each. Items are numbered from 1 to 64. */
  move(...items: number[]): Order[];
  /** Fails unless the medium shows just these items. It may use connects, and a rule then calls it only once, last. */
  expectMoved(trial: Trial, items: number[]): Promise<void> | void;
  file?: MediumFile;
  /** The unit has no medium, and a kill loses what it was holding. */
  isVolatile?: boolean;
  /** An order that moves data has one record. */
  isSingleRecord?: boolean;
  /** The opcodes that the page lists, besides 00 and 40. */
  opcodes: readonly number[];
  /** The statuses of the page's table of injected faults. */
  faults: Record<'parity' | 'attention' | 'inoperative', Status>;
  /** The rules of the type's own page. */
  rules: Rule[];
  /** Returns something that the page fixes the outcome of, in any state. */
  randomMove(dice: Dice): Move;
}

/** Returns a rule that starts with a boot and, if a profile is given, with its `prepare`. */
export function afterBoot(
  name: string,
  check: (trial: Trial) => Promise<unknown>,
  profile?: Pick<Profile, 'prepare'>,
): Rule {
  return {
    name,
    async check(trial) {
      await trial.boot();
      await profile?.prepare?.(trial);
      await check(trial);
    },
  };
}
