// A handler's hold on a reel's file: the lock, and putting right what a kill has left in it.

import { type Folder, MediaError, Reel } from '@gecos/media';
import type { UnitSetup } from '@gecos/peripheral';
import { type Choice, placeOf } from './library.ts';
import type { MountedReel } from './state.ts';

export interface Held {
  reel: Reel;
  release(): void;
}

export function changedWhileMounted(folder: Folder, tape: MountedReel): string {
  return `${placeOf(folder, tape).label}: it was changed while it was mounted`;
}

/** A reel without a ring takes no lock: many may read it, and its folder may be closed to writing. */
export function hold(folder: Folder, choice: Choice & Partial<Pick<MountedReel, 'format'>>): Held {
  const place = placeOf(folder, choice);
  if (!choice.ring && place.size() === undefined) throw new MediaError(`${place.label}: no such file or directory`);
  const unlock = choice.ring ? place.lock() : undefined;
  try {
    const reel = new Reel(place, choice);
    return {
      reel,
      release() {
        try {
          reel.close();
        } finally {
          unlock?.();
        }
      },
    };
  } catch (error) {
    unlock?.();
    throw error;
  }
}

/**
 * Takes hold of a reel again after a restart. A file of another length than the committed one shows a write that began
 * at the committed position, and ending the tape there undoes it. If it was in mid-tape, the old tail stays lost; but
 * nothing before the position was touched, so the redone write gives the same tape as if there had been no kill.
 */
export function resume(folder: Folder, tape: MountedReel): Held {
  const held = hold(folder, tape);
  const { reel } = held;
  try {
    if (reel.size < tape.position || (!tape.ring && reel.size !== tape.size)) {
      throw new MediaError(changedWhileMounted(folder, tape));
    }
    if (reel.size !== tape.size) reel.endAt(tape.position);
    tape.size = reel.size;
    return held;
  } catch (error) {
    held.release();
    throw error;
  }
}

/**
 * Makes a reel whole if the run before died while writing it. The user may since have put another file in its place,
 * so less is taken for granted than in `resume`: only a last record that is cut short is dropped.
 */
export function mendEarlier({ folder, mounts }: UnitSetup<'magnetic-tape'>, tape: MountedReel): void {
  const mayWrite = tape.path === undefined || mounts.some((mount) => mount.ring && mount.path === tape.path);
  if (!tape.ring || !mayWrite || (placeOf(folder, tape).size() ?? tape.size) === tape.size) return;
  // At the load point, nothing tells a torn write from another file, and no acknowledged record is at stake.
  if (tape.position === 0) return;
  const { reel, release } = hold(folder, tape);
  try {
    let position = 0;
    let isSameTape = false;
    let found = reel.forward(position);
    for (; 'next' in found; found = reel.forward(position)) {
      position = found.next;
      isSameTape ||= position === tape.position;
    }
    if (isSameTape && found.type === 'damage' && found.kind === 'cut-short') reel.endAt(position);
  } finally {
    release();
  }
}
