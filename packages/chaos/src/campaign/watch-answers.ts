// Notices a user's device that leaves a connect or an action unanswered. A run would wait an hour for it.

import type { Cancel } from '@gecos/bus';
import type { RunningInstallation, Setup } from '@gecos/installation';
import { connectTopic, controlTopic } from '@gecos/protocol';
import { unitsOf } from '@gecos/site';

/** This is longer than a lost interrupt, a pause and a few restarts together. */
export const ANSWER_SECONDS = 45;

/**
 * The processor repeats a message until it has an answer that it accepts, so a repeat that comes this long after the
 * first send shows that it has none. Returns a function that ends the watch.
 */
export function watchAnswers(
  { bus, clock }: RunningInstallation,
  { site, services = [] }: Setup,
  onSilence: (cause: string) => void,
): Cancel {
  const units = services.flatMap(({ type }) => unitsOf(site, type).map(({ name }) => name));
  if (units.length === 0) return () => {};
  const firstSends = new Map<string, number>();
  const onSent = (unit: string, what: string): void => {
    const key = `${unit} has not answered ${what}`;
    const firstMs = firstSends.get(key) ?? clock.now();
    firstSends.set(key, firstMs);
    if (clock.now() - firstMs > 1000 * ANSWER_SECONDS) onSilence(`${key} in ${ANSWER_SECONDS} seconds`);
  };
  const cancels = [
    bus.subscribe(connectTopic, ({ unit, number }) => units.includes(unit) && onSent(unit, `connect ${number}`)),
    ...units.map((unit) =>
      bus.subscribe(controlTopic(unit), (it) => it.kind === 'action' && onSent(unit, `action ${it.number}`)),
    ),
  ];
  return () => {
    for (const cancel of cancels) cancel();
  };
}
