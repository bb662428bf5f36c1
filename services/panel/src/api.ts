// What passes between the panel and its page.

import type { Room, Timeline, UnitView } from '@gecos/protocol';

export const MAX_UPLOAD_BYTES = 8 * 1024 * 1024;

/** How often a page asks, and so how often the panel asks the machine, however many pages there are. */
export const POLL_MS = 250;

/** All that the panel and its page remember of the timeline, however long they stay up. */
export const MAX_TRANSFERS = 2000;

export type Health = 'up' | 'silent';

export interface Scene extends Timeline {
  site: string;
  /** Changes when the processor boots or the panel starts again. The page then forgets its timeline and its paper. */
  era: string;
  /** The processor's last answer, however old. Nothing if it has yet to answer. */
  room?: Room;
  /** By service, and `nats`. */
  health: Record<string, Health>;
  /** By unit. */
  views: Record<string, UnitView | undefined>;
  /** The kinds of fault that each target can be given here. */
  faults: Record<string, readonly string[]>;
  /** By DATANET-30. */
  lineCounts: Record<string, number>;
}
