import { readBlock, recordControl, type Words } from '@gecos/ge600';
import { type AccountingRecord, readRecord } from '@gecos/ios';
import { printable, type ReelEntry } from '@gecos/media';
import type { Command } from 'commander';
import { Exit, UsageError } from '../errors.ts';
import { reelAt } from '../inputs/reels.ts';
import { HEADING, recordAsText, Totals } from '../reports/accounts.ts';
import { printLines, type ReportLine } from '../reports/lines.ts';
import type { Terminal } from '../terminal.ts';

const HELP = `
A block that is flagged as an error, or holds something else, is named on standard error and passed over. A damaged reel
is reported as far as the damage, and the exit code is 2.

Example:
  gecos accounting gecos-out/reels/ACCT*.tap`;

interface Reel {
  path: string;
  entries: Iterable<ReelEntry>;
}

export function defineAccounting(program: Command, terminal: Terminal): void {
  program
    .command('accounting')
    .description('report accounting reels')
    .argument('<reel...>', 'a tape image; they are read in the order given')
    .option('--json', 'print an object a record, and no totals')
    .option('--quiet', 'only check the reels: print nothing but errors')
    .addHelpText('after', HELP)
    .action((paths: string[], { json = false, quiet }: { json?: boolean; quiet?: boolean }) => {
      terminal.manner = { json, quiet };
      const reels = paths.map((path) => ({ path, entries: reelAt(path) }));
      return printLines(terminal, report(reels, json));
    });
}

function* report(reels: Reel[], json: boolean): Generator<ReportLine> {
  const totals = new Totals();
  for (const reel of reels) {
    if (!json) yield* [printable(reel.path), HEADING];
    try {
      yield* reportReel(reel, json, totals);
    } catch (error) {
      // One bad reel does not hide those after it.
      if (!(error instanceof UsageError)) throw error;
      process.exitCode = Exit.usage;
      yield { error: error.message };
    }
    if (!json) yield '';
  }
  if (!json) yield* totals.lines();
}

function* reportReel({ path, entries }: Reel, json: boolean, totals: Totals): Generator<ReportLine> {
  let block = 0;
  for (const entry of entries) {
    if (entry.type === 'mark') continue;
    block++;
    const records = entry.error ? [] : recordsOf(entry.data);
    if (records.length === 0) {
      totals.add('blocks passed over', 1);
      const cause = entry.error ? 'is flagged as an error' : 'is not an accounting block';
      yield { error: `${path}: block ${block} ${cause}; passed over` };
    }
    for (const record of records) {
      totals.note(record);
      yield* json ? [JSON.stringify({ ...record, reel: path, block })] : recordAsText(record);
    }
  }
}

/** None for a foreign block. Cards come in GEFRC blocks too, but do not start with a code word that gives their size. */
function recordsOf(block: Words): AccountingRecord[] {
  const starts = readBlock(block, 0, block.length)?.records ?? [];
  const records = starts.map((at) => block.view(at + 1, recordControl.size.get(block.get(at))));
  return records.every((record) => record.upper(0) === record.length - 1) ? records.map(readRecord) : [];
}
