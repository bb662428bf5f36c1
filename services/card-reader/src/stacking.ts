// The reader's side of `unit.UNIT.stack`: decks come in chunks, and one whose client has gone is thrown away.

import { type Bus, type Cancel, type Clock, RefusedError, serve } from '@gecos/bus';
import type { UnitAccess } from '@gecos/peripheral';
import { stackQuery, type Topic } from '@gecos/protocol';
import * as z from 'zod';
import type { CardReader } from './card-reader.ts';

const SECOND_MS = 1000;
const tick = z.object({ kind: z.literal('tick') });

export function serveHopper(unit: UnitAccess<CardReader>, bus: Bus, clock: Clock): Cancel[] {
  // A file that cannot be removed harms nothing, and the next opening of the hopper tries again.
  unit.onCommit(() => unit.lookIfPossible(({ hopper }) => hopper.stacked.discardSpent()));

  // The seconds go through the bus, so that those in which the reader could not have heard a client do not count.
  const tickTopic: Topic<z.output<typeof tick>> = { subject: `unit.${unit.name}.tick`, schema: tick };
  let cancelTimer: Cancel | undefined;
  const keepTime = (): void => {
    cancelTimer ??= clock.after(SECOND_MS, () => {
      cancelTimer = undefined;
      if (!unit.lookIfPossible(({ hopper }) => hopper.stacked.isArriving)) return;
      bus.publish(tickTopic, { kind: 'tick' });
      keepTime();
    });
  };
  keepTime();

  const ageing = bus.subscribe(tickTopic, () => {
    try {
      unit.change(({ hopper }) => hopper.stacked.age());
    } catch (error) {
      if (!(error instanceof RefusedError)) throw error;
    }
  });
  const stacking = serve(bus, stackQuery(unit.name), (chunk) => {
    keepTime();
    unit.change(({ hopper }, occasion) => {
      if (chunk.epoch !== unit.epoch) {
        throw new RefusedError(`${unit.name}: the deck is for boot ${chunk.epoch}, not ${unit.epoch}; submit it again`);
      }
      if (hopper.stacked.add(chunk)) occasion.raiseSpecial(occasion.at);
    });
    return {};
  });
  return [stacking, ageing, () => cancelTimer?.()];
}
