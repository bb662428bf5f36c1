import type { Words } from '@gecos/ge600';
import type { Gate } from '../gate.ts';
import type { IoEntry } from '../tables/io-tables.ts';

/** What .IIOS hands to a channel module when it loads it. */
export interface ModuleContext {
  readonly core: Words;
  /** .CRQGT, the gate of the channel queues. */
  readonly queueGate: Gate;
  /** LINKR: puts an entry that GEPR holds back at the front of its queue. */
  linkReissued(entry: IoEntry): void;
  /** ENB: wakes the allocator. */
  enableAllocator(): void;
}
