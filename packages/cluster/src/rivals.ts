// Notices when two services answer for one unit. Both would carry out every connect, and the processor would take the
// second answer for a duplicate. The protocol gives a service no identity, so this counts the replies to roll calls.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '@gecos/bus';
import { controlTopic, reportTopic } from '@gecos/protocol';
import type { Site } from '@gecos/site';

/** A service that was paused answers many calls at once, so one round with too many replies proves nothing. */
const ROUNDS = 4;
const ROUND_MS = 200;
const WATCH_GAP_MS = 5000;

/** Returns the units that answer each of several roll calls twice. The calls of others, such as the panel, are counted. */
async function doubledUnits(bus: Bus, units: readonly string[], signal: AbortSignal): Promise<string[]> {
  let counts = new Map<string, { calls: number; replies: number }>();
  const count = (unit: string, what: 'calls' | 'replies'): void => {
    const it = counts.get(unit);
    if (it) it[what]++;
  };
  const cancels = [
    bus.subscribe(reportTopic, ({ kind, unit }) => kind === 'present' && count(unit, 'replies')),
    ...units.map((unit) =>
      bus.subscribe(controlTopic(unit), ({ kind }) => kind === 'roll-call' && count(unit, 'calls')),
    ),
  ];
  try {
    let suspects = [...units];
    for (let round = 0; round < ROUNDS && suspects.length > 0; round++) {
      counts = new Map(suspects.map((unit) => [unit, { calls: 0, replies: 0 }]));
      for (const unit of suspects) bus.publish(controlTopic(unit), { kind: 'roll-call' });
      await sleep(ROUND_MS, undefined, { signal }).catch(() => {});
      signal.throwIfAborted();
      suspects = [...counts].flatMap(([unit, { calls, replies }]) => (calls > 0 && replies > calls ? unit : []));
    }
    return suspects;
  } finally {
    for (const cancel of cancels) cancel();
  }
}

/** Returns a message that names the units which have two services, or undefined if none has. */
export async function findRivals(bus: Bus, { name, units }: Site, signal: AbortSignal): Promise<string | undefined> {
  const names = units.map((unit) => unit.name);
  const doubled = await doubledUnits(bus, names, signal);
  if (doubled.length === 0) return undefined;
  const types = new Set(units.filter((unit) => doubled.includes(unit.name)).map(({ type }) => type));
  return `two services answer for ${doubled.join(', ')} of site ${name}, so work may be done twice; stop the extra ${[...types].join(' and ')}`;
}

/** Looks every few seconds until `signal` aborts, and reports each new finding once. */
export async function watchForRivals(
  bus: Bus,
  site: Site,
  signal: AbortSignal,
  report: (message: string) => void,
): Promise<void> {
  for (let last: string | undefined; ; ) {
    await sleep(WATCH_GAP_MS, undefined, { signal, ref: false });
    const found = await findRivals(bus, site, signal);
    if (found && found !== last) report(found);
    last = found;
  }
}
