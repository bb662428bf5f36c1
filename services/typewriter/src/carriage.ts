// Keys as marks on paper. Blanks and tabs only move the carriage, so no line of the log ends in white space.

import { ByteBuffer, type FileRef, PaperFile } from '@gecos/media';
import { natural } from '@gecos/protocol';
import * as z from 'zod';

const TAB_STOP = 8;
const [LF, BLANK] = [0x0a, 0x20];

export const carriageState = z.object({
  paperBytes: natural,
  /** Where the carriage is, from 0. */
  column: natural,
  /** The columns of this line that the file already has. */
  written: natural,
});

type CarriageState = z.output<typeof carriageState>;

export class Carriage {
  readonly paper: PaperFile;
  private readonly state: CarriageState;
  private readonly output = new ByteBuffer();
  private toldBytes: number;

  constructor(place: FileRef, state: CarriageState) {
    this.state = state;
    this.paper = new PaperFile(place, state.paperBytes);
    this.toldBytes = state.paperBytes;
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
  }

  /** Whether the paper has grown since the last call. */
  takeNews(): boolean {
    const hasGrown = this.paper.length > this.toldBytes;
    this.toldBytes = this.paper.length;
    return hasGrown;
  }
}
