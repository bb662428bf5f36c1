// Finding out whether a server, and an installation on it, are there.

import { type Bus, Client, NoAnswerError, realClock } from '@gecos/bus';
import type { NatsAccess, NatsBus } from '@gecos/bus/nats';
import { newClientName, withTimeout } from '@gecos/installation';
import { installationQuery } from '@gecos/protocol';

/** A longer wait for the server is told to the user. */
const SILENT_CONNECT_MS = 1000;
/** Every start on a shared server waits this long. */
const RIVAL_MS = 350;

interface Wait {
  patienceMs: number;
  signal: AbortSignal;
  notice(message: string): void;
}

export async function awaitServer(
  bus: NatsBus,
  access: NatsAccess,
  { patienceMs, signal, notice }: Wait,
): Promise<void> {
  const trouble = (): string => `NATS at ${access.servers.join(', ')}: ${bus.obstacle ?? 'no answer'}`;
  const timer = setTimeout(() => notice(`waiting for ${trouble()}`), SILENT_CONNECT_MS);
  try {
    await withTimeout(bus.connected, patienceMs, () => `cannot reach ${trouble()}`, signal);
  } finally {
    clearTimeout(timer);
  }
}

export async function isAnswering(client: Client, patienceMs: number, signal: AbortSignal): Promise<boolean> {
  try {
    await client.ask(installationQuery, {}, { patienceMs, signal });
    return true;
  } catch (error) {
    if (error instanceof NoAnswerError) return false;
    throw error;
  }
}

/** Whether a processor of the bus's site is running already. A second would boot, and take every unit from it. */
export function hasRunningProcessor(bus: Bus, signal: AbortSignal): Promise<boolean> {
  return isAnswering(new Client(bus, realClock, newClientName()), RIVAL_MS, signal);
}
