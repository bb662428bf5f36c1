// What a launcher does for its processor, for one that has none, as under compose: refuse a rival, close the accounts
// before a stop, and end when GECOS has, so that whatever restarts the process boots it again.

import { setTimeout as sleep } from 'node:timers/promises';
import { type Bus, Client, realClock } from '@gecos/bus';
import { hasRunningProcessor } from '@gecos/client/node';
import { InstallationError, newClientName, REAL_POLL_MS, withTimeout } from '@gecos/installation';
import { type InstallationReport, installationQuery, stopQuery } from '@gecos/protocol';
import type { Site } from '@gecos/site';

const STOP_POLL_MS = 50;

/** Less than the `stop_grace_period` of docker-compose.yml. */
const LONGEST_STOP_MS = 20_000;

/** Time for every client to ask once more, and learn how it ended. */
const LAST_QUESTIONS_MS = 1.5 * REAL_POLL_MS;

/** The longest that a timer can be. A server that is away is waited for. */
const FOR_EVER_MS = 2 ** 31 - 1;

export async function refuseSecondProcessor(bus: Bus, site: Site, stop: AbortSignal): Promise<void> {
  if (!(await hasRunningProcessor(bus, stop))) return;
  throw new InstallationError(`site ${site.name} already has a processor on this server`);
}

/** Returns when GECOS has stopped, at `stop` or at a client's wish, and throws if it has failed. */
export async function superviseProcessor(bus: Bus, stop: AbortSignal): Promise<void> {
  const client = new Client(bus, realClock, newClientName());
  const askUntilEnded = async (isStopping: boolean, signal: AbortSignal): Promise<InstallationReport> => {
    for (;;) {
      const report = await client.ask(
        isStopping ? stopQuery : installationQuery,
        {},
        { patienceMs: FOR_EVER_MS, signal },
      );
      if (report.state === 'stopped' || report.state === 'failed') return report;
      await sleep(isStopping ? STOP_POLL_MS : REAL_POLL_MS, undefined, { signal });
    }
  };
  const { failure } = await askUntilEnded(false, stop).catch((error) => {
    if (!stop.aborted) throw error;
    const { signal } = new AbortController();
    const late = (): string => `GECOS did not stop in ${LONGEST_STOP_MS / 1000} seconds; the accounts may lack records`;
    return withTimeout(askUntilEnded(true, signal), LONGEST_STOP_MS, late, signal);
  });
  await sleep(LAST_QUESTIONS_MS);
  if (failure !== undefined) throw new InstallationError(failure);
}
