// The line that a person is typing, kept at the foot of the screen while output goes by above it.

import { clearScreenDown, createInterface, cursorTo, type Interface, moveCursor } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

export type Screen = Writable & { isTTY?: boolean; columns?: number };

export class PromptLine {
  readonly editor: Interface;
  private readonly screen: Screen;
  /** Output whose line has not ended. It is drawn again with whatever continues it. */
  private open = '';

  constructor(input: Readable, screen: Screen, prompt: string) {
    this.screen = screen;
    this.editor = createInterface({ input, output: screen, prompt, terminal: true });
    // The typewriter's own copy of the line takes its place.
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
    // Readline would go up by the rows that it believes are still there, and has no call to tell it otherwise.
    Object.assign(this.editor, { prevRows: 0 }).prompt(true);
  }

  /** Takes the typed line away, and leaves the cursor after the text. */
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
