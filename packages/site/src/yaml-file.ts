// Reads a YAML file against a schema. Every mistake comes back as one message with its line and column.

import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import type * as z from 'zod';

const MAX_YAML_CHARACTERS = 1_000_000;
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
  const json = plainJson(text);
  const quick = json ? schema.safeParse(json, ONCE) : undefined;
  if (quick?.success) return quick.data;

  const lineCounter = new LineCounter();
  const refuse: Refuse = (offset, cause) => {
    const { line, col } = lineCounter.linePos(offset);
    return new DescriptionError(`${fileName}:${Math.max(line, 1)}:${Math.max(col, 1)}: ${cause}`);
  };

  const document = parseDocument(text.replace(/\r\n?/g, '\n'), { ...PARSING, lineCounter });
  const [syntaxError] = document.errors;
  if (syntaxError) throw refuse(syntaxError.pos[0], SYNTAX_CAUSES[syntaxError.code] ?? syntaxError.message);
  checkCollections(document, refuse);

  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw refuse(0, (error as Error).message);
  }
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

function checkCollections(document: Document, refuse: Refuse): void {
  visit(document, {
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
