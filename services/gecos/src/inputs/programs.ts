// Finds the programs in the files of `gecos asm`: the sources and object decks that are loaded together.

import type { LoadPlan } from '@gecos/executive';
import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import type { SourceLine } from '@gecos/gmap';
import { UsageError } from '@gecos/installation';
import {
  asksForCopy,
  type ControlCard,
  continueCard,
  DeckError,
  END_OF_DECK,
  EXECUTE,
  fieldsOf,
  LoaderCards,
  readControlCard,
} from '@gecos/programs';

export interface InputFile {
  name: string;
  text: string;
}

/** One source, or object decks in a row. */
export interface Part {
  kind: 'source' | 'decks';
  file: string;
  lines: SourceLine[];
  /** For a source in a job, the line of its `$ GMAP` card. */
  gmapLine?: number;
  isPunched?: boolean;
}

export interface ProgramInput {
  parts: Part[];
  /** What the loader is asked. It is absent if no `$ EXECUTE` follows the parts. */
  load?: Pick<LoadPlan, 'entry' | 'uses' | 'lowLoad'> & { memoryWords?: number };
  /** Where an error of the whole program is reported. */
  place: string;
  /** The job also loads from files, which only a run can read. */
  hasFiles?: boolean;
}

/** Each `$ EXECUTE` of a job makes a program. All the files that are no job make one more. */
export function programsIn(files: readonly InputFile[]): ProgramInput[] {
  const programs: ProgramInput[] = [];
  const loose: ProgramInput = { parts: [], load: { uses: [] }, place: files[0].name };
  for (const { name, text } of files) {
    const lines = text
      .replace(/\n$/, '')
      .split('\n')
      .map((it, index) => ({ text: it, line: index + 1 }));
    const cards = lines.flatMap((line) => controlCardOf(line) ?? []);
    if (cards.length === 0) loose.parts.push({ kind: 'source', file: name, lines });
    else if (cards.every((it) => it.name === 'OBJECT' || it.name === 'DKEND'))
      loose.parts.push({ kind: 'decks', file: name, lines });
    else programs.push(...programsOfDeck(name, lines));
  }
  return loose.parts.length > 0 ? [...programs, loose] : programs;
}

interface CardGroup {
  /** A control card, with its `$ ETC` continuations. */
  card: ControlCard;
  /** Its own line, and the data cards after it. */
  lines: SourceLine[];
}

/** Under the COPY option, control cards count as data. `***EOF` counts as a `$ ENDJOB`. */
function cardGroupsOf(lines: readonly SourceLine[]): CardGroup[] {
  const groups: CardGroup[] = [];
  for (const line of lines) {
    const isEnd = line.text.toUpperCase().startsWith(END_OF_DECK);
    const card = controlCardOf(isEnd ? { ...line, text: '$ ENDJOB' } : line);
    const last = groups.at(-1);
    if (last && card?.name === 'ETC') last.card = continueCard(last.card, card);
    else if (card && (isEnd || card.name === 'ENDCOPY' || !last || !asksForCopy(last.card)))
      groups.push({ card, lines: [line] });
    else if (line.text.trimEnd() !== '~') last?.lines.push(line);
  }
  return groups;
}

function programsOfDeck(file: string, deck: readonly SourceLine[]): ProgramInput[] {
  const programs: ProgramInput[] = [];
  let loader = new LoaderCards();
  let jobWords = EXECUTE.limits.words;
  /** The name of the job's last activity card, and the job's last program. */
  let activity: string | undefined;
  let current: ProgramInput | undefined;
  const unexecuted = (): ProgramInput => {
    if (!current || current.load) programs.push({ parts: [], place: file });
    return programs[programs.length - 1];
  };

  for (const { card, lines } of cardGroupsOf(deck)) {
    const { name, line } = card;
    const fields = fieldsOf(card);
    if (name === 'GMAP' || name === 'OBJECT' || name === 'DKEND' || name === 'EXECUTE') current = unexecuted();
    const parts = current?.parts ?? [];
    const load = activity === 'EXECUTE' ? current?.load : undefined;
    if (name === 'GMAP') {
      parts.push({ kind: 'source', file, lines: lines.slice(1), gmapLine: line, isPunched: fields.includes('DECK') });
    } else if (name === 'OBJECT' || name === 'DKEND') {
      const last = parts.at(-1);
      if (name === 'DKEND' && last?.kind === 'decks') last.lines.push(...lines);
      else parts.push({ kind: 'decks', file, lines });
    } else if (name === 'EXECUTE' && current) {
      const { libraries, ...plan } = loader.take();
      const place = `${file}:${line}`;
      Object.assign(current, { place, load: { ...plan, memoryWords: jobWords } });
      current.hasFiles ||= libraries.length > 0;
    } else if (name === 'LIMITS') {
      const words = wordsIn(fields[1]);
      if (words && load) load.memoryWords = words;
      else if (words && !activity) jobWords = words;
    } else if (name === 'SNUMB' || name === 'ENDJOB') {
      [current, activity, loader, jobWords] = [undefined, undefined, new LoaderCards(), EXECUTE.limits.words];
    } else if (!applyLoaderCard(loader, card, file) && current) {
      if (fields[0] === (load ? 'R*' : 'G*')) current.hasFiles = true;
      const source = activity === 'GMAP' && fields[0] === 'C*' && parts.at(-1);
      if (source) source.isPunched = true;
    }
    if (name === 'GMAP' || name === 'EXECUTE' || name === 'CONVER' || name === 'PROGRAM') activity = name;
  }
  const found = programs.filter(({ parts }) => parts.length > 0);
  if (found.length === 0) throw new UsageError(`${file}: the deck has no $ GMAP card, so there is nothing to assemble`);
  return found;
}

function applyLoaderCard(loader: LoaderCards, card: ControlCard, file: string): boolean {
  try {
    return loader.apply(card);
  } catch (error) {
    if (!(error instanceof DeckError)) throw error;
    throw new UsageError(`${file}:${error.line}: ${error.message}`);
  }
}

/** Returns the memory that a field of `$ LIMITS` gives, in whole K, or NaN. */
function wordsIn(field = ''): number {
  const [, count, k] = /^(\d+)(K?)$/.exec(field) ?? [];
  return Math.ceil(Number(count) / (k ? 1 : CORE_BLOCK_WORDS)) * CORE_BLOCK_WORDS;
}

function controlCardOf({ text, line }: SourceLine): ControlCard | undefined {
  return readControlCard(text.toUpperCase().replaceAll('\t', ' '), line);
}
