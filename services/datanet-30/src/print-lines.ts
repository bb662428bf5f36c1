// Decodes edited BCD print lines into the text that a printer would put on paper.

import { Bcd, CHARACTERS_PER_WORD, PrintControl, type Words } from '@gecos/ge600';
import { ByteBuffer, editLine, type Slew } from '@gecos/media';

export interface PrintLine {
  text: string;
  /** Undefined if the data ends before the line's slew. */
  slew: Slew | undefined;
}

const scratch = new ByteBuffer();
const decoder = new TextDecoder();

/** Yields the print lines of a block. Each starts on a word boundary. */
export function* decodePrintLines(data: Words): Generator<PrintLine, undefined> {
  const end = data.length * CHARACTERS_PER_WORD;
  for (let from = 0; from < end; ) {
    const slew = editLine(data, from, end, scratch);
    yield { text: decoder.decode(scratch.take()), slew };
    from = CHARACTERS_PER_WORD * Math.ceil(afterSlew(data, from, end) / CHARACTERS_PER_WORD);
  }
}

function afterSlew(data: Words, from: number, end: number): number {
  for (let at = from; at < end - 1; ) {
    if (data.character(at++) !== Bcd.escape) continue;
    const control = data.character(at++);
    if (control < PrintControl.firstTab) return at;
    if (control === Bcd.escape) at++;
  }
  return end;
}
