// The symbol table. A symbol's key is its name, with its heading before it if it has one: `A$LOOP`.

import { MME_NAMES } from '@gecos/ge600';
import { constant, type Value } from './expression.ts';
import { MAX_SYMBOL_CHARACTERS } from './limits.ts';
import { type ErrorList, Mistake, type Place, quoted } from './mistakes.ts';

export interface Definition {
  /** Nothing if its own card was in error. */
  value: bigint | undefined;
  line: number;
  isSet: boolean;
}

const PREDEFINED = new Map(MME_NAMES.map((name, number) => [name, BigInt(number)]));

export function checkName(name: string): void {
  if (!/^[A-Z0-9.]+$/.test(name) || /^\d+$/.test(name)) {
    throw new Mistake(`${quoted(name)} is not a symbol; use letters, digits and periods, and not digits alone`);
  }
  if (name.length > MAX_SYMBOL_CHARACTERS) {
    throw new Mistake(`${quoted(name)} is too long for a symbol; use ${MAX_SYMBOL_CHARACTERS} characters at most`);
  }
}

export class Symbols {
  readonly definitions = new Map<string, Definition>();
  readonly uses = new Map<string, Place[]>();
  /** Named by SYMREF. */
  readonly external = new Set<string>();
  /** Symbols are defined under all of these, and looked up under the first. */
  headings = [''];
  /** Some of the source was not assembled, so an undefined symbol may be no mistake. */
  isCutShort = false;
  /** Until the first pass ends, a symbol with no value may yet get one. */
  private isComplete = false;
  private readonly wantedEarly = new Set<string>();
  /** Their predefined values have decided a location or another symbol. */
  private readonly takenAsPredefined = new Set<string>();
  /** Each is a use if its name turns out to be a symbol. */
  private readonly mentions: { key: string; place: Place }[] = [];

  keyOf(name: string, heading = this.headings[0]): string {
    const [, given, bare] = /^(.?)\$(.+)$/.exec(name) ?? [name, heading, name];
    return given === '' || given === '0' || bare.length >= MAX_SYMBOL_CHARACTERS ? bare : `${given}$${bare}`;
  }

  /** A bad name is defined too, so that its uses raise no more errors. */
  define(name: string, definition: Definition): void {
    for (const heading of this.headings) {
      const key = this.keyOf(name, heading);
      const earlier = this.definitions.get(key);
      if (earlier && !(earlier.isSet && definition.isSet)) {
        throw new Mistake(`${name} is already defined on line ${earlier.line}; rename one of the two`);
      }
      this.definitions.set(key, definition);
      if (this.takenAsPredefined.delete(key)) {
        throw new Mistake(`the predefined value of ${name} has been used above; define it earlier, or rename it`);
      }
    }
    checkName(name);
  }

  /** A symbol that SET will change keeps, for this use, the value that it has now. */
  use(key: string, place: Place): Value {
    const places = this.uses.get(key) ?? [];
    if (places.at(-1)?.source !== place.source) places.push(place);
    this.uses.set(key, places);
    const known = this.definitions.get(key);
    return known?.value === undefined ? () => this.valueOf(key, known) : constant(known.value);
  }

  /** As `use`, but a name that the program never defines has no value, and is no mistake. */
  ifDefined(key: string, place: Place): () => bigint | undefined {
    this.mentions.push({ key, place });
    const known = this.definitions.get(key);
    return () => (known ?? this.definitions.get(key))?.value;
  }

  private valueOf(key: string, known = this.definitions.get(key)): bigint {
    const value = known ? known.value : predefined(key);
    if (!known && value !== undefined) this.takenAsPredefined.add(key);
    if (value !== undefined) return value;
    if (known || this.isComplete || this.wantedEarly.has(key)) throw new Mistake();
    this.wantedEarly.add(key);
    throw new Mistake(
      this.missing(key) ?? `${key} is not defined yet, and its value is needed here; define it earlier`,
    );
  }

  private missing(key: string): string | undefined {
    if (!this.external.has(key)) return undefined;
    return `${key} is a SYMREF, but there is no linking loader; put its source in this program`;
  }

  /** Ends the first pass. Each undefined symbol is told on every line that uses it. */
  complete(errors: ErrorList): void {
    this.isComplete = true;
    for (const { key, place } of this.mentions) if (this.definitions.has(key)) this.use(key, place);
    if (this.isCutShort) return;
    for (const [key, places] of this.uses) {
      if (this.definitions.has(key) || predefined(key) !== undefined || this.wantedEarly.has(key)) continue;
      const cause = this.missing(key) ?? `${key} is not defined; give it a label or an EQU, or correct its spelling`;
      for (const place of places) errors.add(place, cause);
    }
  }
}

function predefined(key: string): bigint | undefined {
  return PREDEFINED.get(key.slice(key.indexOf('$') + 1));
}
