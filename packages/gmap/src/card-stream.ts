// The cards in the order of assembly: the source, and above it a stack of the macros, IDRPs and DUPs being expanded.

import { type Card, isRemark, type SourceLine, splitCard } from './card.ts';
import { MAX_CARDS, MAX_EXPANDED_CHARACTERS, MAX_FIELD_CHARACTERS, MAX_NESTING } from './limits.ts';
import { Overrun, type Place } from './mistakes.ts';

export const PARAMETER = /#([1-9]\d?)/g;

export interface Call {
  name: string;
  source: SourceLine;
  args: readonly string[];
}

export interface Taken {
  /** With its macro's arguments put in. */
  card: Card;
  /** As it was written. */
  written: Card;
  place: Place;
  /** A macro or a DUP made it. */
  isMade: boolean;
}

interface Expansion {
  cards: readonly Card[];
  rounds: number;
  callIn(round: number): Call | undefined;
}

interface Frame extends Expansion {
  index: number;
  round: number;
  call: Call | undefined;
}

export class CardStream {
  /** That of the last card taken. */
  place: Place = { source: { text: '', line: 1 } };
  private readonly frames: Frame[] = [];
  private readonly sourceAt = new Map<number, SourceLine>();
  private readonly punched: readonly SourceLine[];
  private readonly isOperation: (name: string) => boolean;
  private index = 0;
  private cards = 0;
  private characters = 0;

  constructor(source: readonly SourceLine[], punched: readonly SourceLine[], isOperation: (name: string) => boolean) {
    for (const line of source) this.sourceAt.set(line.line, line);
    this.punched = punched;
    this.isOperation = isOperation;
  }

  /** The macro call that is being expanded. */
  get call(): Call | undefined {
    return this.frames.at(-1)?.call;
  }

  /** The lines of the source that have not been taken. */
  get unread(): readonly SourceLine[] {
    return this.punched.slice(this.index);
  }

  next(): Taken | undefined {
    for (let frame = this.frames.at(-1); frame && frame.index === frame.cards.length; frame = this.frames.at(-1)) {
      if (++frame.round === frame.rounds) this.frames.pop();
      else Object.assign(frame, { index: 0, call: frame.callIn(frame.round) });
    }
    return this.take();
  }

  /** The card that `take` would give, as it was written. */
  peek(): Card | undefined {
    const frame = this.frames.at(-1);
    if (frame) return frame.cards[frame.index];
    return this.index < this.punched.length ? splitCard(this.punched[this.index], this.isOperation) : undefined;
  }

  /** The next card of the innermost expansion, or of the source if there is none. */
  take(): Taken | undefined {
    const written = this.peek();
    if (!written) return undefined;
    const frame = this.frames.at(-1);
    const call = frame?.call;
    if (frame) frame.index++;
    else this.index++;
    this.place = call
      ? { source: call.source, macro: { name: call.name, line: written.line } }
      : { source: this.sourceAt.get(written.line) ?? written };

    const card = call ? substituted(written, call.args) : written;
    if (frame) this.characters += card.text.length;
    if (++this.cards > MAX_CARDS || this.characters > MAX_EXPANDED_CHARACTERS) {
      const limit = this.cards > MAX_CARDS ? `${MAX_CARDS} cards` : `${MAX_EXPANDED_CHARACTERS} characters`;
      throw new Overrun(`the program expands to more than ${limit}; repeat less, or reserve space with BSS`);
    }
    return { card, written, place: this.place, isMade: frame !== undefined };
  }

  /** Takes so many cards, not counting remarks, or as many as there are. */
  takeCounted(count: number): Taken[] {
    const all: Taken[] = [];
    for (let left = count; left > 0; ) {
      const taken = this.take();
      if (!taken) break;
      all.push(taken);
      if (!isRemark(taken.card)) left--;
    }
    return all;
  }

  /** False if it would nest too deep; every expansion is then given up, and the source goes on. */
  expand(expansion: Expansion): boolean {
    if (this.frames.length === MAX_NESTING) {
      this.frames.length = 0;
      return false;
    }
    if (expansion.cards.length > 0 && expansion.rounds > 0) {
      this.frames.push({ ...expansion, index: 0, round: 0, call: expansion.callIn(0) });
    }
    return true;
  }
}

/** The card keeps its parts, so an empty argument does not move a comment into the field. */
function substituted(card: Card, args: readonly string[]): Card {
  if (!card.text.includes('#')) return card;
  const [text, label, operation, rest] = [card.text, card.label, card.operation, card.rest].map((part) =>
    part.replace(PARAMETER, (_, number) => args[number - 1] ?? ''),
  );
  if (text.length > MAX_FIELD_CHARACTERS) {
    throw new Overrun(`the arguments make a card of more than ${MAX_FIELD_CHARACTERS} characters; shorten them`);
  }
  // Nor does an empty last subfield join the comment on to the field.
  const isLastEmpty = args[Number(/^\S*,#(\d+) /.exec(card.rest)?.[1]) - 1] === '';
  return { ...card, text, label, operation, rest: isLastEmpty ? rest.replace(', ', ',  ') : rest };
}
