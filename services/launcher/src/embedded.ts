// Every service in this process.

import { type Clock, LocalBus, realClock, SimulatedClock, silentLog } from '@gecos/bus';
import { type Installation, REAL_POLL_MS, type Setup } from './installation.ts';
import { type RunningService, servicesOf, startService } from './services.ts';

/** This bus loses no news, and simulated seconds go by in thousands. */
const SIMULATED_POLL_MS = 10_000;

/** All that services do starts from their clock. After one has thrown, none may go on with its state in doubt. */
function guarded(clock: Clock, failure: AbortController): Clock {
  const guard = (run: () => void) => (): void => {
    try {
      if (!failure.signal.aborted) run();
    } catch (error) {
      failure.abort(error);
      clock.standStill(Promise.resolve());
    }
  };
  return {
    now: () => clock.now(),
    after: (ms, run) => clock.after(ms, guard(run)),
    soon: (run) => clock.soon(guard(run)),
    standStill: (until) => clock.standStill(until),
  };
}

export function startEmbedded(setup: Setup, reportError: (message: string) => void): Installation {
  const simulated = setup.speed === 'max' && !setup.attended ? new SimulatedClock() : undefined;
  const failure = new AbortController();
  const clock = guarded(simulated ?? realClock, failure);
  const bus = new LocalBus(clock);
  const log = { ...silentLog, error: (_fields: object, message: string) => reportError(message) };
  const world = { site: setup.site, bus, clock, log };
  // Simulated time costs nothing, so the machine keeps its true pace in it.
  const paced = simulated ? { ...setup, speed: 1 } : setup;

  const services: RunningService[] = [];
  const stop = (): void => {
    for (const service of services.splice(0).reverse()) service.stop();
  };
  try {
    for (const name of servicesOf(setup.site)) services.push(startService(name, world, paced));
  } catch (error) {
    stop();
    throw error;
  }
  return {
    bus,
    clock,
    client: 'run',
    pollMs: simulated ? SIMULATED_POLL_MS : REAL_POLL_MS,
    failed: failure.signal,
    ports: Promise.all(services.map((service) => service.ports)).then((all) => Object.assign({}, ...all)),
    announce() {},
    drive: (work) => simulated?.run(work) ?? work,
    close: async () => stop(),
  };
}
