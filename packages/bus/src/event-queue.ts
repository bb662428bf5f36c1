export interface QueuedEvent {
  readonly time: number;
  readonly run: () => void;
}

interface Slot extends QueuedEvent {
  readonly order: number;
  /** The place in the heap, or -1 once taken out. */
  index: number;
}

/** Events by time, and in order of arrival within one time: a binary heap that can drop any member. */
export class EventQueue {
  private readonly heap: Slot[] = [];
  private added = 0;

  /** The time of the first event, or infinity. */
  get nextTime(): number {
    return this.heap.length > 0 ? this.heap[0].time : Number.POSITIVE_INFINITY;
  }

  add(time: number, run: () => void): QueuedEvent {
    const slot: Slot = { time, run, order: this.added++, index: this.heap.length };
    this.heap.push(slot);
    this.settle(slot);
    return slot;
  }

  takeNext(): QueuedEvent {
    const first = this.heap[0];
    this.remove(first);
    return first;
  }

  remove(event: QueuedEvent): void {
    const slot = event as Slot;
    if (slot.index < 0) return;
    const last = this.heap.pop() as Slot;
    if (last !== slot) {
      last.index = slot.index;
      this.settle(last);
    }
    slot.index = -1;
  }

  private settle(slot: Slot): void {
    const { heap } = this;
    let at = slot.index;
    const pull = (from: number): void => {
      heap[at] = heap[from];
      heap[at].index = at;
      at = from;
    };
    while (at > 0 && precedes(slot, heap[(at - 1) >> 1])) pull((at - 1) >> 1);
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], slot)) break;
      pull(child);
    }
    heap[at] = slot;
    slot.index = at;
  }
}

function precedes(a: Slot, b: Slot): boolean {
  return a.time < b.time || (a.time === b.time && a.order < b.order);
}
