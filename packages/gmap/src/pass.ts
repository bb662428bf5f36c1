// What the first pass knows as it goes. It gives every word an address, and leaves a function that makes the word.

import { instructionWord, MAX_CORE_WORDS, OPERATIONS, type Word } from '@gecos/ge600';
import type { Card, SourceLine } from './card.ts';
import { CardStream, type Taken } from './card-stream.ts';
import { Counters, type Origins } from './counters.ts';
import { algebraic, type Scope, type Value, within } from './expression.ts';
import { ErrorList, Mistake, Overrun, type Place } from './mistakes.ts';
import { Symbols } from './symbols.ts';

export type LateWord = () => Word;

export interface Operation {
  /** With `none`, an operand is an error. `text` is the rest of the card as it stands. */
  field: 'none' | 'optional' | 'required' | 'text';
  /** Its label names something other than the place of its first word, or needs the place aligned first. */
  ownsLabel?: boolean;
  /** It only steers the listing. */
  isListingControl?: boolean;
  /** Present if it is one word, and so can stand in a literal. */
  word?(pass: Pass, field: string): LateWord;
  assemble(pass: Pass, field: string): void;
}

/** A card as the listing shows it, with its words. */
export interface Statement {
  place: Place;
  /** Nothing if only its words are listed. */
  text: string | undefined;
  isMade: boolean;
  words: { address: number; make: LateWord }[];
  /** A symbol's value or a location, for a card that has no words. */
  shown?: bigint;
  listed: 'all' | 'first word' | 'nothing';
  /** It starts a page, which has these headings. */
  page?: string[];
}

export interface Literal {
  text: string;
  place: Place;
  words: LateWord[];
  isPair: boolean;
  address?: number;
}

const OPCODES = new Map(OPERATIONS.map(({ mnemonic, opcode }) => [mnemonic, opcode]));

export class Pass implements Scope {
  readonly errors = new ErrorList();
  readonly symbols = new Symbols();
  readonly statements: Statement[] = [];
  readonly operations: Map<string, Operation>;
  readonly counters: Counters;
  readonly stream: CardStream;
  /** The literals that wait for the next pool. */
  readonly literals = new Map<string, Literal>();
  readonly begins = new Map<string, { place: Place; origin: Value }>();
  /** The addresses of the typewriter's read commands. */
  readonly typewriterReads = new Set<number>();
  /** The tags of the program's instructions, as they are written. */
  readonly tags = new Set<string>();
  /** CRSM has no setting at first. */
  readonly switches: Record<string, boolean | undefined> = {
    LIST: true,
    DETAIL: true,
    PMC: true,
    PCC: true,
    REF: true,
  };
  readonly savedSwitches: Record<string, (boolean | undefined)[]> = {};
  /** From TTL and TTLS. */
  titles = ['', ''];
  createdSymbols = 0;
  /** Where the field started on the last card that had to have one. A source with wide columns shows them so. */
  fieldColumn = 0;
  /** Checks that have to wait until every symbol is defined. */
  readonly lateChecks: { place: Place; check(): void }[] = [];
  /** The END card, once it has been read. */
  end: { place: Place; start: Value | undefined } | undefined;

  /** The card in hand. */
  card!: Card;
  /** The same, before a macro's arguments were put in. */
  written!: Card;
  statement!: Statement;
  /** The card's label, until it is defined. */
  label = '';
  /** What the card's expressions have depended on so far. */
  references: string[] = [];
  private words = 0;
  private isPastCore = false;

  constructor(
    source: readonly SourceLine[],
    punched: readonly SourceLine[],
    operations: ReadonlyMap<string, Operation>,
    origins: Origins,
  ) {
    this.operations = new Map(operations);
    this.counters = new Counters(origins);
    this.stream = new CardStream(source, punched, (name) => this.operations.has(name));
  }

  get location(): number {
    return this.counters.current.location;
  }

  here(): bigint {
    this.references.push(`*${this.location}`);
    return BigInt(this.location);
  }

  symbol(name: string): Value {
    return this.symbols.use(this.refer(name), this.statement.place);
  }

  /** For a name that need not be a symbol, such as X1. */
  symbolIfDefined(name: string): () => bigint | undefined {
    return this.symbols.ifDefined(this.refer(name), this.statement.place);
  }

