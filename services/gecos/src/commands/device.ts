import { parseMount, UsageError } from '@gecos/installation';
import { refuseCreds, serverFromOptions } from '@gecos/installation/node';
import type { Command } from 'commander';
import { siteAt } from '../inputs/site-and-plan.ts';
import { checkOut } from '../inputs/user-file.ts';
import type { UserTerminal } from '../terminal/terminal.ts';
import { credsOption } from './connection-options.ts';
import { collect } from './options.ts';

interface DeviceOptions {
  nats?: string;
  creds?: string;
  site?: string;
  out?: string;
  mount?: string[];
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

  gecos service printer --nats nats://127.0.0.1:4222 &
  gecos device --nats nats://127.0.0.1:4222 examples/devices/printer.bench`;

export function defineDevice(program: Command, terminal: UserTerminal): void {
  program
    .command('device')
    .description('run one device alone against a script of commands and expected answers')
    .argument('<script>', 'a device script')
    .option('--nats <url[,url]>', 'drive a device in another process, on this server; NATS_URL alone does not')
    .addOption(credsOption())
    .option('--site <file>', 'the installation that the unit belongs to, if it is not the default')
    .option('--out <dir>', "keep the device's paper, cards and reels here (default: a temporary folder)")
    .option(
      '--mount <name=file>',
      'put a file on the unit or make it a reel, as for `gecos run`; may be repeated',
      collect,
    )
    .option('--json', 'print the outcome and every answer as one object')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action((path: string, options: DeviceOptions) => device(path, options, terminal));
}

async function device(path: string, options: DeviceOptions, terminal: UserTerminal): Promise<void> {
  const { nats, out, mount = [], json, quiet } = options;
  terminal.mode = { json, quiet };
  checkOut(out);
  const server = nats === undefined ? undefined : serverFromOptions(options);
  if (!server) refuseCreds(options);
  if (server && mount.length > 0) throw new UsageError('with --nats, give --mount to the service, which has the files');
  if (server && out !== undefined) terminal.notice("with --nats, the media are in the service's folder, not in --out");
  const request = { site: siteAt(options.site), mounts: mount.map(parseMount), out, server };
  const { runScript } = await import('./device-script.ts');
  process.exitCode = await runScript(path, request, terminal);
}
