// GELOAD, the loader. It runs first in the memory of a $ EXECUTE: it reads the object decks, links them, and adds the
// load map to the execution report.

import {
  type ActivityContext,
  type AssembledSource,
  describeAbort,
  type FileUse,
  type LoadPlan,
  type ObjectFile,
} from '@gecos/executive';
import { BLOCK_WORDS } from '@gecos/ge600';
import {
  assignFile,
  BLOCKS_PER_REQUEST,
  describeFile,
  FileError,
  type GeneratorSlave,
  openInput,
  type SlaveRoutine,
  SpoolInput,
} from '@gecos/gefrc';
import { SYSTEM_LIBRARY } from '@gecos/gmap';
import type { MassFile, Program } from '@gecos/ios';
import {
  type Library,
  type LinkError,
  link,
  nameInJob,
  type ObjectCard,
  type ObjectModule,
  readDecks,
} from '@gecos/loader';
import { readCards } from './object-files.ts';
import { objectProgramOf } from './object-program.ts';

/** The file code by which a $ EXECUTE may be given more decks, on any medium. */
export const DECKS = 'R*';

const MAX_REPORTED_ERRORS = 10;

/** Where a module comes from. */
interface Origin {
  source?: AssembledSource;
  /** Returns the place of one of the module's cards, and the words that name it after the abort code. */
  locate(card: number | undefined): Location;
}

interface Location {
  place: string;
  name?: string;
}

export class Geload {
  private readonly slave: GeneratorSlave;
  private readonly context: ActivityContext;
  private readonly program: Program;
  private readonly origins = new Map<ObjectModule, Origin>();
  private readonly problems: { code: string; text: string }[] = [];

  constructor(slave: GeneratorSlave, context: ActivityContext, program: Program) {
    this.slave = slave;
    this.context = context;
    this.program = program;
  }

  *run(): SlaveRoutine {
    const { slave, context, problems } = this;
    const { job, activity } = context;
    const plan = activity.load as LoadPlan;
    const modules: ObjectModule[] = [];
    const libraries: Library[] = [];
    try {
      // The activity's own R* comes first, since the spooled ones take its place in the PAT.
      const last = activity.files.some(({ code }) => code === DECKS) ? yield* this.readJobFile(DECKS) : [];
      for (const { code } of plan.libraries) libraries.push({ name: code, modules: yield* this.readJobFile(code) });
      for (const file of plan.files) modules.push(...(yield* this.readSystemFile(file)));
      modules.push(...last);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      context.attributeAbortTo(error.fileCode);
      return yield* slave.abort('EP', `the decks cannot be read from ${error.fileCode}: ${error.message}`);
    }
    if (problems.length === 0) this.link(modules, [...libraries, SYSTEM_LIBRARY], plan);
    const told = problems.slice(0, MAX_REPORTED_ERRORS).map(({ text }) => text);
    if (told.length > 0) job.fail('aborted', told.join('\n'), problems[0].code);
  }

  private link(modules: ObjectModule[], libraries: Library[], plan: LoadPlan): void {
    const { job, note } = this.context;
    const { uses, lowLoad, entry, hasMap, isToRun } = plan;
    const memoryWords = this.slave.memory.length;
    const linked = link(modules, { memoryWords, lowLoad, entry: entry?.name, uses, libraries });
    if (hasMap) for (const line of linked.map) note(line);
    else for (const name of linked.undefinedImports.keys()) note(`${name} IS UNDEFINED`);
    for (const error of linked.errors) this.reportLinkError(error, plan);
    if (linked.errors.length === 0 && isToRun)
      job.object = objectProgramOf(linked, (module) => this.origins.get(module)?.source, job);
  }

  private reportLinkError({ module, card, earlier, kind, message }: LinkError, { entry }: LoadPlan): void {
    const { job, activity } = this.context;
    const line = kind === 'entry' && entry ? entry.line : activity.line;
    const location = (module && this.origins.get(module)?.locate(card)) ?? { place: job.place(line) };
    const first = earlier && this.origins.get(earlier.module)?.locate(earlier.card).place;
    this.report(kind === 'memory' ? 'AL' : 'LD', location, first ? `${message} (the first is at ${first})` : message);
  }

  private report(code: string, { place, name }: Location, message: string): void {
    const detail = name ? `${name}: ${message}` : message;
    this.problems.push({ code, text: `${place}: ${describeAbort({ code, detail })}` });
  }

  private *readJobFile(code: string): SlaveRoutine<ObjectModule[]> {
    const { slave, context } = this;
    const { job, activity } = context;
    const { line, firstLine } = activity.files.find((it) => it.code === code) as FileUse;
    const cards = yield* slave.withBuffers(function* () {
      return yield* readCards(slave, code, yield* openInput(slave, context, code));
    });
    if (cards.length === 0) this.report('LD', { place: job.place(line) }, `file ${code} holds no object deck`);
    return this.modulesOf(cards, (index) =>
      firstLine ? job.place(firstLine + index) : `${job.place(line)}: card ${index + 1} of ${code}`,
    );
  }

  private *readSystemFile({ code, resource, line, source }: ObjectFile): SlaveRoutine<ObjectModule[]> {
    const { slave, context } = this;
    const file = resource.file as MassFile;
    file.position = 0;
    assignFile(this.program, code, file);
    const hasRoom = slave.memory.length > 3 * BLOCKS_PER_REQUEST * BLOCK_WORDS;
    const cards = yield* slave.withBuffers(function* () {
      const input = new SpoolInput(slave, code, hasRoom ? BLOCKS_PER_REQUEST : 1);
      input.open(yield* describeFile(slave, code));
      return yield* readCards(slave, code, input);
    });
    const modules = this.modulesOf(cards, (index) => context.job.place(source ? line : line + index));
    if (!source) return modules;
    const executeCard = context.job.place(context.activity.line);
    return modules.map((read) => {
      const module = withSourceLines(read, source.module, nameInJob(source.module, line));
      this.origins.set(module, {
        source,
        locate: (card) => ({ place: card === undefined ? executeCard : source.placeOf(card) }),
      });
      return module;
    });
  }

  /** `placeOf` returns the place of the card with this index in the file. */
  private modulesOf(cards: readonly ObjectCard[], placeOf: (index: number) => string): ObjectModule[] {
    const { decks, problem } = readDecks(cards);
    const locateIn = ({ first, module }: (typeof decks)[number], card = 0): Location => ({
      place: placeOf(first + card),
      name: `deck ${module.name}, card ${card}`,
    });
    for (const deck of decks) this.origins.set(deck.module, { locate: (card) => locateIn(deck, card) });
    if (problem) {
      const { deck, index, message } = problem;
      this.report('LD', deck ? locateIn(deck, index - deck.first) : { place: placeOf(index) }, message);
    }
    return decks.map(({ module }) => module);
  }
}

/** Gives a module from B* a name, and lines of its source in place of cards. */
function withSourceLines(read: ObjectModule, { exports, text }: ObjectModule, name: string): ObjectModule {
  return {
    ...read,
    name,
    exports: read.exports.map((it, index) => ({ ...it, card: exports[index]?.card })),
    text: read.text.map((it, index) => ({ ...it, card: text[index]?.card })),
  };
}
