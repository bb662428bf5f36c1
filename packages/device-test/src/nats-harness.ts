// A device in another process. The bench boots it as a processor would, which would take it from a real one.

import { Client, type Log, realClock, silentLog } from '@gecos/bus';
import type { NatsAccess } from '@gecos/bus/nats';
import { awaitServer, isAnswering } from '@gecos/client/node';
import { newClientName, UsageError } from '@gecos/installation';
import type { Site, Unit } from '@gecos/site';
import { NO_RESTART, type Stand } from './harness.ts';

const REACH_MS = 3000;
/** Time enough for the question to be asked five times. */
const PROCESSOR_PROBE_MS = 2000;
const MAX_COMPLAINTS = 10;

export interface Caller {
  signal: AbortSignal;
  notice(message: string): void;
}

/** Whoever is writing a device needs to hear why its messages are dropped. Each cause is told once. */
function complaintsTo({ notice }: Caller): Log {
  const told = new Set<string>();
  const warn = ({ subject, cause }: { subject?: string; cause?: string }, message: string): void => {
    const complaint = `${message} on ${subject}${cause ? `: ${cause}` : ''}`;
    if (!subject || told.has(complaint) || told.size >= MAX_COMPLAINTS) return;
    told.add(complaint);
    notice(complaint);
  };
  return { ...silentLog, warn, error: warn };
}

export async function natsStand(site: Site, unit: Unit, access: NatsAccess, caller: Caller): Promise<Stand> {
  const { NatsBus } = await import('@gecos/bus/nats');
  const client = newClientName();
  const bus = new NatsBus({ access, site: site.name, name: `gecos bench ${unit.name}`, log: complaintsTo(caller) });
  try {
    await awaitServer(bus, access, { patienceMs: REACH_MS, ...caller });
    if (await isAnswering(new Client(bus, realClock, `${client}-probe`), PROCESSOR_PROBE_MS, caller.signal)) {
      const wayOut = 'stop it, or give the service and the bench a site of another name with --site';
      throw new UsageError(`${unit.name} belongs to the processor that is running site ${site.name}; ${wayOut}`);
    }
  } catch (error) {
    bus.close();
    throw error;
  }
  const restart = (): never => {
    throw new UsageError(`cannot restart ${unit.name}: ${NO_RESTART}`);
  };
  return { bus, clock: realClock, client, drive: (work) => work, restart, close: () => bus.close() };
}
