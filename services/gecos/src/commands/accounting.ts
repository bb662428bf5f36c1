import { statSync } from 'node:fs';
import { readBlock, recordControl, type Words } from '@gecos/ge600';
import { Exit, UsageError } from '@gecos/installation';
import { type AccountingRecord, readRecord } from '@gecos/ios';
import { printable, type ReelEntry } from '@gecos/media';
import type { Command } from 'commander';
import { reelAt } from '../inputs/reels.ts';
import { AccountingTotals, HEADING, recordAsText } from '../reports/accounts.ts';
import { findRepeats, ReelEnds } from '../reports/duplicate-blocks.ts';
import { printReport, type ReportLine } from '../reports/lines.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

const HELP = `
A block that is flagged as an error, or holds something else, is named on standard error and passed over. A damaged reel
is reported as far as the damage, and the exit code is 2. A block that a failure has put on two reels counts once.

Example:
  gecos accounting gecos-out/reels/ACCT*.tap`;

interface Reel {
  path: string;
  entries: Iterable<ReelEntry>;
  /** The number of a block that is duplicated on another reel, and is counted there. */
  repeat?: number;
}

export function defineAccounting(program: Command, terminal: UserTerminal): void {
  program
    .command('accounting')
    .description('report accounting reels')
    .argument('<reel...>', 'a tape image; they are read in the order given')
    .option('--json', 'print an object a record, and no totals')
    .option('--quiet', 'only check the reels: print nothing but errors')
    .addHelpText('after', HELP)
    .action((paths: string[], { json = false, quiet }: { json?: boolean; quiet?: boolean }) => {
      terminal.mode = { json, quiet };
      const reels = withoutDuplicates(
        paths.map((path) => ({ path, entries: reelAt(path) })),
        terminal,
      );
      markRepeats(reels, terminal);
      return printReport(terminal, report(reels, json));
    });
}

/**
 * Drops reels that were named twice. They are compared by inode, because a copy of a reel cannot be told from the reel
 * of an identical run.
 */
function withoutDuplicates(reels: Reel[], terminal: UserTerminal): Reel[] {
  const named = new Map<string, Reel>();
  for (const reel of reels) {
    const { path } = reel;
    // Inode numbers may be too large for a JavaScript number.
    const { dev, ino } = statSync(path, { bigint: true });
    const earlier = named.get(`${dev} ${ino}`);
    if (earlier === undefined) named.set(`${dev} ${ino}`, reel);
    else terminal.notice(`${path}: this reel has been named before, as ${earlier.path}; it counts once`);
  }
  return [...named.values()];
}

function markRepeats(reels: Reel[], terminal: UserTerminal): void {
  const ends = reels.map(endsOf);
  for (const [reel, other] of findRepeats(ends)) {
    const [here, there] = [reel, other].map((it) => reels[ends.indexOf(it)]);
    here.repeat = reel.lastNumber;
    terminal.notice(`${here.path}: block ${here.repeat} is also on ${there.path}, and counts there; passed over`);
  }
}

function endsOf({ entries }: Reel): ReelEnds {
  const ends = new ReelEnds();
  let block = 0;
  try {
    for (const entry of entries) {
      if (entry.type === 'mark') {
        ends.noteMark();
        continue;
      }
      block++;
      const records = entry.error ? [] : recordsOf(entry.data);
      if (records.length > 0) ends.noteBlock(block, entry.data, records);
    }
  } catch (error) {
    // Damage is ignored in this pass. The report names it when it reaches that point.
    if (!(error instanceof UsageError)) throw error;
  }
  return ends;
}

function* report(reels: Reel[], json: boolean): Generator<ReportLine> {
  const totals = new AccountingTotals();
  for (const reel of reels) {
    if (!json) yield* [printable(reel.path), HEADING];
    try {
      yield* reportReel(reel, json, totals);
    } catch (error) {
      // Report the error and continue, so that one bad reel does not hide the reels after it.
      if (!(error instanceof UsageError)) throw error;
      process.exitCode = Exit.usage;
      yield { error: error.message };
    }
    if (!json) yield '';
  }
  if (!json) yield* totals.lines();
}

function* reportReel({ path, entries, repeat }: Reel, json: boolean, totals: AccountingTotals): Generator<ReportLine> {
  let block = 0;
  for (const entry of entries) {
    if (entry.type === 'mark') continue;
    if (++block === repeat) {
      totals.add('repeated blocks passed over', 1);
      continue;
    }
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

/**
 * Returns no records if the block is not an accounting block. Cards are stored in GEFRC blocks too, but do not start
 * with a code word that gives their size.
 */
function recordsOf(block: Words): AccountingRecord[] {
  const starts = readBlock(block, 0, block.length)?.records ?? [];
  const records = starts.map((at) => block.view(at + 1, recordControl.size.get(block.get(at))));
  return records.every((record) => record.upper(0) === record.length - 1) ? records.map(readRecord) : [];
}
