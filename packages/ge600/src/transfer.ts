// Decodes the commands in a channel's mailboxes, and copies the parts of core that travel with a connect and with an
// interrupt.

import { commandCount, commandWord, isWrite, movesData, SEEK_OPCODE } from './commands.ts';
import { type DcwList, DcwType, type Fetch, listAt, walkDcws } from './dcw.ts';
import { isDual, listMailbox, type Mailboxes, memoryLimits } from './mailboxes.ts';
import { upperHalf, type Word } from './word.ts';
import { Words } from './words.ts';

/** One command of a connect. */
export interface Step {
  command: Word;
  /** The DCW list. It is absent for a seek, and for a command that moves no data. */
  list?: DcwList;
}

export function isSeek(command: Word): boolean {
  return commandWord.opcode.get(command) === SEEK_OPCODE && movesData(command);
}

/** Returns the one or two commands of a connect, each with its DCW list. */
export function readMailboxes(mailboxes: Mailboxes, fetch: Fetch): Step[] {
  const limits = memoryLimits(mailboxes.list);
  const commands = isDual(mailboxes.primary) ? [mailboxes.primary, mailboxes.second] : [mailboxes.primary];
  let firstListTaken = false;
  return commands.map((command) => {
    if (!movesData(command) || isSeek(command)) return { command };
    const start = firstListTaken
      ? listAt(upperHalf(mailboxes.operand), limits, fetch)
      : { first: mailboxes.firstDcw, next: listMailbox.next.get(mailboxes.list), limits };
    firstListTaken = true;
    return { command, list: walkDcws(start, commandCount(command), fetch) };
  });
}

export interface Span {
  address: number;
  length: number;
}

/** A copy of some ranges of core. `words` holds their contents one after another. */
export interface CoreExtract {
  spans: Span[];
  words: Words;
}

/** Appends a range, or extends the last one if the two are adjacent. */
export function addSpan(spans: Span[], address: number, length: number): void {
  const last = spans.length > 0 ? spans[spans.length - 1] : undefined;
  if (last && last.address + last.length === address) last.length += length;
  else spans.push({ address, length });
}

/** Copies what the IOC needs from core for a connect: the DCWs and, for output, the data. */
export function readAhead(core: Words, mailboxes: Mailboxes): { steps: Step[]; extract: CoreExtract } {
  const spans: Span[] = [];
  const steps = readMailboxes(mailboxes, (address) => {
    addSpan(spans, address, 1);
    return core.get(address);
  });
  for (const { command, list } of steps) {
    if (!list || !isWrite(commandWord.opcode.get(command))) continue;
    for (const piece of list.pieces) if (piece.type !== DcwType.iontp) addSpan(spans, piece.address, piece.length);
  }
  const words = new Words(spans.reduce((sum, span) => sum + span.length, 0));
  let at = 0;
  for (const span of spans) {
    words.copy(at, core, span.address, span.length);
    at += span.length;
  }
  return { steps, extract: { spans, words } };
}

export function storeExtract(core: Words, extract: CoreExtract): void {
  let at = 0;
  for (const span of extract.spans) {
    core.copy(span.address, extract.words, at, span.length);
    at += span.length;
  }
}
