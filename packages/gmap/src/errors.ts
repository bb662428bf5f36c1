// Errors in the source, and the rules that keep one error from being reported many times.

import type { SourceLine } from './card.ts';
import { MAX_ERRORS_PER_LINE } from './limits.ts';

export interface AssemblyError {
  line: number;
  /** The cause and how to fix it, without a file name. */
  message: string;
}

/** Where a card came from: the source line and, if a macro generated it, the line in the macro's definition. */
export interface SourcePosition {
  source: SourceLine;
  macro?: { name: string; line: number };
}

/**
 * Thrown to abandon one card. An empty message means that the cause has already been reported. It does not extend
 * `Error`, because a DUP can throw a hundred thousand of them, and their stack traces would take seconds.
 */
export class SourceError {
  readonly message: string;

  constructor(message = '') {
    this.message = message;
  }
}

/** Thrown when a limit is exceeded. It ends the assembly. */
export class LimitExceeded extends SourceError {}

export class ErrorList {
  private readonly byLine = new Map<number, AssemblyError[]>();
  private readonly reported = new Set<string>();
  private readonly closedLines = new Set<number>();

  add({ source: { line }, macro }: SourcePosition, cause: string): void {
    // An error in a macro's definition is reported only at the macro's first call.
    const key = `${macro?.line ?? line} ${cause}`;
    const errors = this.byLine.get(line) ?? [];
    if (!cause || this.reported.has(key) || this.closedLines.has(line) || errors.length >= MAX_ERRORS_PER_LINE) return;
    this.reported.add(key);
    errors.push({ line, message: macro ? `in macro ${macro.name}, line ${macro.line}: ${cause}` : cause });
    this.byLine.set(line, errors);
  }

  /** Reports an error that explains any others on its line, and suppresses later errors for that line. */
  addLast(place: SourcePosition, cause: string): void {
    this.byLine.get(place.source.line)?.splice(MAX_ERRORS_PER_LINE - 1);
    this.add(place, cause);
    this.closedLines.add(place.source.line);
  }

  /** Runs `work` and returns its result. If it throws a SourceError, this records the error and returns undefined. */
  attempt<T>(place: SourcePosition, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SourceError) || error instanceof LimitExceeded) throw error;
      this.add(place, error.message);
      return undefined;
    }
  }

  all(): AssemblyError[] {
    return [...this.byLine.values()].flat().sort((a, b) => a.line - b.line);
  }
}

const MAX_QUOTED_CHARACTERS = 40;

export function quoteSource(text: string): string {
  return `'${text.length > MAX_QUOTED_CHARACTERS ? `${text.slice(0, MAX_QUOTED_CHARACTERS)}...` : text}'`;
}
