import { JobBook, resultOf, seeThrough } from '@gecos/client';
import { attach } from '@gecos/client/node';
import type { Command } from 'commander';
import { deckAt } from '../inputs/decks.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { Terminal } from '../terminal/terminal.ts';
import { addWhereOptions, type WhereOptions, whereaboutsFrom } from './connection-options.ts';
import { addDeckOptions, type DeckOptions, tellOutcome } from './outcome.ts';

const HELP = `
Ctrl-C ends the wait and not the jobs; the operator's ABORT does that.

Examples:
  gecos submit payroll.job
  gecos submit --nats nats://127.0.0.1:4222 --site room.yaml payroll.job`;

export function defineSubmit(program: Command, terminal: Terminal): void {
  const command = program.command('submit').description('feed decks to a running installation, and wait for them');
  addDeckOptions(addWhereOptions(command))
    .addHelpText('after', HELP)
    .action((paths: string[], options: WhereOptions & DeckOptions) => submit(paths, options, terminal));
}

async function submit(paths: string[], options: WhereOptions & DeckOptions, terminal: Terminal): Promise<void> {
  terminal.manner = options;
  const decks = paths.map((path) => deckAt(path));
  const where = whereaboutsFrom(options);
  const interrupt = catchInterrupts();
  const line = await attach(where, interrupt);
  const book = new JobBook(line.client, decks);
  const errand = { decks, cut: options.cut ?? false, output: terminal, interrupt };
  const error = await seeThrough(line, book, errand).catch((cause: unknown) => cause);
  line.close();
  await tellOutcome(resultOf(book, error), terminal, interrupt, false);
}
