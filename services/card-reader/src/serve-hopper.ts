// Serves `unit.UNIT.stack`, by which clients send decks in chunks. An incomplete deck is discarded if its client goes
// silent.

import { type Bus, type Cancel, type Clock, RefusedError, serve } from '@gecos/bus';
import type { UnitAccess } from '@gecos/peripheral';
import { stackQuery, type Topic } from '@gecos/protocol';
import * as z from 'zod';
import type { CardReader } from './card-reader.ts';

const SECOND_MS = 1000;
const tick = z.object({ kind: z.literal('tick') });

export function serveHopper(unit: UnitAccess<CardReader>, bus: Bus, clock: Clock): Cancel[] {
  // Errors are ignored: a leftover file is harmless, and removing it is tried again when the hopper is next opened.
  unit.onCommit(() => unit.tryInspect(({ hopper }) => hopper.stacked.removeObsoleteFiles()));

  // The timer's ticks go through the bus, so that time spent disconnected does not count toward a client's timeout.
  const tickTopic: Topic<z.output<typeof tick>> = { subject: `unit.${unit.name}.tick`, schema: tick };
  let cancelTimer: Cancel | undefined;
  const scheduleTick = (): void => {
    cancelTimer ??= clock.after(SECOND_MS, () => {
      cancelTimer = undefined;
      if (!unit.tryInspect(({ hopper }) => hopper.stacked.isArriving)) return;
      bus.publish(tickTopic, { kind: 'tick' });
      scheduleTick();
    });
  };
  scheduleTick();

  const cancelTicks = bus.subscribe(tickTopic, () => {
    try {
      unit.change(({ hopper }) => hopper.stacked.countIdleSecond());
    } catch (error) {
      if (!(error instanceof RefusedError)) throw error;
    }
  });
  // A killed process may have committed a deck and not synced the record, so the first duplicate is synced too.
  let hasSynced = false;
  const cancelServing = serve(bus, stackQuery(unit.name), (chunk) => {
    scheduleTick();
    // A deck that is read again after a boot is not refused for its epoch, or its client would submit it a second time.
    if (unit.inspect(({ hopper }) => hopper.stacked.has(chunk.deck))) {
      if (!hasSynced) unit.change((_reader, call) => call.syncCommit());
      hasSynced = true;
    } else if (chunk.epoch === unit.epoch) {
      unit.change(({ hopper }, call) => hopper.stacked.add(chunk, call));
    } else {
      throw new RefusedError(`${unit.name}: the deck is for boot ${chunk.epoch}, not ${unit.epoch}; submit it again`);
    }
    return {};
  });
  return [cancelServing, cancelTicks, () => cancelTimer?.()];
}
