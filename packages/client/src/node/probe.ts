// Checks whether a NATS server is reachable, and whether an installation is running on it.

import { type Bus, Client, NoAnswerError, realClock } from '@gecos/bus';
import type { NatsAccess, NatsBus } from '@gecos/bus/nats';
import { newClientName, withTimeout } from '@gecos/installation';
import { installationQuery, type Query } from '@gecos/protocol';

/** The user gets a notice if connecting to the server takes longer than this. */
const SILENT_CONNECT_MS = 1000;
/**
 * How long to wait for an answer from another processor. It is short, because it delays every start on a shared server.
 */
const PROCESSOR_PROBE_MS = 350;

interface WaitOptions {
  patienceMs: number;
  signal: AbortSignal;
  notice(message: string): void;
}

export async function awaitServer(
  bus: NatsBus,
  access: NatsAccess,
  { patienceMs, signal, notice }: WaitOptions,
): Promise<void> {
  const problem = (): string => `NATS at ${access.servers.join(', ')}: ${bus.obstacle ?? 'no answer'}`;
  const timer = setTimeout(() => notice(`waiting for ${problem()}`), SILENT_CONNECT_MS);
  try {
    await withTimeout(bus.connected, patienceMs, () => `cannot reach ${problem()}`, signal);
  } finally {
    clearTimeout(timer);
  }
}

/** Returns true if the processor answers or, with another query, the service that takes it. */
export async function isAnswering(
  client: Client,
  patienceMs: number,
  signal: AbortSignal,
  query: Query<Record<string, never>, unknown> = installationQuery,
): Promise<boolean> {
  try {
    await client.ask(query, {}, { patienceMs, signal });
    return true;
  } catch (error) {
    if (error instanceof NoAnswerError) return false;
    throw error;
  }
}

/** Returns true if the site already has a running processor. A second one would boot and take over all of its units. */
export function hasRunningProcessor(bus: Bus, signal: AbortSignal): Promise<boolean> {
  return isAnswering(new Client(bus, realClock, newClientName()), PROCESSOR_PROBE_MS, signal);
}
