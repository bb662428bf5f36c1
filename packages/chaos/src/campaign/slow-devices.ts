// Makes our devices take longer over their work. That changes a run's timing and nothing else: no message is lost or
// repeated, and no recovery runs, so a bug in recovery cannot pass for timing.

import type { Bus } from '@gecos/bus';
import { DEVICE_TYPES } from '@gecos/devices';
import type { ServiceTable, StartService } from '@gecos/installation';
import { type Answer, chance, type DeviceStatus, statusTopic } from '@gecos/protocol';
import type { Evidence } from '../evidence.ts';

/** Returns the microseconds that a connect is to take. */
export type Timing = (answer: Answer) => number;

/** The time that a timing adds to a run. A program that polls for so long stays within its usual limit. */
const ADDED_MICROS = 70e6;
const RANDOM_TIMINGS = 4;

export function withTiming(services: ServiceTable, timing: Timing): ServiceTable {
  const slowed =
    (start: StartService): StartService =>
    (context, setup, folder) => {
      const bus: Bus = {
        subscribe: (topic, receive) => context.bus.subscribe(topic, receive),
        publish(topic, message) {
          const status = topic.subject === statusTopic.subject ? (message as DeviceStatus) : undefined;
          if (status?.kind !== 'answer') return context.bus.publish(topic, message);
          context.bus.publish(statusTopic, { ...status, micros: Math.round(timing(status)) });
        },
      };
      return start({ ...context, bus }, setup, folder);
    };
  return { ...services, ...Object.fromEntries(DEVICE_TYPES.map((type) => [type, slowed(services[type])])) };
}

/** Returns timings that between them reverse most races: each unit slow in turn, and then some connects of any. */
export function variedTimings(connects: Record<string, number>): Timing[] {
  const units = Object.keys(connects);
  const total = units.reduce((sum, unit) => sum + connects[unit], 0);
  const oneSlow = units.map(
    (slow): Timing =>
      ({ unit, micros }) =>
        micros + (unit === slow ? ADDED_MICROS / connects[slow] : 0),
  );
  const random = Array.from(
    { length: RANDOM_TIMINGS },
    (_, run): Timing =>
      ({ unit, number, micros }) =>
        micros + (chance(run, units.indexOf(unit), number, 0) ** 4 * 5 * ADDED_MICROS) / total / 3 ** run,
  );
  return [...oneSlow, ...random];
}

/** Returns the timing of a run with faults: each connect takes as long as it did there, with all its retries. */
export function timingOf({ events }: Evidence): Timing {
  const units = new Map<string, { durations: number[]; since?: number }>();
  for (const event of events) {
    if (event.event !== 'interrupt') continue;
    const unit = units.get(event.unit) ?? { durations: [] };
    units.set(event.unit, unit);
    unit.since ??= event.connectedAt;
    if (event.kind === 'lost' || (event.fault && event.fault !== 'lost-interrupt')) continue;
    unit.durations.push(event.at - unit.since);
    unit.since = undefined;
  }
  return ({ unit, number, micros }) => Math.max(micros, units.get(unit)?.durations[number - 1] ?? 0);
}
