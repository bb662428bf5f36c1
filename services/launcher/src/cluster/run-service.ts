// One service in this process, over NATS, until a signal.

import { once } from 'node:events';
import { realClock } from '@gecos/bus';
import { type NatsAccess, NatsBus } from '@gecos/bus/nats';
import { destination } from 'pino';
import { Exit, isForeseen, messageOf } from '../errors.ts';
import type { Setup } from '../installation.ts';
import { jsonLog } from '../json-log.ts';
import { type ServiceName, startService } from '../services.ts';
import { catchInterrupts } from '../signals.ts';
import { READY } from './service-program.ts';

export async function runService(name: ServiceName, setup: Setup, access: NatsAccess, level: string): Promise<void> {
  const log = jsonLog(name, destination({ fd: process.stderr.fd, sync: true }), level);
  // Nothing is closed on the way out: state that is in doubt must not reach the media.
  const die = (error: unknown): never => {
    log.fatal(isForeseen(error) ? {} : { err: error }, messageOf(error));
    process.exit(Exit.installationFailed);
  };
  process.on('uncaughtException', die);
  const stopped = Promise.race([once(catchInterrupts(), 'abort'), launcherGone()]);

  try {
    const bus = new NatsBus({ access, site: setup.site.name, name: `gecos ${name}`, log });
    const service = startService(name, { site: setup.site, bus, clock: realClock, log }, setup);
    Promise.all([service.ports, bus.connected]).then(
      ([ports]) => log.info({ site: setup.site.name, ports }, READY),
      die,
    );
    await stopped;
    service.stop();
    bus.close();
    log.info({}, 'stopped');
  } catch (error) {
    die(error);
  }
}

/** A launcher may be killed between starting this process and telling its reaper. Without one, this never settles. */
function launcherGone(): Promise<unknown> {
  return process.send && !process.connected ? Promise.resolve() : once(process, 'disconnect');
}
