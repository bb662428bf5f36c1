export interface QueuedEvent {
  readonly time: number;
  readonly run: () => void;
}

interface Link extends QueuedEvent {
  /** Once it is taken out, both lead back to itself. */
  earlier: Link;
  later: Link;
}

function loneLink(time: number, run: () => void): Link {
  const link = { time, run, earlier: undefined, later: undefined } as unknown as Link;
  link.earlier = link;
  link.later = link;
  return link;
}

/**
 * Events by time, and in order of arrival within one time. It is a ring in that order, and not a heap: nearly every
 * event is either one of the next few or a time-out that goes behind all the others.
 */
export class EventQueue {
  /** The time of the first event, or infinity. Only the queue sets it. */
  nextTime = Number.POSITIVE_INFINITY;
  private readonly end = loneLink(Number.POSITIVE_INFINITY, () => {});

  add(time: number, run: () => void): QueuedEvent {
    const { end } = this;
    let later = time >= end.earlier.time ? end : end.later;
    while (later !== end && later.time <= time) later = later.later;
    const link: Link = { time, run, earlier: later.earlier, later };
    later.earlier.later = link;
    later.earlier = link;
    this.nextTime = end.later.time;
    return link;
  }

  takeNext(): QueuedEvent {
    const first = this.end.later;
    this.remove(first);
    return first;
  }

  remove(event: QueuedEvent): void {
    const link = event as Link;
    const { earlier, later } = link;
    earlier.later = later;
    later.earlier = earlier;
    link.earlier = link;
    link.later = link;
    this.nextTime = this.end.later.time;
  }
}
