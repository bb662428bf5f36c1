import { runDecks } from '@gecos/client/node';
import { refuseCreds } from '@gecos/installation/node';
import type { Command } from 'commander';
import { deckAt } from '../inputs/decks.ts';
import { checkMounts } from '../inputs/mounts.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { credsOption } from './connection-options.ts';
import { addSetupOptions, type SetupOptions, setupFrom } from './options.ts';
import { addDeckOptions, type DeckOptions, reportOutcome } from './outcome.ts';

interface RunOptions extends SetupOptions, DeckOptions {
  cluster?: boolean;
}

const HELP = `
Examples:
  gecos run payroll.job
  gecos run --cluster --mount CR2=data.txt --out today payroll.job`;

export function defineRun(program: Command, terminal: UserTerminal): void {
  const command = addSetupOptions(program.command('run').description('run job decks to their end'))
    .option('--cluster', 'run one process a service, over a private nats-server or the one in NATS_URL')
    .option('--nats <url[,url]>', 'run as --cluster does, over this server; its token is taken from NATS_TOKEN')
    .addOption(credsOption());
  addDeckOptions(command)
    .addHelpText('after', HELP)
    .action((paths: string[], options: RunOptions) => run(paths, options, terminal));
}

async function run(paths: string[], options: RunOptions, terminal: UserTerminal): Promise<void> {
  terminal.mode = options;
  const setup = setupFrom({ ...options, cutOff: true });
  checkMounts(setup);
  const decks = paths.map((path) => deckAt(path, setup));
  const isCluster = options.cluster || options.nats !== undefined;
  if (!isCluster) {
    refuseCreds(options);
  }
  const interrupt = catchInterrupts();
  const start = isCluster
    ? (await import('./start-cluster.ts')).clusterStarter(setup, options, terminal, interrupt)
    : async () =>
        (await import('../services/embedded.ts')).startEmbedded(
          setup,
          (it) => terminal.error(it),
          terminal.wantsProgress,
        );
  const result = await runDecks({ setup, decks, cut: options.cut ?? false, output: terminal, interrupt, start });
  await reportOutcome(result, terminal, interrupt);
}
