import { CHUNK_BYTES, stackQuery } from '@gecos/bus';
import type { Deck } from '../inputs/decks.ts';
import type { Conversation } from './conversation.ts';

export interface Hopper {
  reader: string;
  epoch: number;
  cut: boolean;
}

/** Every chunk but the last is full, however the bytes happen to arrive, so that a pipe gives the same run as a file. */
async function* chunksOf(deck: Deck): AsyncGenerator<Buffer, Buffer> {
  let held = Buffer.alloc(0);
  for await (const bytes of deck.read()) {
    held = Buffer.concat([held, bytes]);
    for (; held.length > CHUNK_BYTES; held = held.subarray(CHUNK_BYTES)) yield held.subarray(0, CHUNK_BYTES);
  }
  return held;
}

/** Puts a deck in the reader, holding only a chunk or two of it at a time. */
export async function stackDeck(conversation: Conversation, hopper: Hopper, id: string, deck: Deck): Promise<void> {
  const { reader, epoch, cut } = hopper;
  const chunks = chunksOf(deck);
  for (let offset = 0, last = false; !last; offset += CHUNK_BYTES) {
    const { value, done = false } = await conversation.outside(chunks.next());
    last = done;
    const bytes = value.toString('base64');
    await conversation.ask(stackQuery(reader), { epoch, deck: id, name: deck.name, offset, bytes, last, cut });
  }
}
