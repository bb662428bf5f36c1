import { octal } from '@gecos/ge600';
import type { Assembly, SourceLine } from '@gecos/gmap';
import { decodeText } from '@gecos/media';
import type { Command } from 'commander';
import { Exit, UsageError } from '../errors.ts';
import { deckAt, isStandardInput } from '../inputs/decks.ts';
import { MAX_DESCRIPTION_BYTES, readDescription, tooLongFor } from '../inputs/descriptions.ts';
import { printLines } from '../reports/lines.ts';
import type { Terminal } from '../terminal.ts';

const WHAT = 'GMAP source or a job deck';
const ADDRESS_DIGITS = 6;
const END_OF_DECK = '***EOF';
const CONTROL_CARD = /^\$[ \t]+([A-Z]\S*)(.*)|^\*\*\*EOF/i;

const HELP = `
Given a job deck, it assembles the source under each $ GMAP card. Errors go to standard error as FILE:LINE: cause, and
the exit code is then 1.

Examples:
  gecos asm hello.gmap
  gecos asm --quiet payroll.job`;

export function defineAsm(program: Command, terminal: Terminal): void {
  program
    .command('asm')
    .description('assemble GMAP and print the listing')
    .argument('<file>', `${WHAT}; - is standard input`)
    .option('--json', 'print an object for each program: start, words, symbols and errors')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action(async (path: string, { json, quiet }: { json?: boolean; quiet?: boolean }) => {
      const { name, bytes } = await inputAt(path);
      const { assemble } = await import('@gecos/gmap');
      for (const [index, source] of sourcesIn(decodeText(bytes), name).entries()) {
        const assembly = assemble(source);
        // A listing holds only characters of the GE-600 set, so there is nothing in it for a terminal to obey.
        if (json) await printLines(terminal, [asJson(assembly)]);
        else if (!quiet) await printLines(terminal, index > 0 ? ['\f', ...assembly.listing] : assembly.listing);
        for (const { line, message } of assembly.errors) terminal.error(`${name}:${line}: ${message}`);
        if (assembly.errors.length > 0) process.exitCode = Exit.jobFailed;
      }
    });
}

async function inputAt(path: string): Promise<{ name: string; bytes: Uint8Array }> {
  if (!isStandardInput(path)) return { name: path, bytes: readDescription(path, WHAT) };
  const deck = deckAt(path);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of deck.read()) {
    size += chunk.length;
    if (size > MAX_DESCRIPTION_BYTES) throw tooLongFor(WHAT, deck.name);
    chunks.push(chunk);
  }
  return { name: deck.name, bytes: Buffer.concat(chunks) };
}

/** The whole text, or in a deck the cards between each `$ GMAP` and the next control card. Under COPY, those are data. */
function sourcesIn(text: string, name: string): SourceLine[][] {
  if (text.includes('\0')) throw new UsageError(`${name}: not ${WHAT}; a zero byte is not text`);
  const lines = text
    .replace(/\n$/, '')
    .split('\n')
    .map((it, index) => ({ text: it, line: index + 1 }));
  if (!lines.some((it) => CONTROL_CARD.exec(it.text)?.[1])) return [lines];

  const sources: SourceLine[][] = [];
  let open: SourceLine[] | undefined;
  /** The last control card, with what its `$ ETC`s have added. */
  let card = { name: '', operand: '' };
  for (const line of lines) {
    const [isControl, name = END_OF_DECK, rest = ''] = CONTROL_CARD.exec(line.text.toUpperCase()) ?? [];
    const isCopying = card.name === 'DATA' && card.operand.split(',').includes('COPY');
    if (!isControl || (isCopying && name !== END_OF_DECK && !name.startsWith('ENDCOP'))) {
      if (line.text.trimEnd() !== '~') open?.push(line);
    } else if (name === 'ETC') card.operand += operandIn(rest);
    else {
      card = { name, operand: operandIn(rest) };
      open = name === 'GMAP' ? [] : undefined;
      if (open) sources.push(open);
    }
  }
  if (sources.length === 0)
    throw new UsageError(`${name}: the deck has no $ GMAP card, so there is nothing to assemble`);
  return sources;
}

/** As GEIN has it: a blank that touches no comma ends the fields, and what follows is a comment. */
function operandIn(text: string): string {
  return text.trim().replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').split(' ')[0];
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
