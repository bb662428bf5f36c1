// The roll call before a boot finds out which units are running, and the highest epoch that any of them remembers.

import { type Cancel, repeat, type ServiceContext } from '@gecos/bus';
import { controlTopic, reportTopic } from '@gecos/protocol';
import { unitsOf } from '@gecos/site';

/** After this long the boot goes on without a missing unit, unless GECOS cannot run without it. */
const TIMEOUT_MS = 30_000;

/** The first retries come quickly, since services that start together soon answer. */
const FIRST_GAP_MS = 20;

export function callRoll(
  { site, bus, clock, log }: ServiceContext,
  done: (present: Set<string>, epoch: number) => void,
): Cancel {
  const essential = (['typewriter', 'card-reader', 'printer', 'disc'] as const).map(
    (type) => unitsOf(site, type)[0].name,
  );
  const missing = new Set(site.units.map(({ name }) => name));
  const present = new Set<string>();
  const startMs = clock.now();
  let highest = 0;
  const finish = (): void => {
    cancel();
    if (missing.size > 0) log.warn({ units: [...missing] }, 'booting without units that did not answer');
    done(present, highest + 1);
  };
  const cancels = [
    bus.subscribe(reportTopic, (report) => {
      if (report.kind !== 'present' || !missing.delete(report.unit)) return;
      present.add(report.unit);
      highest = Math.max(highest, report.epoch);
      if (missing.size === 0) finish();
    }),
    repeat(
      clock,
      () => {
        if (clock.now() - startMs >= TIMEOUT_MS && essential.every((unit) => present.has(unit))) finish();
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
