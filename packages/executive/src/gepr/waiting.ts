// The requests that GEPR does not give up: they wait for their unit, or for room on the host's disk.

import type { Task } from '@gecos/task';
import { isForsaken } from '../gepop/operator.ts';
import type { Trouble, Verdict } from './trouble.ts';

/** Jobs wait for a silent unit. The console, the accounts and a test do not, so that the other jobs can go on. */
export function waitsForAnswer({ system, entry, unit }: Trouble): boolean {
  const { outages, peripherals, ios, jobs } = system;
  if (!outages.awaitsAnswer(unit) || isForsaken(entry)) return false;
  if (entry.sct === peripherals.collector) return outages.waitsForAccounts;
  const { program, placement, override } = (entry.servesGepr && entry.sct.stoppedBy) || entry;
  if (program === ios.gepop) return placement !== undefined || jobs.holderOf(entry.sct) !== undefined;
  return !(program.essential && override === 'all');
}

export function waitsForRoom({ system, entry, lacksRoom }: Trouble): boolean {
  return lacksRoom && system.outages.waitsWithoutEnd && !isForsaken(entry);
}

/** No job could come in or go out without the system's reader and printer. Only a person can give their work up. */
export function isIndispensable({ system, entry, wasPersonAsked }: Trouble): boolean {
  const { outages, peripherals } = system;
  return outages.waitsWithoutEnd && !wasPersonAsked && [peripherals.reader, peripherals.printer].includes(entry.sct);
}

export function* waitAndRetry(trouble: Trouble): Task<Verdict> {
  const { system, tries, unit, cause, lacksRoom } = trouble;
  if (lacksRoom && tries.waits === 0) trouble.tell('NO ROOM');
  trouble.tellWait(cause ?? trouble.statusText);
  yield* system.outages.pause(tries.waits - 1);
  if (!lacksRoom && system.operator.isAutomatic) yield* system.room.act(unit, { do: 'ready' });
  return 'reissue';
}
