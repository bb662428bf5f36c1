// Standard input as lines for the console: from a person at a terminal, or from a script.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { InputLines } from '@gecos/client';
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
  const editor = terminal.prompt?.editor ?? createInterface({ input: stdin, crlfDelay: Number.POSITIVE_INFINITY });
  editor.once('close', () => {
    terminal.prompt = undefined;
  });
  // A terminal in raw mode sends no signal of its own.
  editor.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  editor.on('SIGCONT', () => editor.prompt(true));
  for (const emitter of [stdin, editor]) emitter.on('error', () => {});
  return { lines: untilBroken(editor[Symbol.asyncIterator]()), isPerson, close: () => editor.close() };
}

/** Input that fails, as a terminal's does when it hangs up, has ended. */
async function* untilBroken(lines: AsyncIterable<string>): AsyncGenerator<string> {
  try {
    yield* lines;
  } catch {}
}

/** The system would suspend `gecos up &` for touching its terminal. Where there is no /proc, that cannot be told. */
function isInBackground(): boolean {
  try {
    const stat = readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , , foreground] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return Number(foreground) > 0 && group !== foreground;
  } catch {
    return false;
  }
}
