import { octal } from '@gecos/ge600';
import type { Assembly, SourceLine } from '@gecos/gmap';
import { Exit, UsageError } from '@gecos/installation';
import { asksForCopy, type ControlCard, continueCard, END_OF_DECK, readControlCard } from '@gecos/programs';
import type { Command } from 'commander';
import { deckAt, isStandardInput } from '../inputs/decks.ts';
import { readTextFile, readTextStream } from '../inputs/text-file.ts';
import { printReport } from '../reports/lines.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

const WHAT = 'GMAP source or a job deck';
const ADDRESS_DIGITS = 6;

const HELP = `
Given a job deck, it assembles the source under each $ GMAP card. Errors go to standard error as FILE:LINE: cause, and
the exit code is then 1.

Examples:
  gecos asm hello.gmap
  gecos asm --quiet payroll.job`;

export function defineAsm(program: Command, terminal: UserTerminal): void {
  program
    .command('asm')
    .description('assemble GMAP and print the listing')
    .argument('<file>', `${WHAT}; - is standard input`)
    .option('--json', 'print an object for each program: start, words, symbols and errors')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action(async (path: string, { json, quiet }: { json?: boolean; quiet?: boolean }) => {
      terminal.mode = { json };
      const { name, text } = await inputAt(path);
      const { assemble } = await import('@gecos/gmap');
      for (const [index, source] of sourcesIn(text, name).entries()) {
        const assembly = assemble(source);
        // A listing has only characters of the GE-600 set, so it cannot contain terminal escape sequences.
        if (json) await printReport(terminal, [asJson(assembly)]);
        else if (!quiet) await printReport(terminal, index > 0 ? ['\f', ...assembly.listing] : assembly.listing);
        for (const { line, message } of assembly.errors) terminal.error(`${name}:${line}: ${message}`);
        if (assembly.errors.length > 0) process.exitCode = Exit.jobFailed;
      }
    });
}

async function inputAt(path: string): Promise<{ name: string; text: string }> {
  if (!isStandardInput(path)) return { name: path, text: readTextFile(path, WHAT) };
  const stdin = deckAt(path);
  return { name: stdin.name, text: await readTextStream(stdin, WHAT) };
}

/**
 * Returns the programs to assemble: the whole text or, in a job deck, the cards between each `$ GMAP` and the next
 * control card. Under the COPY option, control cards count as data.
 */
function sourcesIn(text: string, name: string): SourceLine[][] {
  if (text.includes('\0')) throw new UsageError(`${name}: not ${WHAT}; a zero byte is not text`);
  const lines = text
    .replace(/\n$/, '')
    .split('\n')
    .map((it, index) => ({ text: it, line: index + 1 }));
  if (!lines.some(controlCardOf)) return [lines];

  const sources: SourceLine[][] = [];
  let open: SourceLine[] | undefined;
  /** The last control card, including its `$ ETC` continuations. */
  let last: ControlCard | undefined;
  for (const line of lines) {
    const card = controlCardOf(line);
    if (line.text.toUpperCase().startsWith(END_OF_DECK)) last = open = undefined;
    else if (last && card?.name === 'ETC') last = continueCard(last, card);
    else if (card && (card.name === 'ENDCOPY' || !last || !asksForCopy(last))) {
      last = card;
      open = card.name === 'GMAP' ? [] : undefined;
      if (open) sources.push(open);
    } else if (line.text.trimEnd() !== '~') open?.push(line);
  }
  if (sources.length === 0)
    throw new UsageError(`${name}: the deck has no $ GMAP card, so there is nothing to assemble`);
  return sources;
}

function controlCardOf({ text, line }: SourceLine): ControlCard | undefined {
  return readControlCard(text.toUpperCase().replaceAll('\t', ' '), line);
}

function asJson({ start, image, symbols, errors, sourceOf }: Assembly): string {
  const words: { address: string; word: string; line: number }[] = [];
  for (let address = 0; address < image.length; address++) {
    const source = sourceOf(address);
    if (source)
      words.push({ address: octal(address, ADDRESS_DIGITS), word: octal(image.get(address)), line: source.line });
  }
  const values = [...symbols].map(([name, value]) => [name, octal(Number(BigInt.asUintN(36, value)), ADDRESS_DIGITS)]);
  return JSON.stringify({
    start: octal(start, ADDRESS_DIGITS),
    size: image.length,
    words,
    symbols: Object.fromEntries(values),
    errors,
  });
}
