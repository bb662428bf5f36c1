import { Exit } from '@gecos/installation';
import { type Command, Option } from 'commander';
import { writeReelFromText } from '../inputs/new-reel.ts';
import { reelAt } from '../inputs/reels.ts';
import { printReport, type ReportLine } from '../reports/lines.ts';
import { reelAsJson, reelAsText } from '../reports/reel.ts';
import { type ReelText, textOfReel } from '../reports/reel-text.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

interface TapeOptions {
  words?: boolean;
  text?: boolean;
  fromText?: string;
  tracks?: string;
  json?: boolean;
  quiet?: boolean;
}

const HELP = `
It reads past any number of marks, to the end of the image. A damaged image is listed as far as the damage, and the exit
code is 2.

Examples:
  gecos tape gecos-out/reels/00101.tap
  gecos tape --words --tracks 7 old.tap
  gecos tape names.tap --from-text names.txt
  gecos tape names.tap --text`;

export function defineTape(program: Command, terminal: UserTerminal): void {
  program
    .command('tape')
    .description("list a reel's records, marks and labels, print its text, or make one from text")
    .argument('<file>', 'a tape image, in SIMH or P7B format')
    .option('--words', 'dump each record, in octal and as BCD text')
    .addOption(new Option('--text', 'print the text, a record a line').conflicts('words'))
    .addOption(
      new Option(
        '--from-text <text>',
        'make a new reel, a record for each line of this file; - is standard input',
      ).conflicts(['words', 'text']),
    )
    .addOption(
      new Option('--tracks <n>', 'how words are packed: 9 by default, and always 7 in P7B').choices(['7', '9']),
    )
    .option('--json', 'print an object a line')
    .option('--quiet', 'only check the image: print nothing but errors')
    .addHelpText('after', HELP)
    .action((path: string, { words = false, text, fromText, tracks, json, quiet }: TapeOptions) => {
      terminal.mode = { json, quiet };
      const sevenTrack = tracks === '7';
      if (fromText !== undefined) return writeReelFromText(path, fromText, sevenTrack);
      const entries = reelAt(path, { sevenTrack });
      if (text) return printReport(terminal, textReport(path, textOfReel(entries, !tracks), terminal));
      return printReport(terminal, (json ? reelAsJson : reelAsText)(entries, words));
    });
}

function* textReport(path: string, lines: Iterable<ReelText>, terminal: UserTerminal): Generator<ReportLine> {
  for (const line of lines) {
    if ('text' in line) yield terminal.mode.json ? JSON.stringify(line) : line.text;
    else {
      if ('flaw' in line) process.exitCode = Exit.usage;
      yield { error: `${path}: ${'flaw' in line ? line.flaw : line.notice}` };
    }
  }
}
