// What a program tells the loader besides its words: its exports, and its pairs of error linkage words.

import { MAIN_NAME } from '@gecos/loader';
import type { SourcePosition } from './errors.ts';
import { bareName } from './symbols.ts';
import type { Half, Value } from './value.ts';

export interface DeclaredExport {
  place: SourcePosition;
  kind: 'primary' | 'secondary';
  /** It comes from a SAVE, and no SYMDEF names it. */
  isImplied: boolean;
}

/** Two words: the caller's return address and indicators, and a name in BCD. */
export interface LinkagePair {
  name: () => string;
  address?: Half;
}

export class LinkageTable {
  /** By the symbols' keys, in the order of the source. */
  readonly exports = new Map<string, DeclaredExport>();
  /** The entries that SAVE has made. The first uses `shared`. */
  readonly entries: { address: Value; pair: LinkagePair }[] = [];
  /** The pair `.E.L..`. */
  readonly shared: LinkagePair = { name: () => this.name };
  isSharedUsed = false;

  /** The name of the first primary export. */
  get name(): string {
    const [key] = [...this.exports].find(([, { kind }]) => kind === 'primary') ?? [MAIN_NAME];
    return bareName(key);
  }

  /** Returns the pair of the routine that is being assembled. */
  current(): LinkagePair {
    this.isSharedUsed = true;
    return this.entries.at(-1)?.pair ?? this.shared;
  }

  /** Each entry after the first gets a pair of its own, so that the routines of one source can call one another. */
  addEntry(name: string, address: Value): LinkagePair {
    const pair = this.entries.length === 0 ? this.current() : { name: () => name };
    this.entries.push({ address, pair });
    return pair;
  }
}
