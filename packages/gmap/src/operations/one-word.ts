import type { LateWord, Operation, Pass } from '../pass.ts';

/** An operation that makes one word. The word keeps its place even if its field is in error. */
export function oneWord(field: Operation['field'], word: (pass: Pass, field: string) => LateWord): Operation {
  return {
    field,
    word,
    assemble: (pass, text) => pass.emit([pass.errors.attempt(pass.statement.place, () => word(pass, text)) ?? 0]),
  };
}
