// A roll call finds out which units are running, and how far each of them has got.

import { type Cancel, repeat, type ServiceContext } from '@gecos/bus';
import { controlTopic, reportTopic, type UnitReport } from '@gecos/protocol';
import { unitsOf } from '@gecos/site';
import type { Port } from './machine/port.ts';

/** After this long a boot goes on without a missing unit, unless GECOS cannot run without it. */
const BOOT_TIMEOUT_MS = 30_000;

/** After a replay the machine waits only this long. A missing unit is checked when it answers. */
const RESTART_TIMEOUT_MS = 2000;

/** The first retries come quickly, since services that start together soon answer. */
const FIRST_GAP_MS = 20;

export type Presence = Extract<UnitReport, { kind: 'present' }>;

export function callRoll(
  { site, bus, clock, log }: ServiceContext,
  occasion: 'boot' | 'restart',
  done: (present: Map<string, Presence>) => void,
): Cancel {
  const essential = (['typewriter', 'card-reader', 'printer', 'disc'] as const).map(
    (type) => unitsOf(site, type)[0].name,
  );
  const missing = new Set(site.units.map(({ name }) => name));
  const present = new Map<string, Presence>();
  const startMs = clock.now();
  const isOver = (waitedMs: number): boolean =>
    occasion === 'boot'
      ? waitedMs >= BOOT_TIMEOUT_MS && essential.every((unit) => present.has(unit))
      : waitedMs >= RESTART_TIMEOUT_MS;
  const finish = (): void => {
    cancel();
    if (missing.size > 0) log.warn({ units: [...missing] }, 'booting without units that did not answer');
    done(present);
  };
  const cancels = [
    bus.subscribe(reportTopic, (report) => {
      if (report.kind !== 'present' || !missing.delete(report.unit)) return;
      present.set(report.unit, report);
      if (missing.size === 0) finish();
    }),
    repeat(
      clock,
      () => {
        if (isOver(clock.now() - startMs)) finish();
        else for (const unit of missing) bus.publish(controlTopic(unit), { kind: 'roll-call' });
      },
      FIRST_GAP_MS,
    ),
  ];
  const cancel = (): void => {
    for (const it of cancels) it();
  };
  return cancel;
}

/**
 * Returns the reason if the machine cannot go on with a unit after a replay. A unit that is behind normally repairs its
 * record and reports the damage, but with `holdsJobs` that would cost jobs which a cold boot can save.
 */
export function whyOutOfStep(
  report: Presence,
  epoch: number,
  { sent, answered }: Port['numbers'],
  holdsJobs: boolean,
): string | undefined {
  const { unit, last } = report;
  if (report.epoch > epoch) return `${unit} has been used by a later boot`;
  if (!last) return undefined;
  const { connect, action } = report.epoch === epoch ? last : { connect: 0, action: 0 };
  if (connect > sent.connect || action > sent.action)
    return `the journal lacks work that ${unit} has done, as after a power cut`;
  const isBehind = connect < answered.connect || action < answered.action;
  return isBehind && holdsJobs ? `${unit} has lost work that it had done, as after a power cut` : undefined;
}
