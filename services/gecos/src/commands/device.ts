import { parseMount, UsageError } from '@gecos/installation';
import { refuseCreds, serverFromOptions } from '@gecos/installation/node';
import type { Command } from 'commander';
import { checkCommand } from '../inputs/device-command.ts';
import { siteAt } from '../inputs/site-and-plan.ts';
import { checkOut } from '../inputs/user-file.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { credsOption } from './connection-options.ts';
import { collect } from './options.ts';

interface DeviceOptions {
  command?: string;
  nats?: string;
  creds?: string;
  site?: string;
  out?: string;
  mount?: string[];
  junit?: string;
  json?: boolean;
  quiet?: boolean;
}

const HELP = `
A script names its unit, and then gives commands and what it expects of them. docs/bench.md has the language.

  unit PR1
  print "HELLO", "WORLD"
  expect ready, took 100 ms
  expect paper "HELLO" LF "WORLD" LF

The exit code is 1 if an expectation fails, 2 for a mistake in the script, and 3 if the device does not answer.

Examples:
  gecos device examples/devices/printer.bench
  gecos device --junit report.xml examples/devices/*.bench
  gecos device --command 'python3 examples/python/printer.py' examples/devices/printer.bench

  gecos service printer --nats nats://127.0.0.1:4222 &
  gecos device --nats nats://127.0.0.1:4222 examples/devices/printer.bench`;

export function defineDevice(program: Command, terminal: UserTerminal): void {
  program
    .command('device')
    .description('run one device alone against scripts of commands and expected answers')
    .argument('<script...>', 'device scripts; each gets a fresh device')
    .option('--command <command>', 'start this shell command as the device, on a private nats-server')
    .option('--nats <url[,url]>', 'drive a device in another process, on this server; NATS_URL alone does not')
    .addOption(credsOption())
    .option('--site <file>', 'the installation that the unit belongs to, if it is not the default')
    .option(
      '--out <dir>',
      "keep the device's paper, cards and reels here (default: a temporary folder); with --nats, the service's folder",
    )
    .option(
      '--mount <name=file>',
      'put a file on the unit or make it a reel, as for `gecos run`; may be repeated',
      collect,
    )
    .option('--junit <file>', 'write the outcomes as JUnit XML, a test case for each script')
    .option('--json', 'print the outcome and every answer: one object, on one line, for each script')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action((paths: string[], options: DeviceOptions) => device(paths, options, terminal));
}

async function device(paths: string[], options: DeviceOptions, terminal: UserTerminal): Promise<void> {
  const { command, nats, out, mount = [], junit, json, quiet } = options;
  terminal.mode = { json, quiet };
  checkOut(out);
  checkCommand(options);
  const server = nats === undefined ? undefined : serverFromOptions(options);
  if (!server) refuseCreds(options);
  if (server && mount.length > 0) throw new UsageError('with --nats, give --mount to the service, which has the files');
  if (command && mount.length > 0)
    throw new UsageError('--mount cannot reach a --command; name the file in the command');
  const request = { site: siteAt(options.site), mounts: mount.map(parseMount), out, server, command, junit };
  const { runScripts } = await import('./device-script.ts');
  process.exitCode = await runScripts(paths, request, terminal);
}