  /** The card is in error if all these names turn out to be the program's symbols. */
  refuseIfSymbols(names: readonly string[], cause: string): void {
    const keys = names.map((name) => this.symbols.keyOf(name));
    const check = (): void => {
      if (keys.every((key) => this.symbols.definitions.has(key))) throw new Mistake(cause);
    };
    this.lateChecks.push({ place: this.statement.place, check });
  }

  /** Notes that the card depends on a symbol, and gives its key. */
  private refer(name: string): string {
    const key = this.symbols.keyOf(name);
    const known = this.symbols.definitions.get(key);
    this.references.push(known?.isSet ? `${key}=${known.value}` : key);
    return key;
  }

  /** A value that the first pass itself needs. */
  number(text: string, least: number, most: number, what: string): number {
    return within(algebraic(text, this)(), least, most, what);
  }

  /** Adds a card to the listing. */
  list({ card, place, isMade }: Pick<Taken, 'place' | 'isMade'> & { card: { text: string } }): Statement {
    const { LIST, DETAIL, PMC } = this.switches;
    const statement: Statement = {
      place,
      text: place.macro && !PMC ? undefined : card.text,
      isMade,
      words: [],
      listed: LIST && DETAIL ? 'all' : LIST && !isMade ? 'first word' : 'nothing',
    };
    this.statements.push(statement);
    return statement;
  }

  /** Gives the card's label a value, or none if the value is in error. */
  define(value: bigint | undefined, isSet = false): void {
    const { label, statement } = this;
    if (!label) return;
    this.label = '';
    statement.shown = value;
    const definition = { value, line: statement.place.source.line, isSet };
    this.errors.attempt(statement.place, () => this.symbols.define(label, definition));
  }

  defineHere(): void {
    this.define(this.location > MAX_CORE_WORDS ? undefined : BigInt(this.location));
  }

  /** Takes the card's label as the name of an operation. */
  takeLabel(): string {
    const { label } = this;
    if (!label) throw new Mistake(`${this.card.operation} needs a name; put it in column 1`);
    this.label = '';
    return label;
  }

  reserve(words: number): void {
    this.counters.advance(words);
    if (this.location <= MAX_CORE_WORDS || this.isPastCore) return;
    this.isPastCore = true;
    this.errors.add(
      this.statement.place,
      'the program goes past the 256K words of core; reserve less, or lower its ORG',
    );
  }

  emit(words: readonly (Word | LateWord)[]): void {
    for (const word of words) {
      const make = typeof word === 'number' ? () => word : word;
      if (this.location < MAX_CORE_WORDS) this.statement.words.push({ address: this.location, make });
      this.reserve(1);
    }
    this.words += words.length;
    if (this.words <= MAX_CORE_WORDS) return;
    throw new Overrun(this.isPastCore ? '' : 'the program makes more words than the 256K of core; repeat less');
  }

  /** A plain instruction, as a pseudo-operation makes it. */
  instruction(mnemonic: string, address: number, tag = 0): Word {
    const inhibit = this.switches.INHIB ? 1 : 0;
    return instructionWord.pack({ address, opcode: OPCODES.get(mnemonic), inhibit, tag });
  }

  /** Moves on to an even (E) or an odd (O) address or to a multiple of eight, in a way that a program can run through. */
  align(kind: string): void {
    const { current } = this.counters;
    const multiple = kind === '8' ? 8 : 2;
    current.alignment = Math.max(current.alignment, multiple);
    const gap = (multiple - ((this.location + (kind === 'O' ? 1 : 0)) % multiple)) % multiple;
    if (gap === 0) return;
    const { place } = this.statement;
    const filler = kind === '8' ? this.instruction('TRA', this.location + gap) : this.instruction('NOP', 0);
    // The filler is listed on a line of its own, before the card.
    const own = this.statement;
    this.statement = { place, text: undefined, isMade: true, words: [], listed: own.listed };
    this.statements.splice(this.statements.lastIndexOf(own), 0, this.statement);
    this.emit([filler]);
    this.reserve(gap - 1);
    this.statement = own;
  }

  /** Pairs go first, so that one filler aligns them all. */
  placeLiterals(): void {
    const waiting = [...this.literals.values()].sort((a, b) => Number(b.isPair) - Number(a.isPair));
    this.literals.clear();
    for (const literal of waiting) {
      this.statement = this.list({
        card: { text: literal.text },
        place: { source: literal.place.source },
        isMade: true,
      });
      if (literal.isPair) this.align('E');
      if (this.location < MAX_CORE_WORDS) literal.address = this.location;
      this.emit(literal.words);
    }
  }
}
