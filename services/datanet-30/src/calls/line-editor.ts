// Turns what a person types at a modern terminal into lines of printable ASCII and tabs.

import { Ascii, isContinuation, isLineEnd } from '../characters.ts';
import { Erase, type TypeAhead } from './type-ahead.ts';

export interface TypedLine {
  characters: number[];
  /** False if the line was longer than the width, and the rest of it follows. */
  isWhole: boolean;
  hasControlP: boolean;
}

/** The state within an escape sequence (ECMA-48): at its start, before its final byte, in a CSI, or in a string. */
type Escape = 'none' | 'begun' | 'final' | 'parameters' | 'string';

const ESCAPE_KINDS: Partial<Record<string, Escape>> = {
  '[': 'parameters',
  O: 'parameters',
  ']': 'string',
  P: 'string',
  X: 'string',
  '^': 'string',
  _: 'string',
};

/** A file that is piped into a call may begin with these three bytes. */
const BYTE_ORDER_MARK = 0xefbbbf;

const FIRST_FINAL = 0x30;
const FIRST_CSI_FINAL = 0x40;

/** Returns the number of bytes that follow this one in its UTF-8 character. */
function continuationsOf(byte: number): number {
  if (byte < 0xc0 || byte >= 0xf8) return 0;
  return byte >= 0xf0 ? 3 : byte >= 0xe0 ? 2 : 1;
}

function nextEscape(state: Escape, byte: number): Escape {
  if (state === 'string') return byte === Ascii.bell ? 'none' : state;
  if (state === 'parameters') return byte < FIRST_CSI_FINAL ? state : 'none';
  if (byte < FIRST_FINAL) return 'final';
  return (state === 'begun' && ESCAPE_KINDS[String.fromCharCode(byte)]) || 'none';
}

export class LineEditor {
  private readonly ahead: TypeAhead;
  private readonly width: number;
  private readonly keepsCr: boolean;
  private characters: number[] = [];
  private hasControlP = false;
  private escape: Escape = 'none';
  private continuations = 0;
  private lastThreeBytes = 0;

  /** With `keepsCr`, a whole line ends in a CR, which counts towards the width. */
  constructor(ahead: TypeAhead, width: number, keepsCr: boolean) {
    this.ahead = ahead;
    this.width = width;
    this.keepsCr = keepsCr;
  }

  /** Returns the next line, or as much of it as fits the width. Returns undefined until that has been typed. */
  take(): TypedLine | undefined {
    const { ahead } = this;
    for (let byte = ahead.peekPastSynch(); byte >= 0; byte = ahead.peekPastSynch()) {
      const { characters } = this;
      const endsLine = isLineEnd(byte);
      const prints = endsLine ? this.keepsCr : this.prints(byte);
      if (prints && characters.length === this.width) return this.finish(false);
      ahead.skip();
      if (endsLine) {
        if (prints) characters.push(Ascii.cr);
        return this.finish(true);
      }
      if (prints) characters.push(byte < Ascii.delete ? byte : Ascii.backquote);
      else this.handleControl(byte);
      this.lastThreeBytes = ((this.lastThreeBytes << 8) | byte) & 0xffffff;
      if (this.lastThreeBytes === BYTE_ORDER_MARK && characters.at(-1) === Ascii.backquote) characters.pop();
      this.continuations = isContinuation(byte) ? Math.max(this.continuations - 1, 0) : continuationsOf(byte);
    }
    return undefined;
  }

  /** Discards the partly typed line. */
  clear(): void {
    this.characters = [];
    this.hasControlP = false;
    this.escape = 'none';
    this.continuations = 0;
  }

  private prints(byte: number): boolean {
    if (byte === Erase.character || byte === Erase.line) return false;
    if (this.escape !== 'none' || (byte < Ascii.blank && byte !== Ascii.tab) || byte === Ascii.delete) return false;
    return this.continuations === 0 || !isContinuation(byte);
  }

  private handleControl(byte: number): void {
    if (byte === Erase.line) this.clear();
    else if (byte === Erase.character && this.escape !== 'none') this.escape = 'none';
    else if (byte === Ascii.escape) this.escape = 'begun';
    else if (this.escape !== 'none') this.escape = nextEscape(this.escape, byte);
    else if (byte === Ascii.backspace || byte === Ascii.delete || byte === Erase.character) this.characters.pop();
    else if (byte === Ascii.controlP) this.hasControlP = true;
  }

  private finish(isWhole: boolean): TypedLine {
    const { characters, hasControlP } = this;
    this.clear();
    return { characters, isWhole, hasControlP };
  }
}
