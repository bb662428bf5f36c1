// GMAP, absolute and in two passes. The first gives every word its address; the second makes the words.

import { MAX_CORE_WORDS, octal, type Word, Words } from '@gecos/ge600';
import { punch, type SourceLine } from './card.ts';
import type { Origins } from './counters.ts';
import { within } from './expression.ts';
import { placeLastLiterals, readSource } from './first-pass.ts';
import { DEFAULT_ORIGIN, MAX_LAYOUT_ROUNDS, MAX_SOURCE_LINES } from './limits.ts';
import { listingOf, type Made } from './listing.ts';
import type { AssemblyError } from './mistakes.ts';
import { PREDEFINED_OPERATIONS } from './operations/index.ts';
import { Pass, type Statement } from './pass.ts';

export interface Assembly {
  /** In the order of the source. One in a macro gives the line of the call, and names the macro's line. */
  errors: AssemblyError[];
  /** At most 132 columns of the GE-600 character set. A line that is just `\f` is a page eject. */
  listing: string[];
  /** Core from address 0 to the end of the program, with the space that it reserves. */
  image: Words;
  /** END's operand, or else the first word assembled. */
  start: number;
  /** The program's own symbols. One under a HEAD is written `A$NAME`. */
  symbols: ReadonlyMap<string, bigint>;
  /** The user's line that made a word: for a macro, the call. */
  sourceOf(address: number): SourceLine | undefined;
}

/** Whatever the source holds, this returns, and soon. */
export function assemble(source: readonly SourceLine[]): Assembly {
  const pass = firstPass(source);
  const image = new Words(Math.min(pass.counters.end, MAX_CORE_WORDS));
  const { made, makers } = secondPass(pass, image);
  const start = startOf(pass, image) ?? makers.keys().next().value ?? DEFAULT_ORIGIN;
  const errors = pass.errors.all();
  const symbols = new Map<string, bigint>();
  for (const [name, { value }] of pass.symbols.definitions) if (value !== undefined) symbols.set(name, value);
  return { errors, listing: listingOf(pass, made, errors), image, start, symbols, sourceOf: (at) => makers.get(at) };
}

function firstPass(whole: readonly SourceLine[]): Pass {
  const source = whole.slice(0, MAX_SOURCE_LINES);
  const punched = source.map(({ text, line }) => ({ ...punch(text), line }));
  let origins: Origins = new Map();
  for (let round = 1; ; round++) {
    const pass = new Pass(source, punched, PREDEFINED_OPERATIONS, origins);
    for (const [index, { flaw }] of punched.entries()) if (flaw) pass.errors.addLast({ source: source[index] }, flaw);
    if (whole.length > source.length) {
      const cause = `the source has more than ${MAX_SOURCE_LINES} lines; shorten it`;
      pass.errors.add({ source: whole[source.length] }, cause);
      pass.symbols.isCutShort = true;
    }
    const isRead = readSource(pass);
    if (!isRead) pass.symbols.isCutShort = true;
    pass.symbols.complete(pass.errors);

    const next = isRead ? pass.counters.nextOrigins(begunOrigins(pass)) : undefined;
    if (next && round < MAX_LAYOUT_ROUNDS) {
      origins = next;
      continue;
    }
    if (next) {
      const cause = 'the origins of the location counters do not settle; make no BEGIN or size depend on what it moves';
      pass.errors.add([...pass.begins.values()][0]?.place ?? pass.stream.place, cause);
    }
    for (const { place, check } of pass.lateChecks) pass.errors.attempt(place, check);
    if (isRead) placeLastLiterals(pass);
    return pass;
  }
}

function begunOrigins({ begins, errors }: Pass): Origins {
  const origins = new Map<string, number>();
  for (const [name, { place, origin }] of begins) {
    errors.attempt(place, () =>
      origins.set(name, within(origin(), 0, MAX_CORE_WORDS - 1, 'the origin in 256K of core')),
    );
  }
  return origins;
}

function secondPass({ statements, errors }: Pass, image: Words): { made: Made; makers: Map<number, SourceLine> } {
  const made = new Map<Statement, Word[]>();
  const makers = new Map<number, SourceLine>();
  let isOverlapping = false;
  for (const statement of statements) {
    const { place } = statement;
    const values = statement.words.map(({ address, make }) => {
      const earlier = makers.get(address);
      // A run of words that lies over others is one mistake.
      if (earlier && !isOverlapping) {
        errors.add(
          place,
          `address ${octal(address, 6)} already holds a word from line ${earlier.line}; check ORG and BEGIN`,
        );
      }
      isOverlapping = earlier !== undefined;
      const word = errors.attempt(place, make) ?? 0;
      image.set(address, word);
      makers.set(address, place.source);
      return word;
    });
    made.set(statement, values);
  }
  return { made, makers };
}

function startOf({ end, errors }: Pass, image: Words): number | undefined {
  if (!end?.start) return undefined;
  const { place, start } = end;
  // A program that is in error may be shorter than its author meant.
  const size = errors.all().length > 0 ? MAX_CORE_WORDS : Math.max(image.length, DEFAULT_ORIGIN + 1);
  return errors.attempt(place, () => within(start(), 0, size - 1, 'the start address, to be within the program,'));
}
