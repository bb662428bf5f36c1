// What a run leaves behind to be judged by.

import type { Word } from '@gecos/ge600';
import type { JobReport } from '@gecos/protocol';
import type { MachineEvent } from '@gecos/trace';

export type JobEnding = Pick<JobReport, 'snumb' | 'outcome' | 'abort' | 'message'>;

export type ReelItem = { type: 'mark' } | { type: 'record'; error: boolean; words: Word[] };

export interface Media {
  /** By unit: the lines of its paper, cards or paper tape. */
  lines: Record<string, string[]>;
  reels: Record<string, ReelItem[]>;
}

export interface CallRecord {
  station: string;
  heard: string;
  /** The caller has said all of its deck on this call; the system has said that it has it. */
  hasSentDeck: boolean;
  isDeckAccepted: boolean;
  /** `refused` is a call that never got as far as a program. */
  ending: 'finished' | 'left' | 'refused' | 'hung-up' | 'silence';
}

export interface Evidence extends Media {
  /** Why the run did not come to a clean stop: a hang, a broken invariant, or a failed installation. */
  failure: string | undefined;
  /** Local and remote. */
  jobs: JobEnding[];
  events: readonly MachineEvent[];
  calls: CallRecord[];
  /** The machine time, in microseconds, at which the stop was asked for. */
  stopAt: number;
}

export const callsOf = ({ calls }: Evidence, station: string): CallRecord[] =>
  calls.filter((it) => it.station === station);

export const endingOf = ({ jobs }: Evidence, snumb: string): JobEnding | undefined =>
  jobs.find((it) => it.snumb === snumb);

/** All that the typewriters have typed. */
export const consoleOf = ({ lines }: Evidence): string[] => ['TY1', 'TY2'].flatMap((unit) => lines[unit] ?? []);

/** The checkers and the paths look through a run's events some fifty times, so each list is sorted once. */
function sorter<Event>(keyOf: (event: Event) => string): (events: readonly Event[], key: string) => readonly Event[] {
  const sorted = new WeakMap<readonly Event[], Map<string, Event[]>>();
  return (events, key) => {
    let groups = sorted.get(events);
    if (!groups) {
      groups = new Map();
      for (const event of events) {
        const group = groups.get(keyOf(event));
        if (group) group.push(event);
        else groups.set(keyOf(event), [event]);
      }
      sorted.set(events, groups);
    }
    return groups.get(key) ?? [];
  };
}

type EventOf<Name> = Extract<MachineEvent, { event: Name }>;

const byKind = sorter<MachineEvent>((it) => it.event);
const byRoutine = sorter<EventOf<'routine'>>((it) => it.routine);

export function eventsOf<Name extends MachineEvent['event']>(
  { events }: Evidence,
  name: Name,
): readonly EventOf<Name>[] {
  return byKind(events, name) as readonly EventOf<Name>[];
}

export function callsOfRoutine(evidence: Evidence, routine: string): readonly EventOf<'routine'>[] {
  return byRoutine(eventsOf(evidence, 'routine'), routine);
}
