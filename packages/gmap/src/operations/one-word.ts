import type { AssemblerOperation, DeferredWord, Pass } from '../pass.ts';

/** Returns an operation that produces one word. The word takes up its address even if its field has an error. */
export function oneWord(
  field: AssemblerOperation['field'],
  word: (pass: Pass, field: string) => DeferredWord,
): AssemblerOperation {
  return {
    field,
    word,
    assemble: (pass, text) => pass.emit([pass.errors.attempt(pass.statement.place, () => word(pass, text)) ?? 0]),
  };
}
