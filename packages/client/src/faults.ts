// Injects faults into a running installation, and fetches the log of what they did.

import { RefusedError } from '@gecos/bus';
import { UsageError } from '@gecos/installation';
import {
  cancelFaultQuery,
  type FaultReport,
  faultLogQuery,
  type Injection,
  injectQuery,
  STRIKES_PER_REPLY,
  type StrikeReport,
} from '@gecos/protocol';
import type { JobTracker } from './job-tracker.ts';
import type { ClientSession } from './session.ts';

/** Resolves when the fault is armed or, with `toEnd`, when it is over. */
export async function inject(session: ClientSession, injection: Injection, toEnd = false): Promise<FaultReport> {
  for (;;) {
    const report = await session.ask(injectQuery, injection).catch(rethrowRefusal);
    if (report.missed && report.struck === 0) throw new UsageError(report.missed);
    if (report.state === 'over' || (report.state === 'armed' && !toEnd)) return report;
    await session.nextNews();
  }
}

/** Resolves when the fault will strike no more. */
export async function cancelFault(session: ClientSession, number: number): Promise<FaultReport> {
  for (;;) {
    const report = await session.ask(cancelFaultQuery, { id: session.connection.client, number }).catch(rethrowRefusal);
    if (report.cancelled) return report;
    await session.nextNews();
  }
}

function rethrowRefusal(error: Error): never {
  throw error.cause instanceof RefusedError ? new UsageError(error.message) : error;
}

export async function askFaults(session: ClientSession, tracker: JobTracker): Promise<void> {
  for (let after = 0; ; ) {
    const { faults, strikes } = await session.ask(faultLogQuery, { after });
    tracker.faults = faults;
    for (const strike of strikes) tracker.noteStrike(strike);
    if (strikes.length < STRIKES_PER_REPLY) return;
    after = strikes[strikes.length - 1].number;
  }
}

export function strikeText({ target, kind, message, atSeconds, recovery, overSeconds }: StrikeReport): string {
  const steps = [recovery, overSeconds === undefined && 'not over yet'].filter(Boolean).join('; ');
  return `${target} ${kind}${message ? ` (${message})` : ''} at ${atSeconds.toFixed(3)} s: ${steps}`;
}
