// An HTTP health check for one service, so that checking does not need a new Node process. Each request queries the
// service through the NATS server, as the rest of the installation would.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { Client, NoAnswerError, realClock, serve } from '@gecos/bus';
import type { NatsBus } from '@gecos/bus/nats';
import { callUnits } from '@gecos/client';
import { InstallationError, LOOPBACK, newClientName, type ServiceName } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { defineQuery, installationQuery } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import * as z from 'zod';

const PATIENCE_MS = 2000;

/** A description of what is wrong, or undefined if the service is healthy. */
type Problem = string | undefined;

export async function serveHealth(port: number, name: ServiceName, site: Site, bus: NatsBus): Promise<void> {
  const server = createServer(async (_request, response) => {
    const problem = await checkHealth(name, site, bus);
    response.writeHead(problem ? 503 : 200, { 'content-type': 'text/plain' }).end(`${problem ?? 'serving'}\n`);
  });
  await once(server.listen(port, LOOPBACK).unref(), 'listening').catch((error) => {
    throw new InstallationError(`--health ${port}: ${systemCause(error)}`);
  });
}

async function checkHealth(name: ServiceName, site: Site, bus: NatsBus): Promise<Problem> {
  if (bus.obstacle) return `waiting for NATS: ${bus.obstacle}`;
  const units = site.units.filter((unit) => unit.type === name).map((unit) => unit.name);
  try {
    if (name === 'processor') return await askState(bus);
    return await (units.length > 0 ? pingUnits(bus, units) : pingSelf(bus));
  } catch (error) {
    if (error instanceof NoAnswerError) return error.message;
    throw error;
  }
}

async function askState(bus: NatsBus): Promise<Problem> {
  const client = new Client(bus, realClock, newClientName());
  const { state, failure } = await client.ask(installationQuery, {}, { patienceMs: PATIENCE_MS });
  return state === 'running' ? undefined : (failure ?? state);
}

async function pingUnits(bus: NatsBus, units: string[]): Promise<Problem> {
  const views = await callUnits({ bus, clock: realClock }, units);
  const missing = units.filter((unit) => !views.has(unit));
  return missing.length > 0 ? `no answer from ${missing.join(', ')}` : undefined;
}

/** Tests the NATS connection by sending a query to this same process. It is for a service that has no units. */
async function pingSelf(bus: NatsBus): Promise<Problem> {
  const name = newClientName();
  const echo = defineQuery(`client.${name}.echo`, z.object({}), z.object({}));
  const cancel = serve(bus, echo, () => ({}));
  await new Client(bus, realClock, name).ask(echo, {}, { patienceMs: PATIENCE_MS }).finally(cancel);
  return undefined;
}
