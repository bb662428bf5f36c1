import { askFaults, ClientSession, InstallationWatcher, inject, JobTracker, strikeText } from '@gecos/client';
import { attach } from '@gecos/client/node';
import { UsageError } from '@gecos/installation';
import { type FaultSpec, LONGEST_OUTAGE_MS, MAX_FAULT_SECONDS, MAX_SEED } from '@gecos/protocol';
import type { Command } from 'commander';
import { parseDecimal, parseWhole } from '../inputs/numbers.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { addConnectionOptions, addressFrom, type ConnectionOptions } from './connection-options.ts';

interface FaultOptions extends ConnectionOptions {
  after?: string;
  times?: string;
  rate?: string;
  seconds?: string;
  seed: string;
  wait?: boolean;
  json?: boolean;
  quiet?: boolean;
}

/** The limit for --after and --times. It is more than any run reaches. */
const MAX_COUNT = 2 ** 32 - 1;

const HELP = `
Targets and their kinds:
  a unit, or a device service    parity, attention, busy, power-off, lost-interrupt, inoperative
  a tape handler                 end-of-tape
  a typewriter                   operator-error, operator-distracted
  a DATANET-30                   bad-icm
  ioc                            counterparity
  a service, or nats             kill, pause, partition
  bus                            drop, duplicate, delay, reorder

A kill, a pause or a partition strikes at once unless it has --after or --rate. The others wait for a connect or a
message. A fault that cannot be made is refused, with exit code 2.

Examples:
  gecos fault PR2 attention
  gecos fault magnetic-tape kill --wait
  gecos fault bus drop --rate 0.02 --times 50`;

export function defineFault(program: Command, terminal: UserTerminal): void {
  const command = program
    .command('fault')
    .description('inject one fault into a running installation')
    .argument('<target>', 'a unit, a service, nats or bus')
    .argument('<kind>', 'the kind of fault')
    .option('--after <n>', 'let the target receive this many connects first')
    .option('--times <n>', 'how many strikes: 1, or without end if there is a rate')
    .option('--rate <chance>', 'the chance for each connect or message, from 0 to 1')
    .option('--seconds <s>', 'how long a kill, pause, partition, delay or reorder lasts')
    .option('--seed <n>', 'decides which connects a rate strikes', '0')
    .option('--wait', 'stay until every strike has been made and recovered, and report each');
  addConnectionOptions(command)
    .option('--json', 'print the state of the fault, and its strikes')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action((target: string, kind: string, options: FaultOptions) =>
      fault(faultFrom(target, kind, options), options, terminal),
    );
}

function faultFrom(target: string, kind: string, options: FaultOptions): FaultSpec {
  const given = (text: string | undefined, parse: (text: string) => number): number | undefined =>
    text === undefined ? undefined : parse(text);
  for (const name of [target, kind]) {
    if (!/^[\w-]{1,64}$/.test(name))
      throw new UsageError(`'${name}' is not a target or a kind; see gecos fault --help`);
  }
  if (options.wait && options.rate !== undefined && options.times === undefined) {
    throw new UsageError('--wait would never end, since a rate strikes without end; add --times');
  }
  return {
    target,
    kind,
    after: given(options.after, (text) => parseWhole('--after', text, 0, MAX_COUNT)),
    times: given(options.times, (text) => parseWhole('--times', text, 1, MAX_COUNT)),
    rate: given(options.rate, (text) => parseDecimal('--rate', text, 1)),
    seconds: given(options.seconds, (text) => parseDecimal('--seconds', text, MAX_FAULT_SECONDS)),
  };
}

async function fault(wanted: FaultSpec, options: FaultOptions, terminal: UserTerminal): Promise<void> {
  terminal.mode = options;
  const seed = parseWhole('--seed', options.seed, 0, MAX_SEED);
  const interrupt = catchInterrupts();
  const connection = await attach(addressFrom(options), interrupt);
  const session = new ClientSession(connection, interrupt);
  session.setDefaultTimeout(LONGEST_OUTAGE_MS, terminal);
  const tracker = new JobTracker();
  try {
    await new InstallationWatcher(session, { console() {} }).awaitBoot();
    const report = await inject(session, { id: connection.client, fault: wanted, seed }, options.wait);
    if (options.wait) await askFaults(session, tracker);
    const strikes = tracker.strikes.filter((it) => it.fault === report.number);
    const lines = options.wait ? strikes.map(strikeText) : [`${report.target} ${report.kind} is armed`];
    if (options.json) await terminal.result(`${JSON.stringify({ ...report, strikes })}\n`);
    else if (!options.quiet) await terminal.result(lines.map((it) => `${it}\n`).join(''));
  } finally {
    session.close();
    connection.close();
  }
}
