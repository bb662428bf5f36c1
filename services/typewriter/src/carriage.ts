// Writes keystrokes to the console's log file. Blanks and tabs only move the carriage, so no line ends in white space.

import { ByteBuffer, type FileRef, PaperFile } from '@gecos/media';
import { natural } from '@gecos/protocol';
import * as z from 'zod';

const TAB_STOP = 8;
const [LF, BLANK] = [0x0a, 0x20];

export const carriageState = z.object({
  paperBytes: natural,
  tailChecksum: natural.optional(),
  /** The carriage's column, counted from 0. */
  column: natural,
  /** How many columns of the current line have been written to the file. */
  written: natural,
});

type CarriageState = z.output<typeof carriageState>;

export class Carriage {
  readonly paper: PaperFile;
  private readonly state: CarriageState;
  private readonly output = new ByteBuffer();
  private bytesAtLastCheck: number;

  constructor(place: FileRef, state: CarriageState) {
    this.state = state;
    this.paper = new PaperFile(place, state.paperBytes, state.tailChecksum);
    this.bytesAtLastCheck = state.paperBytes;
  }

  type(keys: string): void {
    const { state, output } = this;
    for (const key of keys) {
      if (key === ' ') state.column++;
      else if (key === '\t') state.column += TAB_STOP - (state.column % TAB_STOP);
      else if (key === '\n') {
        output.push(LF);
        state.column = state.written = 0;
      } else {
        output.repeat(BLANK, state.column - state.written);
        output.push(key.charCodeAt(0));
        state.written = ++state.column;
      }
    }
    this.paper.append(output.take());
    state.paperBytes = this.paper.length;
    state.tailChecksum = this.paper.tailChecksum;
  }

  /** Returns true if the paper has grown since the last call. */
  grewSinceLastCheck(): boolean {
    const hasGrown = this.paper.length > this.bytesAtLastCheck;
    this.bytesAtLastCheck = this.paper.length;
    return hasGrown;
  }
}
