import type { EventPosition, MachineEvent } from './events.ts';

/** Deduplicates the events of a processor that is restarted. */
export class SeenEvents {
  position: EventPosition = { epoch: 0, number: 0 };
  private strike = 0;

  /** Returns true the first time that it is given an event. */
  add(event: MachineEvent, position?: EventPosition): boolean {
    if (position) {
      if (position.epoch === this.position.epoch && position.number <= this.position.number) return false;
      this.position = position;
    } else if (event.event === 'fault') {
      if (event.strike === this.strike) return false;
      this.strike = event.strike ?? 0;
    }
    return true;
  }
}
