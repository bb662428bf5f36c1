// The last connects and their interrupts, for whoever watches. It is kept only for a short while after each question.

import type { Clock } from '@gecos/bus';
import { type Timeline, type TimelineTransfer, TRANSFERS_PER_REPLY } from '@gecos/protocol';
import type { MachineEvent, RoutineEvent } from '@gecos/trace';

const LEASE_MS = 5000;

/** A request that GEPR retries, or one of many records, passes through the same routines again and again. */
const MAX_ROUTINES = 24;

/** A request that is dropped has no last event, so the oldest must give way. */
const MAX_REQUESTS = 1000;

interface Request {
  /** Those on the way to its next connect. */
  routines: string[];
  last?: TimelineTransfer;
  isRetry: boolean;
}

export class TimelineKeeper {
  isWatched = false;
  private readonly clock: Clock;
  private readonly requests = new Map<number, Request>();
  /** With the number of its last change, and in that order. */
  private readonly changed = new Map<TimelineTransfer, number>();
  private changes = 0;
  private connects = 0;
  private cancelLease = (): void => {};

  constructor(clock: Clock) {
    this.clock = clock;
  }

  /** A number from before a boot is higher than any here, and gets all that there is. */
  since(after: number): Timeline {
    this.cancelLease();
    this.isWatched = true;
    this.cancelLease = this.clock.after(LEASE_MS, () => {
      this.isWatched = false;
    });
    const from = after > this.changes ? 0 : after;
    const transfers = [...this.changed].flatMap(([transfer, change]) =>
      change > from ? structuredClone(transfer) : [],
    );
    return { transfers, changes: this.changes };
  }

  hear(event: MachineEvent): void {
    if (!('request' in event) || event.request === undefined) return;
    const request = this.requestNumbered(event.request);
    if (event.event === 'connect') {
      const { program, unit, channel, at, commands, dcws } = event;
      const { routines, isRetry } = request;
      request.last = {
        id: ++this.connects,
        request: event.request,
        program,
        unit,
        channel,
        at,
        commands,
        dcws,
        isRetry,
        routines,
      };
      request.routines = [];
      request.isRetry = false;
    } else if (event.event === 'interrupt') {
      const { at, kind, status1, status2, fault } = event;
      const isError = kind === 'lost' || kind === 'counterparity';
      if (request.last) request.last.end = { at, kind, status1, status2, isError, fault };
    } else {
      this.hearRoutine(request, event);
    }
    if (request.last) this.noteChange(request.last);
  }

  stop(): void {
    this.cancelLease();
  }

  /** What follows an interrupt belongs to its connect, until the request is on its way to the next. */
  private hearRoutine(request: Request, { routine, outcome, request: number }: RoutineEvent): void {
    const { last } = request;
    request.isRetry ||= (routine === 'LINKR' && last?.end?.isError === true) || routine === 'TYPER';
    const isForNext = /^(LINKR|TYPER|STIO)/.test(routine) || request.routines.length > 0;
    const routines = last?.end && !isForNext ? last.routines : request.routines;
    if (routines.length < MAX_ROUTINES) routines.push(`${routine} ${outcome}`);
    // Going to GEPR is no proof of an error: so does a request that needs its next extent, or finds its unit busy. FMTAR
    // is proof, but runs only for a request's first error.
    const isToGepr = /gepr|threshold/.test(outcome) && (last?.isRetry || last?.end?.fault !== undefined);
    if (last?.end && (isToGepr || routine === 'FMTAR')) last.end.isError = true;
    if (last?.end && (outcome === 'continued' || outcome === 'return-status')) last.end.isError = false;
    if (routine === 'STRET') this.requests.delete(number as number);
  }

  private requestNumbered(number: number): Request {
    const request = this.requests.get(number) ?? { routines: [], isRetry: false };
    this.requests.set(number, request);
    dropOldest(this.requests, MAX_REQUESTS);
    return request;
  }

  private noteChange(transfer: TimelineTransfer): void {
    this.changed.delete(transfer);
    this.changed.set(transfer, ++this.changes);
    dropOldest(this.changed, TRANSFERS_PER_REPLY);
  }
}

function dropOldest<Key>(map: Map<Key, unknown>, most: number): void {
  if (map.size > most) map.delete(map.keys().next().value as Key);
}
