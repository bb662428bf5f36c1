import type { Campaign } from '@gecos/chaos';
import { Exit, UsageError } from '@gecos/installation';
import { MAX_SEED } from '@gecos/protocol';
import { type Command, Option } from 'commander';
import { DEFAULT_SEEDS, usualSeeds, WORKERS, workersFor } from '../inputs/campaign-size.ts';
import { type DeckInputs, userDecks } from '../inputs/chaos-decks.ts';
import { parseWhole } from '../inputs/numbers.ts';
import { checkTraceNotInUse, checkTracePath, isStream } from '../inputs/trace-path.ts';
import { checkOut, makeOutFolder } from '../inputs/user-file.ts';
import { THIS_COMMAND } from '../services/own-command.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { collect, serviceOption } from './options.ts';

interface ChaosOptions extends DeckInputs {
  seeds?: string;
  seed?: string;
  workers?: string;
  asWorker?: boolean;
  cluster?: boolean;
  out?: string;
  trace?: string;
  json?: boolean;
  quiet?: boolean;
}

/** It is made only if a seed fails. */
const DEFAULT_OUT_FOR_DECKS = 'gecos-failures';
const NOTICE_GAP_SECONDS = 10;

const HELP = `
With decks, a seed is a plan of faults, and the output must be that of a run without faults. Without decks, a seed
also makes up a site, jobs and callers. The exit code is 1 if any seed breaks a promise.

Examples:
  gecos chaos payroll.job --mount 00101=master.tap,ring
  gecos chaos payroll.job --service printer='python3 printer.py'
  gecos chaos --seeds 2000
  gecos chaos --seed 41 --trace 41.json --out failures
  gecos chaos --seeds 30 --cluster`;

export function defineChaos(program: Command, terminal: UserTerminal): void {
  const { embedded, cluster } = DEFAULT_SEEDS;
  program
    .command('chaos')
    .description('run your decks, or seeded workloads, under seeded faults, and check the results')
    .argument('[deck...]', 'job decks; - is standard input')
    .option('--site <file>', "the decks' installation, in YAML")
    .option('--mount <name=file>', 'as for gecos run; a reel with a ring is copied for each run', collect)
    .addOption(serviceOption())
    .option('--cut', 'drop what a line of a deck holds past column 80')
    .option('--seeds <n>', `how many seeds: ${embedded}, or ${cluster} on a cluster, or 1 if --seed is given`)
    .option('--seed <s>', 'the first seed; 1 by default')
    .addOption(
      new Option('--workers <n>', `how many seeds at once: one for each core, up to ${WORKERS.usual}`).conflicts([
        'cluster',
        'service',
      ]),
    )
    .addOption(new Option('--as-worker').hideHelp())
    .option('--cluster', 'run one process a service, over a private nats-server, with real signals')
    .option(
      '--out <dir>',
      `keep each failing seed's files and page there; with decks, ${DEFAULT_OUT_FOR_DECKS} by default`,
    )
    .option('--trace <file>', 'write the trace of one seed, in a form that Perfetto opens')
    .option('--json', 'print the summary as JSON')
    .option('--quiet', 'print nothing but failures')
    .addHelpText('after', HELP)
    .action((paths: string[], options: ChaosOptions) =>
      options.asWorker ? runWorker() : chaos(paths, options, terminal),
    );
}

async function chaos(paths: string[], options: ChaosOptions, terminal: UserTerminal): Promise<void> {
  terminal.mode = options;
  const { trace } = options;
  const isCluster = options.cluster || options.service !== undefined;
  const usual = usualSeeds(options.seed !== undefined, isCluster);
  const firstSeed = parseWhole('--seed', options.seed ?? '1', 0, MAX_SEED);
  const seeds = parseWhole('--seeds', options.seeds ?? `${usual}`, 1, MAX_SEED - firstSeed + 1);
  const wanted = options.workers === undefined ? undefined : parseWhole('--workers', options.workers, 1, WORKERS.most);
  const workers = workersFor(wanted, seeds, isCluster);
  if (trace !== undefined && seeds > 1) throw new UsageError('--trace is for one seed; name it with --seed');
  if (trace !== undefined) checkTracePath(trace);
  if (trace !== undefined && isStream(trace))
    throw new UsageError(`--trace ${trace}: a seed may kill the processor, so its trace needs a plain file`);
  const decks = userDecks(paths, options);
  const out = options.out ?? (decks && DEFAULT_OUT_FOR_DECKS);
  if (decks && out) checkTraceNotInUse({ ...decks, trace, out });
  checkOut(out);
  if (options.out !== undefined) makeOutFolder(options.out);
  const interrupt = catchInterrupts();
  const startCluster = isCluster ? (await import('./start-cluster.ts')).privateClusterStarter(interrupt) : undefined;

  const { failureLines, runCampaign, summaryText } = await import('@gecos/chaos');
  const { SERVICES: services } = await import('../services/table.ts');
  let noticedSeconds = 0;
  const onSeed: Campaign['onSeed'] = (report, failure) => {
    for (const line of failure ? failureLines(failure) : []) terminal.error(line);
    if (report.seeds === seeds || report.wallSeconds < noticedSeconds + NOTICE_GAP_SECONDS) return;
    noticedSeconds = report.wallSeconds;
    terminal.notice(`${report.seeds} of ${seeds} seeds run`);
  };
  const report = await runCampaign({
    services,
    decks,
    firstSeed,
    seeds,
    workers,
    command: THIS_COMMAND,
    out,
    trace,
    interrupt,
    startCluster,
    onSeed,
  });

  if (report.seeds < seeds) terminal.notice(`stopped after ${report.failures.length} failures`);
  if (options.json) await terminal.result(`${JSON.stringify(report, undefined, 2)}\n`);
  else if (!options.quiet) await terminal.result(summaryText(report));
  process.exitCode = report.failures.length > 0 ? Exit.jobFailed : Exit.normal;
}

async function runWorker(): Promise<void> {
  const { serveAsWorker } = await import('@gecos/chaos');
  await serveAsWorker((await import('../services/table.ts')).SERVICES);
}
