import type { Command } from 'commander';
import type { Summary } from '../client/job-book.ts';
import { findNatsServer } from '../cluster/nats-server.ts';
import { startEmbedded } from '../embedded.ts';
import { deckAt } from '../inputs/decks.ts';
import { checkMounts } from '../inputs/mounts.ts';
import { natsAccess } from '../inputs/nats-address.ts';
import type { Setup } from '../installation.ts';
import { type Run, runDecks } from '../run-decks.ts';
import { catchInterrupts, unlessAborted } from '../signals.ts';
import type { Terminal } from '../terminal.ts';
import { addSetupOptions, givenServer, type SetupOptions, setupFrom } from './options.ts';

/** More would bury the cause. summary.json has them all. */
const MAX_NAMED = 20;

interface RunOptions extends SetupOptions {
  cluster?: boolean;
  cut?: boolean;
  json?: boolean;
  quiet?: boolean;
}

const HELP = `
What the printers printed goes to standard output, and the operator's console to standard error.

Exit codes:
  0  every job ended normally         2  wrong usage or an unreadable input
  1  a job aborted or was rejected    3  the installation failed

Examples:
  gecos run payroll.job
  gecos run --cluster --mount CR2=data.txt --out today payroll.job`;

export function defineRun(program: Command, terminal: Terminal): void {
  const command = program
    .command('run')
    .description('run job decks to their end')
    .argument('<deck...>', 'a file of one job or more; - is standard input');
  addSetupOptions(command)
    .option('--cluster', 'run one process a service, over a private nats-server or the one in NATS_URL')
    .option('--nats <url[,url]>', 'run as --cluster does, over this server; its token is taken from NATS_TOKEN')
    .option('--cut', 'drop what a line of a deck holds past column 80')
    .option('--json', 'print the summary in place of the paper')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action((paths: string[], options: RunOptions) => run(paths, options, terminal));
}

async function run(paths: string[], options: RunOptions, terminal: Terminal): Promise<void> {
  terminal.manner = options;
  const setup = setupFrom(options);
  checkMounts(setup);
  const decks = paths.map((path) => deckAt(path, setup));
  const interrupt = catchInterrupts();
  const start = starter(setup, options, terminal, interrupt);

  const result = await runDecks({ setup, decks, cut: options.cut ?? false, output: terminal, interrupt, start });
  terminal.settle();
  if (options.json) {
    const written = terminal.result(`${JSON.stringify(result.summary, undefined, 2)}\n`);
    if (!interrupt.aborted) await unlessAborted(written, interrupt);
  }
  if (result.error !== undefined) {
    for (const line of unfinished(result.summary)) terminal.error(`gecos: ${line}`);
    throw result.error;
  }
  process.exitCode = result.exitCode;
}

function starter(setup: Setup, options: RunOptions, output: Terminal, interrupt: AbortSignal): Run['start'] {
  if (!options.cluster && options.nats === undefined) return () => startEmbedded(setup, (it) => output.error(it));
  const nats = givenServer(options) ?? findNatsServer();
  if (typeof nats !== 'string') natsAccess(nats);
  const command = [process.execPath, ...process.execArgv, process.argv[1]];
  return async () => {
    const { startCluster } = await import('../cluster/cluster.ts');
    return startCluster({ setup, nats, command, output }, interrupt);
  };
}

function unfinished({ jobs, decks }: Summary): string[] {
  const list = (heading: string, names: string[]): string[] => {
    const rest = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
    return names.length > 0 ? [`${heading}: ${names.slice(0, MAX_NAMED).join(', ')}${rest}`] : [];
  };
  const jobNames = jobs.filter((job) => job.outcome === 'unfinished').map((job) => `${job.snumb} (${job.source})`);
  const deckNames = decks.filter((deck) => !deck.complete).map((deck) => deck.name);
  return [...list('unfinished jobs', jobNames), ...list('decks not read to their end', deckNames)];
}
