import { Argument, type Command, Option } from 'commander';
import { UsageError } from '../errors.ts';
import { checkMountNames } from '../inputs/mounts.ts';
import { natsAccess } from '../inputs/nats-address.ts';
import { SERVICE_NAMES, type ServiceName, servicesOf } from '../services.ts';
import {
  addPortOptions,
  addSetupOptions,
  givenServer,
  operatorOption,
  type SetupOptions,
  setupFrom,
} from './options.ts';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error'];

interface ServiceOptions extends SetupOptions {
  logLevel: string;
}

const HELP = `
It waits for the server if that is not up yet, logs JSON to standard error, and runs until SIGINT, SIGTERM or SIGHUP.
Every service of an installation needs the same site. Each takes its own mounts and faults, and ignores the rest.

Example:
  NATS_URL=nats://127.0.0.1:4222 gecos service printer --out printer-room`;

export function defineService(program: Command): void {
  const command = program
    .command('service')
    .description('run one service of a cluster')
    .addArgument(new Argument('<name>', 'the service').choices(SERVICE_NAMES));
  addPortOptions(addSetupOptions(command))
    .option('--nats <url[,url]>', 'the server, if not the one in NATS_URL; its token is taken from NATS_TOKEN')
    .option('--attended', 'for the processor: a person is at the console, as under `up`; a manual operator implies it')
    .addOption(operatorOption())
    .addOption(
      new Option('--reach <processes>', 'what the launcher can signal').choices(['services', 'all']).hideHelp(),
    )
    .addOption(new Option('--log-level <level>', 'the least that is logged').choices(LOG_LEVELS).default('info'))
    .addHelpText('after', HELP)
    .action(service);
}

async function service(name: ServiceName, options: ServiceOptions): Promise<void> {
  const setup = setupFrom(options);
  if (!servicesOf(setup.site).includes(name)) throw new UsageError(`site ${setup.site.name} has no ${name}`);
  checkMountNames(setup.mounts, setup.site);
  const address = givenServer(options);
  if (!address) throw new UsageError('a service needs a NATS server: name it with --nats or in NATS_URL');
  const access = natsAccess(address);
  const { runService } = await import('../cluster/run-service.ts');
  await runService(name, setup, access, options.logLevel);
}
