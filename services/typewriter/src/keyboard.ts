// The lines that wait for a read: those that a person typed, and the automatic operator's answers to prompts.
//
// A line typed before a question was asked is no answer to it. So the read that follows a prompt passes over the lines
// that were already there, and leaves them for a read that stands alone.

import { RefusedError } from '@gecos/bus';
import { bcdCode } from '@gecos/ge600';
import { printable } from '@gecos/media';
import { natural } from '@gecos/protocol';
import * as z from 'zod';

// All of this is committed with every connect, so each part has a bound.
const MAX_LINE_CHARACTERS = 256;
const MAX_PROMPT_CHARACTERS = 1024;
const MAX_TYPED_LINES = 64;
const MAX_ANSWERS = 32;
const REMEMBERED_IDS = 128;

export const keyboardState = z.object({
  typed: z.array(z.object({ line: z.string(), hasRequested: z.boolean() })),
  answers: z.array(z.object({ prompt: z.string(), line: z.string() })),
  recentIds: z.array(z.string()),
  /** The end of what the last order wrote. */
  prompt: z.string(),
  /** How many of the typed lines were there when the last order ended. */
  typedBefore: natural,
});

type KeyboardState = z.output<typeof keyboardState>;

export function idleKeyboard(): KeyboardState {
  return { typed: [], answers: [], recentIds: [], prompt: '', typedBefore: 0 };
}

/** Why a line cannot be typed. */
function objectionTo(line: string): string | undefined {
  const characters = [...line];
  if (characters.length > MAX_LINE_CHARACTERS) {
    return `the line has ${characters.length} characters; type ${MAX_LINE_CHARACTERS} at most`;
  }
  const index = characters.findIndex((character) => bcdCode(character) < 0);
  if (index < 0) return undefined;
  return `'${printable(characters[index])}' in column ${index + 1} is not in the GE-600 character set; leave it out`;
}

export class Keyboard {
  private readonly unit: string;
  private readonly state: KeyboardState;

  constructor(unit: string, state: KeyboardState) {
    this.unit = unit;
    this.state = state;
  }

  type(id: string, line: string): void {
    const { typed, recentIds } = this.state;
    if (recentIds.includes(id)) return;
    const isFull = typed.length >= MAX_TYPED_LINES;
    const objection = isFull ? `${typed.length} lines have not been read yet; wait for them` : objectionTo(line);
    if (objection) throw new RefusedError(`${this.unit}: ${objection}`);
    typed.push({ line: line.toUpperCase(), hasRequested: false });
    if (recentIds.push(id) > REMEMBERED_IDS) recentIds.shift();
  }

  /** Keeps an answer ready, or says why not. One whose prompt never comes gives way to newer ones in the end. */
  prepareAnswer(prompt: string, line: string): string | undefined {
    const { answers } = this.state;
    const isTooLong = prompt.length > MAX_PROMPT_CHARACTERS;
    const objection = isTooLong ? `a prompt has ${MAX_PROMPT_CHARACTERS} characters at most` : objectionTo(line);
    if (objection) return `${this.unit}: ${objection}`;
    if (answers.push({ prompt: prompt.toUpperCase(), line: line.toUpperCase() }) > MAX_ANSWERS) answers.shift();
    return undefined;
  }

  /** How many of the typed lines have yet to ask for a read. They count as having asked from now on. */
  takeRequests(): number {
    const fresh = this.state.typed.filter((it) => !it.hasRequested);
    for (const it of fresh) it.hasRequested = true;
    return fresh.length;
  }

  /** Notes that an order has ended, and what it wrote. */
  endOrder(written: string): void {
    this.state.prompt = written.slice(-MAX_PROMPT_CHARACTERS);
    this.state.typedBefore = this.state.typed.length;
  }

  /** The line for a read that is the second order of its connect. */
  takeReply(): string | undefined {
    const { answers, typed, prompt, typedBefore } = this.state;
    const index = answers.findIndex((answer) => prompt.includes(answer.prompt));
    return (index < 0 ? typed.splice(typedBefore, 1) : answers.splice(index, 1)).at(0)?.line;
  }

  get hasLine(): boolean {
    return this.state.typed.length > 0;
  }

  /** The line for a read that stands alone. */
  takeOldest(): string | undefined {
    return this.state.typed.shift()?.line;
  }
}
