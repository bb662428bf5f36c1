import { withControlSocket } from '@gecos/cluster';
import { Exit } from '@gecos/installation';
import { unitsOf } from '@gecos/site';
import { type Command, Option } from 'commander';
import { launchOn } from '../inputs/launch.ts';
import { checkMounts } from '../inputs/mounts.ts';
import { startEmbedded } from '../services/embedded.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { credsOption } from './connection-options.ts';
import { announcing, noteWorkKept } from './going-on.ts';
import {
  addPortOptions,
  addSetupOptions,
  givenIn,
  operatorOption,
  type SetupOptions,
  serviceOption,
  setupFrom,
} from './options.ts';
import { reportOutcome } from './outcome.ts';
import { runUntilStopped } from './run-until-stopped.ts';
import { clusterStarter } from './start-cluster.ts';

interface UpOptions extends SetupOptions {
  cold?: boolean;
  embedded?: boolean;
  json?: boolean;
  quiet?: boolean;
}

const HELP = `
The console goes to standard error, and the lines of standard input are typed on it. The installation stays up when that
input ends. SIGINT, SIGTERM or SIGHUP stops it cleanly, with exit code 0. Terminals and the web panel get free
ports unless --telnet and --panel name them.

It goes on with the work that a stop or a kill left in the folder, with the same site, mounts and plan.

Example:
  gecos up --operator manual
  gecos submit payroll.job    # from another terminal`;

export function defineUp(program: Command, terminal: UserTerminal): void {
  const command = program.command('up').description("start an installation and stay up, with the operator's console");
  addPortOptions(addSetupOptions(command))
    .addOption(operatorOption())
    .option('--cold', 'boot anew: run the jobs that had not started, and set the others aside')
    .addOption(
      new Option('--embedded', 'run every service in this process, with no server').conflicts([
        'nats',
        'creds',
        'service',
      ]),
    )
    .option('--nats <url[,url]>', 'use this server, not a private one; its token is taken from NATS_TOKEN')
    .addOption(credsOption())
    .addOption(serviceOption())
    .option('--json', 'print the summary at the end')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action((options: UpOptions) => up(options, terminal));
}

async function up(options: UpOptions, terminal: UserTerminal): Promise<void> {
  terminal.mode = options;
  const launch = launchOn(options.out, givenIn(options), options.cold ? 'cold' : 'go-on');
  const setup = setupFrom({ panel: '0', ...options, attended: true }, launch.setup);
  if (unitsOf(setup.site, 'datanet-30').length > 0) setup.ports = { telnet: 0, ...setup.ports };
  checkMounts(setup);
  const interrupt = catchInterrupts();
  const reportError = (message: string): void => terminal.error(message);
  const start = options.embedded
    ? () => withControlSocket(startEmbedded(setup, reportError), setup)
    : clusterStarter(setup, options, terminal, interrupt);
  const result = await runUntilStopped({
    setup,
    start: announcing(launch, start, terminal),
    terminal,
    interrupt,
    earlierEpoch: launch.left?.catalogue.epoch,
  });
  noteWorkKept(setup, terminal);
  // A failed job does not affect the exit code of `up`; it is reported to whoever submitted it. The first interrupt has
  // been handled, so the report listens for a new one.
  await reportOutcome({ ...result, exitCode: Exit.normal }, terminal, catchInterrupts());
}
