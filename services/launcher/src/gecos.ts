#!/usr/bin/env node
// The gecos command.

import { setTimeout as sleep } from 'node:timers/promises';
import { Command, CommanderError } from 'commander';
import { defineAccounting } from './commands/accounting.ts';
import { defineAsm } from './commands/asm.ts';
import { defineChaos } from './commands/chaos.ts';
import { defineConsole } from './commands/console.ts';
import { defineDevice } from './commands/device.ts';
import { defineFault } from './commands/fault.ts';
import { defineRemote } from './commands/remote.ts';
import { defineRun } from './commands/run.ts';
import { defineSeek } from './commands/seek.ts';
import { defineService } from './commands/service.ts';
import { defineSite } from './commands/site.ts';
import { defineSubmit } from './commands/submit.ts';
import { defineTape } from './commands/tape.ts';
import { defineTrace } from './commands/trace.ts';
import { defineUp } from './commands/up.ts';
import { Exit, exitCodeOf, InstallationError, InterruptedError, isForeseen, messageOf } from './errors.ts';
import { findPackage } from './package-root.ts';
import { releaseInterrupts } from './signals.ts';
import { Terminal } from './terminal.ts';

/** How long an interrupted command waits for a reader to take its last messages. */
const LAST_WORDS_MS = 200;

const HELP = `
Example:
  gecos run payroll.job

\`gecos COMMAND --help\` tells of each command.`;

const terminal = new Terminal(process);
const program = new Command('gecos')
  .description('A GE-635 computer room of 1968, run by the GECOS-III I/O Supervisor')
  .version(findPackage()?.version ?? 'unknown')
  .addHelpText('after', HELP)
  .configureOutput({
    outputError: (text) =>
      terminal.error(
        `gecos: ${text
          .trim()
          .replace(/^error: /, '')
          .replace('\n(', ' (')}`,
      ),
  })
  .exitOverride();
defineRun(program, terminal);
defineUp(program, terminal);
defineSubmit(program, terminal);
defineConsole(program, terminal);
defineRemote(program, terminal);
defineService(program);
defineDevice(program, terminal);
defineFault(program, terminal);
defineChaos(program, terminal);
defineAsm(program, terminal);
defineTrace(program, terminal);
defineTape(program, terminal);
defineAccounting(program, terminal);
defineSeek(program, terminal);
defineSite(program, terminal);

async function fail(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.normal : Exit.usage;
  terminal.error(`gecos: ${messageOf(error)}`);
  if (error instanceof InterruptedError) {
    await Promise.race([terminal.flush(), sleep(LAST_WORDS_MS)]);
    // A shell stops its script only if the command died of the signal; an exit code will not do.
    releaseInterrupts();
    process.kill(process.pid, error.signal);
  } else if (error instanceof Error && !isForeseen(error)) {
    for (const line of error.stack?.split('\n') ?? []) if (/^\s+at /.test(line)) terminal.error(line);
  }
  return exitCodeOf(error);
}

try {
  await program.parseAsync();
  if (terminal.outputFailure) throw new InstallationError(terminal.outputFailure);
} catch (error) {
  process.exitCode = await fail(error);
}
releaseInterrupts();
await terminal.flush();
// A socket to a server that has stopped answering, or a deck's pipe that is still open, would keep the process alive.
process.exit();
