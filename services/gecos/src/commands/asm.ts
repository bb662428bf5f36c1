import { marksBinaryCard, octal } from '@gecos/ge600';
import type { Assembly } from '@gecos/gmap';
import { Exit, UsageError } from '@gecos/installation';
import {
  exportsWithStart,
  type LinkedProgram,
  link,
  nameInJob,
  type ObjectCard,
  type ObjectModule,
  readDecks,
} from '@gecos/loader';
import { binaryCardWords, blankCard, blankNonCharacters, decimalCardWords, punchOctal, punchText } from '@gecos/media';
import type { Command } from 'commander';
import { type InputFile, type Part, type ProgramInput, programsIn } from '../inputs/programs.ts';
import { readTextInput } from '../inputs/text-file.ts';
import { printReport } from '../reports/lines.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

const WHAT = 'GMAP source or a job deck';
const ADDRESS_DIGITS = 6;

const HELP = `
Given a job deck, it assembles the source under each $ GMAP card. Errors go to standard error as FILE:LINE: cause, and
the exit code is then 1. Several sources and object decks, or those before a $ EXECUTE, are also linked with the system
library, and the load map is printed.

Examples:
  gecos asm hello.gmap
  gecos asm main.gmap sub.gmap
  gecos asm --quiet payroll.job`;

interface Output {
  json?: boolean;
  quiet?: boolean;
}

export function defineAsm(program: Command, terminal: UserTerminal): void {
  program
    .command('asm')
    .description('assemble and link GMAP, and print the listing')
    .argument('<files...>', 'GMAP sources, object decks or a job deck; - is standard input')
    .option('--json', 'print an object for each program: start, words, symbols and errors')
    .option('--quiet', 'print nothing but errors')
    .addHelpText('after', HELP)
    .action(async (paths: string[], output: Output) => {
      terminal.mode = { json: output.json };
      const files: InputFile[] = [];
      for (const path of paths) files.push(await inputAt(path));
      const builder = new Builder(terminal, output, await import('@gecos/gmap'));
      for (const input of programsIn(files)) await builder.build(input);
    });
}

async function inputAt(path: string): Promise<InputFile> {
  const { name, text } = await readTextInput(path, WHAT);
  if (text.includes('\0')) throw new UsageError(`${name}: not ${WHAT}; a zero byte is not text`);
  return { name, text };
}

class Builder {
  private readonly terminal: UserTerminal;
  private readonly output: Output;
  private readonly gmap: typeof import('@gecos/gmap');
  /** For each module, returns the file and the line of one of its cards. */
  private readonly places = new Map<ObjectModule, (card?: number) => string>();
  private errors = 0;
  private hasPrinted = false;

  constructor(terminal: UserTerminal, output: Output, gmap: Builder['gmap']) {
    this.terminal = terminal;
    this.output = output;
    this.gmap = gmap;
  }

  async build({ parts, load, place, hasFiles }: ProgramInput): Promise<void> {
    const earlierErrors = this.errors;
    const isAlone = parts.length === 1 && !hasFiles && !load?.uses.length && !load?.lowLoad;
    const modules: ObjectModule[] = [];
    for (const part of parts) {
      const destination = load ? (isAlone ? 'alone' : 'linked') : part.isPunched ? 'punched' : 'alone';
      if (part.kind === 'decks') modules.push(...this.readDecks(part));
      else modules.push(await this.report(part, this.gmap.assemble(part.lines, destination)));
    }
    const isPlain = parts.every(
      ({ kind, file }, at) => kind === 'source' && file === parts[0].file && modules[at]?.isAbsolute,
    );
    if (!load || hasFiles || isPlain || this.errors > earlierErrors) return;

    const linked = link(modules, { ...load, entry: load.entry?.name, libraries: [this.gmap.SYSTEM_LIBRARY] });
    await this.print(linked.map, () => linkedAsJson(linked));
    for (const { module, card, earlier, message } of linked.errors) {
      const first = earlier ? ` (the first is at ${this.places.get(earlier.module)?.(earlier.card)})` : '';
      this.fail((module && this.places.get(module)?.(card)) ?? place, message + first);
    }
  }

  private async report({ file, gmapLine }: Part, assembly: Assembly): Promise<ObjectModule> {
    await this.print(assembly.listing, () => asJson(assembly));
    for (const { line, message } of assembly.errors) this.fail(`${file}:${line}`, message);
    const name = gmapLine ? nameInJob(assembly.module, gmapLine) : assembly.module.name;
    const module = { ...assembly.module, name, exports: exportsWithStart(assembly.module) };
    this.places.set(module, (card) => (card === undefined ? file : `${file}:${card}`));
    return module;
  }

  private readDecks({ file, lines }: Part): ObjectModule[] {
    const placeOf = (index: number): string => `${file}:${lines[index].line}`;
    const { decks, problem } = readDecks(lines.map(({ text }) => cardOf(text.trimEnd())));
    if (problem) this.fail(placeOf(problem.index), problem.message);
    for (const { module, first } of decks) this.places.set(module, (card = 0) => placeOf(first + card));
    return decks.map(({ module }) => module);
  }

  /** Listings and maps have only characters of the GE-600 set, so they cannot contain terminal escape sequences. */
  private async print(lines: string[], json: () => string): Promise<void> {
    if (this.output.json) await printReport(this.terminal, [json()]);
    else if (!this.output.quiet) await printReport(this.terminal, this.hasPrinted ? ['\f', ...lines] : lines);
    this.hasPrinted = true;
  }

  private fail(place: string, message: string): void {
    this.terminal.error(`${place}: ${message}`);
    this.errors++;
    process.exitCode = Exit.jobFailed;
  }
}

/** A column that cannot be read is left blank, which the deck's checksums then show. */
function cardOf(line: string): ObjectCard {
  const card = blankCard();
  const [, digits] = /^~raw(.*)$/i.exec(line) ?? [];
  if (digits === undefined) punchText(line === '~' ? '' : line, card);
  else punchOctal(digits, card);
  if (marksBinaryCard(card[0])) return { isBinary: true, words: binaryCardWords(card) };
  blankNonCharacters(card);
  return { isBinary: false, words: decimalCardWords(card) };
}

function linkedAsJson({ start, image, modules, symbols, undefinedImports, errors }: LinkedProgram): string {
  return JSON.stringify({
    start: octal(start, ADDRESS_DIGITS),
    size: image.length,
    modules: modules.map(({ module: { name, length }, base, library }) => {
      return { name, origin: octal(base, ADDRESS_DIGITS), size: length, library };
    }),
    symbols: Object.fromEntries([...symbols].map(([name, address]) => [name, octal(address, ADDRESS_DIGITS)])),
    undefined: [...undefinedImports.keys()],
    errors: errors.map(({ message }) => ({ message })),
  });
}

function asJson({ start, image, symbols, errors, sourceOf, module }: Assembly): string {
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
    relocatable: module.isAbsolute ? undefined : true,
    words,
    symbols: Object.fromEntries(values),
    errors,
  });
}
