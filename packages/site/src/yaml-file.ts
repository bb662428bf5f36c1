// Reads a YAML file against a schema. Every mistake comes back as one message with its line and column.

import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit, type YAMLError } from 'yaml';
import type * as z from 'zod';
import { FENCE_CAUSE, MARKDOWN_FENCE, pastedCause } from './pasted-text.ts';

const MAX_YAML_CHARACTERS = 1_000_000;

/** The library's check for repeated keys takes quadratic time, so `refuseRepeatedKeys` is used in its place. */
const PARSING = { prettyErrors: false, logLevel: 'error', stringKeys: true, uniqueKeys: false } as const;

/** These replace the library's messages where those would not help a user. */
const SYNTAX_CAUSES: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'the file holds more than one document',
  NON_STRING_KEY: 'a key must be a plain name',
  RESOURCE_EXHAUSTION: 'lists and maps are nested too deep',
};

/** Compiling a schema pays only if it is used many times. */
const ONCE = { jitless: true };

type Refuse = (offset: number, cause: string) => DescriptionError;

/** Where a mistake is. Lines and columns count from 1. `path` leads to a value, as in `subsystems[0].type`. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  path?: string;
}

/** A site file or a plan that cannot be used. */
export class DescriptionError extends Error {
  override readonly name = 'DescriptionError';
  readonly place: Place;

  constructor(message: string, place: Place) {
    super(message);
    this.place = place;
  }
}

function errorAt(file: string, line: number, column: number, cause: string): DescriptionError {
  return new DescriptionError(`${file}:${line}:${column}: ${cause}`, { file, line, column });
}

export function readYaml<Value>(text: string, fileName: string, schema: z.ZodType<Value>): Value {
  if (text.length > MAX_YAML_CHARACTERS) {
    throw new DescriptionError(`${fileName}: the file is longer than ${MAX_YAML_CHARACTERS} characters`, {
      file: fileName,
    });
  }
  const source = text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  refusePastedText(source, fileName);
  const lineCounter = new LineCounter();
  const refuse: Refuse = (offset, cause) => {
    const { line, col } = lineCounter.linePos(offset);
    return errorAt(fileName, Math.max(line, 1), Math.max(col, 1), cause);
  };

  const document = parseDocument(source, { ...PARSING, lineCounter });
  const [syntaxError] = document.errors;
  if (syntaxError) throw refuse(syntaxError.pos[0], SYNTAX_CAUSES[syntaxError.code] ?? syntaxError.message);
  refuseRepeatedKeys(document, refuse);

  let value: unknown;
  try {
    // The library throws here if aliases would multiply the document beyond its limit.
    value = document.toJS();
  } catch (error) {
    throw refuse(0, (error as Error).message);
  }
  const result = schema.safeParse(value ?? {}, ONCE);
  if (result.success) return result.data;
  const issue = firstIssue(result.error);
  throw refuse(offsetOf(document, issue), describe(issue));
}

function refuseRepeatedKeys(document: Document, refuse: Refuse): void {
  visit(document, {
    Map(_at, { items }) {
      const seen = new Set<unknown>();
      for (const key of items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.value)) throw refuse(key.range?.[0] ?? 0, `the key ${key.value} is given twice`);
        seen.add(key.value);
      }
    },
  });
}

/** A comment, up to what an editor may show as a line end, or else a character that is not ASCII. */
const COMMENT_OR_NOT_ASCII = /(?<=^|[ \t])#[^\u0085\u2028\u2029]*|\P{ASCII}/gu;

/** YAML takes these for parts of names, and then complains of something else, or of nothing. */
function refusePastedText(source: string, fileName: string): void {
  for (const [at, line] of source.split('\n').entries()) {
    const refuse: Refuse = (index, cause) => errorAt(fileName, at + 1, index + 1, cause);
    if (MARKDOWN_FENCE.test(line)) throw refuse(line.search(/\S/), FENCE_CAUSE);
    for (const { 0: found, index } of line.matchAll(COMMENT_OR_NOT_ASCII)) {
      const cause = found.startsWith('#') ? undefined : pastedCause(found);
      if (cause) throw refuse(index, cause);
    }
  }
}

/** As `readYaml`, for a value that a program made. `what` stands for the file's name. */
export function checkValue<Value>(value: unknown, what: string, schema: z.ZodType<Value>): Value {
  const result = schema.safeParse(value, ONCE);
  if (result.success) return result.data;
  const issue = firstIssue(result.error);
  throw new DescriptionError(`${what}: ${describe(issue)}`, { path: pathOf(issue) });
}

/** A misspelt key also shows as a missing one; the spelling is the news. */
function firstIssue(error: z.ZodError): z.core.$ZodIssue {
  return error.issues.find((issue) => issue.code === 'unrecognized_keys') ?? error.issues[0];
}

function pathText(keys: readonly PropertyKey[]): string {
  return keys.map((key, at) => (typeof key === 'number' ? `[${key}]` : `${at > 0 ? '.' : ''}${String(key)}`)).join('');
}

/** Returns the path of the value that is at fault, or of the first stray key. */
export function pathOf(issue: z.core.$ZodIssue, ...root: string[]): string {
  return pathText([...root, ...issue.path, ...(issue.code === 'unrecognized_keys' ? [issue.keys[0]] : [])]);
}

function describe(issue: z.core.$ZodIssue): string {
  const path = pathText(issue.path);
  // Only the first stray key has its place given, and a file of another kind may have thousands.
  const cause = (issue.code === 'unrecognized_keys' ? `unrecognized key: "${issue.keys[0]}"` : issue.message)
    .replace(/^Invalid input: expected (\w+), received undefined$/, 'missing; expected $1')
    .replace(/^Invalid (input|option): |^Invalid discriminator value\. /, '')
    .replace(/^[A-Z](?=[a-z])/, (capital) => capital.toLowerCase());
  return path ? `${path}: ${cause}` : cause;
}

/** Where the issue's value is written, or failing that, the nearest thing that holds it. */
function offsetOf(document: Document, issue: z.core.$ZodIssue): number {
  for (let depth = issue.path.length; depth >= 0; depth--) {
    const node = depth > 0 ? document.getIn(issue.path.slice(0, depth), true) : document.contents;
    if (!isNode(node)) continue;
    if (issue.code === 'unrecognized_keys' && isMap(node)) {
      const key = node.items.map((pair) => pair.key).find((it) => isScalar(it) && issue.keys.includes(`${it.value}`));
      if (isNode(key)) return key.range?.[0] ?? 0;
    }
    return node.range?.[0] ?? 0;
  }
  return 0;
}
