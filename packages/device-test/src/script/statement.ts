// Splits a script into statements, and provides a cursor over each one's tokens. A statement is one line, and continues
// on the next if it ends in a comma. Words are case-insensitive, and a hyphen between letters counts as a space.

import { printable } from '@gecos/media';
import { FENCE_CAUSE, MARKDOWN_FENCE, pastedCause } from '@gecos/site';
import { oneOf, ScriptError } from '../errors.ts';

export interface Token {
  /** A quoted text without its quotes, or a word in lower case. */
  value: string;
  isText: boolean;
  /** The token's source text. */
  source: string;
  line: number;
  column: number;
}

const MAX_SHOWN_CHARACTERS = 40;

/** Matches a comment, a quoted text (with inner quotes doubled), an unclosed quote, a comma or `*`, or a word. */
const TOKEN = /#.*|"[^"]*"(?:"[^"]*")*|'[^']*'(?:'[^']*')*|["',*]|[^\s"',*#]+/gs;
const HYPHENATED = /^[a-z]+(-[a-z]+)+$/i;

export function scriptError(
  name: string,
  { line, column }: Pick<Token, 'line' | 'column'>,
  cause: string,
): ScriptError {
  return new ScriptError(printable(`${name}:${line}:${column}: ${cause}`), { file: name, line, column });
}

function* tokensOf(text: string, line: number, name: string): Generator<Token> {
  if (MARKDOWN_FENCE.test(text)) throw scriptError(name, { line, column: text.search(/\S/) + 1 }, FENCE_CAUSE);
  for (const { 0: source, index } of text.matchAll(TOKEN)) {
    const place = { line, column: index + 1 };
    const [first] = source;
    if (first === '#') return;
    if (first === '"' || first === "'") {
      if (source.length === 1) throw scriptError(name, place, `the text has no closing ${first}`);
      yield { value: source.slice(1, -1).replaceAll(first + first, first), isText: true, source, ...place };
    } else {
      for (const { 0: character, index: at } of source.matchAll(/\P{ASCII}/gu)) {
        const cause = pastedCause(character);
        if (cause) throw scriptError(name, { line, column: place.column + at }, cause);
      }
      for (const word of HYPHENATED.test(source) ? source.split('-') : [source]) {
        yield { value: word.toLowerCase(), isText: false, source: word, ...place };
        place.column += word.length + 1;
      }
    }
  }
}

export function* statementsOf(text: string, name: string): Generator<ScriptStatement> {
  const lines = text.split(/[\n\u0085\u2028\u2029]/);
  let tokens: Token[] = [];
  for (const [index, line] of lines.entries()) {
    for (const token of tokensOf(line, index + 1, name)) tokens.push(token);
    if (tokens.length === 0 || tokens.at(-1)?.source === ',') continue;
    yield new ScriptStatement(name, tokens, lines);
    tokens = [];
  }
  if (tokens.length > 0) throw scriptError(name, tokens[tokens.length - 1], 'the script ends after a comma');
}

export class ScriptStatement {
  readonly line: number;
  /** How many tokens have been consumed. */
  taken = 0;
  private readonly name: string;
  private readonly tokens: readonly Token[];
  private readonly lines: readonly string[];

  constructor(name: string, tokens: readonly Token[], lines: readonly string[]) {
    this.name = name;
    this.tokens = tokens;
    this.lines = lines;
    this.line = tokens[0].line;
  }

  get isEnded(): boolean {
    return this.taken >= this.tokens.length;
  }

  /** True at the end of the statement, or at the `then` before a second command. */
  get isCommandEnded(): boolean {
    return this.isEnded || this.peek() === 'then';
  }

  /** Returns the source text of the tokens consumed since index `from`. */
  sourceText(from = 0): string {
    const parts = this.tokens.slice(from, this.taken).map(({ source, line, column }, index) => {
      const before = index > 0 ? this.tokens[from + index - 1] : undefined;
      if (!before) return source;
      const gap =
        before.line === line ? this.lines[line - 1].slice(before.column - 1 + before.source.length, column - 1) : ' ';
      return gap.replace(/\s+/, ' ') + source;
    });
    return parts.join('');
  }

  /** Returns the word `ahead` tokens further on, or '' for a quoted text or the end of the statement. */
  peek(ahead = 0): string {
    const token = this.tokens.at(this.taken + ahead);
    return token && !token.isText ? token.value : '';
  }

  /** Consumes the first of these phrases that matches, and returns whether one did. */
  accept(...phrases: string[]): boolean {
    const words = phrases
      .map((it) => it.toLowerCase().split(/[ -]/))
      .find((it) => it.every((word, at) => this.peek(at) === word));
    this.taken += words?.length ?? 0;
    return words !== undefined;
  }

  /** Consumes the longest key of the table that matches, and returns its value. */
  choose<Entry>(table: Readonly<Record<string, Entry>>): Entry | undefined {
    const first = this.peek();
    const phrases = Object.keys(table).filter((it) => it.toLowerCase().startsWith(first));
    const phrase = phrases.sort((a, b) => b.length - a.length).find((it) => this.accept(it));
    return phrase === undefined ? undefined : table[phrase];
  }

  /** Consumes the next word if it matches `form`. */
  match(form: RegExp): RegExpMatchArray | undefined {
    const found = this.peek().match(form) ?? undefined;
    if (found) this.taken++;
    return found;
  }

  acceptText(): string | undefined {
    return this.tokens.at(this.taken)?.isText ? this.tokens[this.taken++].value : undefined;
  }

  text(what: string, most: number): string {
    const text = this.acceptText() ?? this.failExpecting(`${what} in quotes`);
    if (text.length > most) this.failAtLast(`${what} has ${most} characters at most`);
    return text;
  }

  /** Reads an integer: decimal, or octal if written like `0o17`. */
  integer(what: string, least: number, most: number): number {
    const value = /^(\d+|0o[0-7]+)$/.test(this.peek()) ? Number(this.peek()) : Number.NaN;
    if (!(value >= least && value <= most)) this.failExpecting(`${what}, a whole number from ${least} to ${most}`);
    this.taken++;
    return value;
  }

  /** Throws unless the statement has ended. The message lists `choices` as what else was allowed. */
  end(...choices: string[]): void {
    if (!this.isEnded) this.failExpecting(oneOf([...choices, 'the end of the line']));
  }

  /** The next token, formatted for an error message. */
  get found(): string {
    const token = this.tokens.at(this.taken);
    if (!token) return 'the end of the line';
    const source = token.isText
      ? token.source
      : this.lines[token.line - 1].slice(token.column - 1).split(/(?<=.)[\s,]/)[0];
    const shown = source.length > MAX_SHOWN_CHARACTERS ? `${source.slice(0, MAX_SHOWN_CHARACTERS)}...` : source;
    return token.isText ? shown : `'${shown}'`;
  }

  failExpecting(what: string): never {
    this.fail(`expected ${what}; found ${this.found}`);
  }

  fail(cause: string, at = this.taken): never {
    const last = this.tokens[this.tokens.length - 1];
    throw scriptError(this.name, this.tokens.at(at) ?? { ...last, column: last.column + last.source.length }, cause);
  }

  failAtLast(cause: string): never {
    this.fail(cause, this.taken - 1);
  }
}
