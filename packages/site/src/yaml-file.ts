// Reads a YAML file against a schema. Every mistake comes back as one message with its line and column.

import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  Lexer,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import type * as z from 'zod';
import { FENCE_CAUSE, MARKDOWN_FENCE, pastedCause } from './pasted-text.ts';

const MAX_YAML_CHARACTERS = 1_000_000;
/** Parsing takes time by the token. A thousand faults with six keys each have 51,000. */
const MAX_TOKENS = 100_000;
/** The library searches the whole file for the anchor of each. */
const MAX_ALIASES = 1000;
/** A schema looks at every one, however many are wrong. A site with every channel full has about 12,000. */
const MAX_VALUES = 20_000;
const TOO_MANY_VALUES = `it has more than ${MAX_VALUES} values`;
/** A site needs 7. */
const MAX_DEPTH = 32;
const TOO_DEEP = `lists and maps are nested more than ${MAX_DEPTH} deep`;

/**
 * The library's own check for repeated keys takes quadratic time, and a key that is itself a map exponential time, so
 * the one is done here and the other refused.
 */
const PARSING = { prettyErrors: false, logLevel: 'error', uniqueKeys: false, stringKeys: true } as const;

/** Where the library's own words would not help. */
const SYNTAX_CAUSES: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'the file holds more than one document',
  NON_STRING_KEY: 'a key must be a plain name',
  RESOURCE_EXHAUSTION: TOO_DEEP,
};

/** Compiling a schema pays only if it is used many times. */
const ONCE = { jitless: true };

type Refuse = (offset: number, cause: string) => DescriptionError;

/** A site file or a plan that cannot be used. */
export class DescriptionError extends Error {
  override readonly name = 'DescriptionError';
}

export function readYaml<Value>(text: string, fileName: string, schema: z.ZodType<Value>): Value {
  if (text.length > MAX_YAML_CHARACTERS) {
    throw new DescriptionError(`${fileName}: the file is longer than ${MAX_YAML_CHARACTERS} characters`);
  }
  const source = text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  refusePastedText(source, fileName);
  const json = plainJson(text);
  const quick = json && !hasTooManyValues(json) ? schema.safeParse(json, ONCE) : undefined;
  if (quick?.success) return quick.data;

  if (hasTooManyTokens(source)) {
    throw new DescriptionError(`${fileName}: the file has more than ${MAX_TOKENS} names, values, marks and gaps`);
  }
  const lineCounter = new LineCounter();
  const refuse: Refuse = (offset, cause) => {
    const { line, col } = lineCounter.linePos(offset);
    return new DescriptionError(`${fileName}:${Math.max(line, 1)}:${Math.max(col, 1)}: ${cause}`);
  };

  const document = withoutStacks(() => parseDocument(source, { ...PARSING, lineCounter }));
  const [syntaxError] = document.errors;
  if (syntaxError) throw refuse(syntaxError.pos[0], SYNTAX_CAUSES[syntaxError.code] ?? syntaxError.message);
  checkCollections(document, refuse);

  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw refuse(0, (error as Error).message);
  }
  if (hasTooManyValues(value)) throw refuse(0, TOO_MANY_VALUES);
  const result = schema.safeParse(value ?? {}, ONCE);
  if (result.success) return result.data;
  const issue = firstIssue(result.error);
  throw refuse(offsetOf(document, issue), describe(issue));
}

/**
 * The value of a text that is just as `JSON.stringify` writes it, and so has no key twice. The launcher writes such
 * files for its children, which then need not start a YAML parser each.
 */
function plainJson(text: string): unknown {
  try {
    const value = JSON.parse(text);
    return JSON.stringify(value) === text ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A comment, up to what an editor may show as a line end, or else a character that is not ASCII. */
const COMMENT_OR_NOT_ASCII = /(?<=^|[ \t])#[^\u0085\u2028\u2029]*|\P{ASCII}/gu;

/** YAML takes these for parts of names, and then complains of something else, or of nothing. */
function refusePastedText(source: string, fileName: string): void {
  for (const [at, line] of source.split('\n').entries()) {
    const refuse: Refuse = (index, cause) => new DescriptionError(`${fileName}:${at + 1}:${index + 1}: ${cause}`);
    if (MARKDOWN_FENCE.test(line)) throw refuse(line.search(/\S/), FENCE_CAUSE);
    for (const { 0: found, index } of line.matchAll(COMMENT_OR_NOT_ASCII)) {
      const cause = found.startsWith('#') ? undefined : pastedCause(found);
      if (cause) throw refuse(index, cause);
    }
  }
}

function hasTooManyTokens(source: string): boolean {
  let tokens = 0;
  for (const _token of new Lexer().lex(source)) if (++tokens > MAX_TOKENS) return true;
  return false;
}

/** An alias counts as all that it stands for. */
function hasTooManyValues(root: unknown): boolean {
  const values = [root];
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    for (const inner of Object.values(value)) if (values.push(inner) > MAX_VALUES) return true;
  }
  return false;
}

/** The library goes on after a mistake, and makes an Error of each. Nearly all the cost of one is its stack. */
function withoutStacks<Result>(work: () => Result): Result {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function checkCollections(document: Document, refuse: Refuse): void {
  let aliases = 0;
  visit(document, {
    Alias(_key, alias) {
      if (++aliases > MAX_ALIASES) throw refuse(alias.range?.[0] ?? 0, `more than ${MAX_ALIASES} aliases`);
    },
    Collection(_key, collection, path) {
      if (path.filter(isCollection).length >= MAX_DEPTH) throw refuse(collection.range?.[0] ?? 0, TOO_DEEP);
      if (!isMap(collection)) return;
      const seen = new Set<unknown>();
      for (const key of collection.items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.value)) throw refuse(key.range?.[0] ?? 0, `the key ${key.value} is given twice`);
        seen.add(key.value);
      }
    },
  });
}

/** As `readYaml`, for a value that a program made. `what` stands for the file's name. */
export function checkValue<Value>(value: unknown, what: string, schema: z.ZodType<Value>): Value {
  if (hasTooManyValues(value)) throw new DescriptionError(`${what}: ${TOO_MANY_VALUES}`);
  const result = schema.safeParse(value, ONCE);
  if (result.success) return result.data;
  throw new DescriptionError(`${what}: ${describe(firstIssue(result.error))}`);
}

/** A misspelt key also shows as a missing one; the spelling is the news. */
function firstIssue(error: z.ZodError): z.core.$ZodIssue {
  return error.issues.find((issue) => issue.code === 'unrecognized_keys') ?? error.issues[0];
}

function describe(issue: z.core.$ZodIssue): string {
  const path = issue.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  // Only the first stray key has its place given, and a file of another kind may have thousands.
  const cause = (issue.code === 'unrecognized_keys' ? `unrecognized key: "${issue.keys[0]}"` : issue.message)
    .replace(/^Invalid input: expected (\w+), received undefined$/, 'missing; expected $1')
    .replace(/^Invalid (input|option): |^Invalid discriminator value\. /, '')
    .replace(/^[A-Z](?=[a-z])/, (capital) => capital.toLowerCase());
  return path ? `${path.replace(/^\./, '')}: ${cause}` : cause;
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
