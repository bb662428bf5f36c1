// Errors in the source, and the rules that keep one mistake from being told many times.

import type { SourceLine } from './card.ts';
import { MAX_ERRORS_PER_LINE } from './limits.ts';

export interface AssemblyError {
  line: number;
  /** The cause and the way out, with no file name. */
  message: string;
}

/** Where a card came from: the user's line and, if a macro made it, the line of the definition. */
export interface Place {
  source: SourceLine;
  macro?: { name: string; line: number };
}

/**
 * Ends the work on one card. With no message, it follows from a mistake that has been told. It is not an `Error`: a DUP
 * can raise one a hundred thousand times, and their stack traces would take seconds.
 */
export class Mistake {
  readonly message: string;

  constructor(message = '') {
    this.message = message;
  }
}

/** A limit was passed that ends the assembly. */
export class Overrun extends Mistake {}

export class ErrorList {
  private readonly byLine = new Map<number, AssemblyError[]>();
  private readonly told = new Set<string>();
  private readonly closedLines = new Set<number>();

  add({ source: { line }, macro }: Place, cause: string): void {
    // A mistake in a macro's own text is told at its first call.
    const key = `${macro?.line ?? line} ${cause}`;
    const errors = this.byLine.get(line) ?? [];
    if (!cause || this.told.has(key) || this.closedLines.has(line) || errors.length >= MAX_ERRORS_PER_LINE) return;
    this.told.add(key);
    errors.push({ line, message: macro ? `in macro ${macro.name}, line ${macro.line}: ${cause}` : cause });
    this.byLine.set(line, errors);
  }

  /** Tells a mistake that explains all else that is wrong with its line. */
  addLast(place: Place, cause: string): void {
    this.byLine.get(place.source.line)?.splice(MAX_ERRORS_PER_LINE - 1);
    this.add(place, cause);
    this.closedLines.add(place.source.line);
  }

  /** Nothing if the work met a mistake. */
  attempt<T>(place: Place, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Mistake) || error instanceof Overrun) throw error;
      this.add(place, error.message);
      return undefined;
    }
  }

  all(): AssemblyError[] {
    return [...this.byLine.values()].flat().sort((a, b) => a.line - b.line);
  }
}

const MAX_QUOTED_CHARACTERS = 40;

export function quoted(text: string): string {
  return `'${text.length > MAX_QUOTED_CHARACTERS ? `${text.slice(0, MAX_QUOTED_CHARACTERS)}...` : text}'`;
}
