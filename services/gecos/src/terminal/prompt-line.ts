// Keeps the line that a person is typing at the bottom of the screen, while output scrolls by above it.

import { clearScreenDown, createInterface, cursorTo, type Interface, moveCursor } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

export type Screen = Writable & { isTTY?: boolean; columns?: number };

export class PromptLine {
  readonly editor: Interface;
  private readonly screen: Screen;
  /** The last line of output, if it has no line end yet. It is redrawn together with the text that continues it. */
  private open = '';

  constructor(input: Readable, screen: Screen, prompt: string) {
    this.screen = screen;
    this.editor = createInterface({ input, output: screen, prompt, terminal: true });
    // Erase an entered line, because the typewriter's echo of it will be shown instead.
    this.editor.on('line', (line) => this.redraw(this.rowsOf(`${prompt}${line} `), ''));
    this.editor.once('close', () => this.erase(this.editor.getCursorPos().rows, ''));
    this.editor.prompt();
  }

  show(text: string): void {
    this.redraw(this.editor.getCursorPos().rows, text);
  }

  private redraw(typedRows: number, text: string): void {
    this.erase(typedRows, text);
    if (this.open) this.screen.write('\n');
    // Readline would move up by the number of rows that it thinks are still drawn, and has no API to reset that.
    Object.assign(this.editor, { prevRows: 0 }).prompt(true);
  }

  /** Erases the typed line, writes `text` in its place, and leaves the cursor after it. */
  private erase(typedRows: number, text: string): void {
    moveCursor(this.screen, 0, -(typedRows + this.rowsOf(this.open)));
    cursorTo(this.screen, 0);
    clearScreenDown(this.screen);
    const all = this.open + text;
    this.screen.write(all);
    this.open = all.slice(all.lastIndexOf('\n') + 1);
  }

  private rowsOf(text: string): number {
    return Math.ceil(text.length / (this.screen.columns || 80));
  }
}
