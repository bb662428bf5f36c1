// Does the launcher's work for a processor that runs without one, as under Docker Compose. It refuses to start beside
// another processor, turns a signal into a clean stop or a pause, and exits when GECOS has ended, so that restarting the
// process starts GECOS again.

import { setTimeout as sleep } from 'node:timers/promises';
import { type Bus, Client, realClock } from '@gecos/bus';
import { hasRunningProcessor } from '@gecos/client/node';
import { InstallationError, newClientName, REAL_POLL_MS, withTimeout } from '@gecos/installation';
import { type InstallationReport, installationQuery, stopQuery } from '@gecos/protocol';
import type { Site } from '@gecos/site';

const STOP_POLL_MS = 50;

/** This must be less than `stop_grace_period` in docker-compose.yml. */
const LONGEST_STOP_MS = 20_000;

/** The process stays up this long after GECOS ends, so that every client can poll once more and learn the outcome. */
const LINGER_MS = 1.5 * REAL_POLL_MS;

/** The longest delay that a timer allows. It is used to wait indefinitely for a server that is down. */
const FOR_EVER_MS = 2 ** 31 - 1;

export async function refuseSecondProcessor(bus: Bus, site: Site, stop: AbortSignal): Promise<void> {
  if (!(await hasRunningProcessor(bus, stop))) return;
  throw new InstallationError(`site ${site.name} already has a processor on this server`);
}

/** Resolves when GECOS has stopped, whether `stop` or a client asked it to. Throws if GECOS has failed. */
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
    const late = (): string =>
      `GECOS did not stop in ${LONGEST_STOP_MS / 1000} seconds; the next start goes on from its journal`;
    return withTimeout(askUntilEnded(true, signal), LONGEST_STOP_MS, late, signal);
  });
  await sleep(LINGER_MS);
  if (failure !== undefined) throw new InstallationError(failure);
}
