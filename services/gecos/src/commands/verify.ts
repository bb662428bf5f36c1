import { DEVICE_TYPES, type DeviceType } from '@gecos/devices';
import { Exit } from '@gecos/installation';
import { MAX_SEED } from '@gecos/protocol';
import { ruleNames, VERIFY_DEFAULTS, VERIFY_LIMITS, verify } from '@gecos/verify';
import { Argument, type Command } from 'commander';
import { checkCommand } from '../inputs/device-command.ts';
import { parseWhole } from '../inputs/numbers.ts';
import { openJunit } from '../reports/junit.ts';
import { junitCaseOf, ruleText, verdictText } from '../reports/rules.ts';
import { serviceCommand, THIS_COMMAND } from '../services/own-command.ts';
import { PERIPHERALS } from '../services/peripherals.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { collect } from './options.ts';

interface VerifyOptions {
  command?: string;
  rule?: string[];
  list?: boolean;
  seed: string;
  sequences: string;
  timeout: string;
  workers: string;
  junit?: string;
  json?: boolean;
  quiet?: boolean;
}

const HELP = `
The command gets NATS_URL, NATS_TOKEN, GECOS_SITE, GECOS_UNITS and GECOS_OUT. It is started afresh for each rule, on an
empty folder, and killed often. docs/verify.md has the rest. The exit code is 1 if any rule fails.

Examples:
  gecos verify printer --command 'python3 examples/python/printer.py'
  gecos verify card-punch --command ./punch --rule 'a repeat' --junit report.xml
  gecos verify magnetic-tape`;

export function defineVerify(program: Command, terminal: UserTerminal): void {
  const { seed, sequences, timeoutSeconds, workers } = VERIFY_DEFAULTS;
  program
    .command('verify')
    .description('judge a device by the rules of the protocol, through repeats, kills and crashes')
    .addArgument(new Argument('<type>', 'the type of device').choices(DEVICE_TYPES))
    .option('--command <command>', 'the shell command that starts the device; without it, ours is judged')
    .option('--rule <text>', 'try only the rules with this in their names; may be repeated', collect)
    .option('--list', 'print the names of the rules, and try none')
    .option('--seed <s>', 'the seed of the first random sequence', `${seed}`)
    .option('--sequences <n>', 'how many random sequences', `${sequences}`)
    .option('--timeout <seconds>', 'how long the device may take to start, or to reply', `${timeoutSeconds}`)
    .option('--workers <n>', 'how many copies of the device run at once', `${workers}`)
    .option('--junit <file>', 'write the outcomes as JUnit XML, a test case for each rule')
    .option('--json', 'print the outcomes as one object')
    .option('--quiet', 'print nothing but failures')
    .addHelpText('after', HELP)
    .action((type: DeviceType, options: VerifyOptions) => judge(type, options, terminal));
}

async function judge(type: DeviceType, options: VerifyOptions, terminal: UserTerminal): Promise<void> {
  terminal.mode = options;
  const { json, quiet, junit } = options;
  const names = ruleNames(type, options.rule);
  if (options.list) return terminal.result(`${json ? JSON.stringify(names) : names.join('\n')}\n`);
  checkCommand(options);
  const numbers = {
    seed: parseWhole('--seed', options.seed, 0, MAX_SEED),
    sequences: parseWhole('--sequences', options.sequences, 1, VERIFY_LIMITS.sequences),
    timeoutSeconds: parseWhole('--timeout', options.timeout, 1, VERIFY_LIMITS.timeoutSeconds),
    workers: parseWhole('--workers', options.workers, 1, VERIFY_LIMITS.workers),
  };
  const writeJunit = junit === undefined ? undefined : openJunit(junit);
  const result = await verify({
    type,
    command: options.command ?? serviceCommand(THIS_COMMAND, type),
    model: PERIPHERALS[type],
    rules: options.rule,
    ...numbers,
    signal: catchInterrupts(),
    onRule(rule) {
      if (!json && (!quiet || rule.outcome === 'failed')) void terminal.result(ruleText(rule));
    },
  });
  writeJunit?.([{ name: `gecos verify ${type}`, cases: result.rules.map(junitCaseOf) }]);
  if (json) await terminal.result(`${JSON.stringify(result)}\n`);
  else if (!quiet || result.outcome === 'failed') await terminal.result(verdictText(result));
  process.exitCode = result.outcome === 'failed' ? Exit.jobFailed : Exit.normal;
}
