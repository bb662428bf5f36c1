// Reads standard input as lines for the operator's console, from either a person at a terminal or a script.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { InputLines } from '@gecos/client';
import { UsageError } from '@gecos/installation';
import { withLineLimit } from '../inputs/size-limits.ts';
import { PromptLine } from './prompt-line.ts';
import type { UserTerminal } from './terminal.ts';

export interface UserKeyboard extends InputLines {
  close(): void;
}

export function openKeyboard(terminal: UserTerminal, unit: string): UserKeyboard {
  const { stdin } = process;
  const isPerson = stdin.isTTY === true;
  if (isPerson && isInBackground()) return { lines: [], isPerson, close() {} };

  const screen = terminal.consoleScreen;
  const canEdit = isPerson && screen.isTTY && process.env.TERM !== 'dumb';
  terminal.settle();
  terminal.prompt = canEdit ? new PromptLine(stdin, screen, `${unit}> `) : undefined;
  const input = isPerson ? stdin : Readable.from(withLineLimit('stdin', stdin));
  const editor = terminal.prompt?.editor ?? createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY });
  editor.once('close', () => {
    terminal.prompt = undefined;
  });
  // In raw mode the terminal does not turn Ctrl-C into a signal, so raise it here.
  editor.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  editor.on('SIGCONT', () => editor.prompt(true));
  for (const emitter of [input, editor]) emitter.on('error', () => {});
  return { lines: untilError(editor[Symbol.asyncIterator]()), isPerson, close: () => editor.close() };
}

/** Treats a read error, such as a terminal hanging up, as the end of the input. An endless line throws. */
async function* untilError(lines: AsyncIterable<string>): AsyncGenerator<string> {
  try {
    yield* lines;
  } catch (error) {
    if (error instanceof UsageError) throw error;
  }
}

/**
 * Returns true in a background job such as `gecos up &`, which the system would suspend for reading its terminal.
 * Without /proc there is no way to tell, and it returns false.
 */
function isInBackground(): boolean {
  try {
    const stat = readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , , foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return Number(foreground) > 0 && group !== foreground;
  } catch {
    return false;
  }
}
