// Finds the end of a variable field, and splits it into subfields. Blanks and commas inside text, quotes or parentheses
// are not separators.

import { quoteSource, SourceError } from './errors.ts';

const TEXT_LITERAL = /=(\d{1,2})[HA]/y;
const VFD_TEXT = /(?<=^|,|, |=V)H\d+\/[^, ]*/y;
const INSTRUCTION_LITERAL = /=M[A-Z0-9.]+ (?=\S)/y;
const QUOTED = /'[^']*'/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Returns the index after the character at `at`, or after the whole literal or quoted text that starts there. */
function pastText(text: string, at: number): number {
  const first = text[at];
  if (first !== '=' && first !== 'H' && first !== "'") return at + 1;
  const literal = matchAt(TEXT_LITERAL, text, at);
  if (literal) return at + literal[0].length + Number(literal[1]);
  const other = matchAt(first === '=' ? INSTRUCTION_LITERAL : first === 'H' ? VFD_TEXT : QUOTED, text, at);
  return at + (other?.[0].length ?? 1);
}

/** Like `pastText`, but also skips a whole group in parentheses. */
export function pastItem(text: string, at: number): number {
  if (text[at] !== '(') return pastText(text, at);
  let depth = 0;
  for (let next = at; next < text.length; next = pastText(text, next)) {
    if (text[next] === '(') depth++;
    else if (text[next] === ')' && --depth === 0) return next + 1;
  }
  throw new SourceError(`a '(' in ${quoteSource(text)} is not closed; add the ')'`);
}

/**
 * Returns the field, which ends at a blank. One blank after a comma is skipped, since the manual prints fields that
 * way.
 */
export function fieldOf(rest: string): { field: string; length: number } {
  let field = '';
  let at = 0;
  while (at < rest.length) {
    if (rest[at] === ' ') {
      if (rest[at - 1] !== ',' || !/[^ ;]/.test(rest[at + 1] ?? ' ')) break;
      at++;
    }
    const next = pastItem(rest, at);
    field += rest.slice(at, next).padEnd(next - at);
    at = next;
  }
  return { field, length: at };
}

/** Splits a field at each comma outside text, quotes and parentheses. An empty field has no parts. */
export function partsOf(field: string): string[] {
  if (!field) return [];
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < field.length; at = pastItem(field, at)) {
    if (field[at] !== ',') continue;
    parts.push(field.slice(start, at));
    start = at + 1;
  }
  return [...parts, field.slice(start)];
}

/** Like `partsOf`, but a `=V` literal keeps its own commas, and a `=M` literal takes the rest of the field. */
export function subfieldsOf(field: string, most = Number.POSITIVE_INFINITY): string[] {
  const subfields: string[] = [];
  for (const part of partsOf(field)) {
    const last = subfields.at(-1) ?? '';
    const goesOn = last.startsWith('=M') || (last.startsWith('=V') && /^[OH]?\d+\//.test(part));
    if (goesOn) subfields[subfields.length - 1] += `,${part}`;
    else subfields.push(part);
  }
  if (subfields.slice(most).some(Boolean)) {
    throw new SourceError(`${quoteSource(field)} has too many subfields; this operation takes ${most}`);
  }
  return subfields;
}

/** Removes the parentheses around a whole argument. */
export function ungrouped(text: string): string {
  return text.startsWith('(') && pastItem(text, 0) === text.length ? text.slice(1, -1) : text;
}
