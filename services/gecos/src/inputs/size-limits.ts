// Size limits for streamed input, so that an endless pipe cannot fill the memory or the disk.

import { UsageError } from '@gecos/installation';

/** This is about 13 million full cards. */
const MAX_DECK_BYTES = 2 ** 30;
const MAX_LINE_BYTES = 64 * 2 ** 20;
const [LF, CR] = [0x0a, 0x0d];

export function checkDeckSize(name: string, bytes: number): void {
  if (bytes <= MAX_DECK_BYTES) return;
  throw new UsageError(
    `${name}: a deck holds ${MAX_DECK_BYTES / 2 ** 30} GiB at most; split it, or mount it on a reader`,
  );
}

/** Yields the chunks unchanged, and throws if a line is too long for the input to be text. */
export async function* withLineLimit(name: string, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let unended = 0;
  for await (const chunk of chunks) {
    unended = chunk.includes(LF) || chunk.includes(CR) ? 0 : unended + chunk.length;
    if (unended > MAX_LINE_BYTES) {
      throw new UsageError(`${name}: a line has no end within ${MAX_LINE_BYTES / 2 ** 20} MiB, so this is not text`);
    }
    yield chunk;
  }
}
