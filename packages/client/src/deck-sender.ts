// Putting a deck in the system's reader, and making sure that it is still there.

import type { Cancel } from '@gecos/bus';
import { CHUNK_BYTES, type DeckChunk, PARTIAL_DECK_SECONDS, stackQuery } from '@gecos/protocol';
import type { DeckSource } from './deck-source.ts';
import { type ClientSession, isNoAnswer, refusalOf } from './session.ts';

/** While a pipe is slow, the reader is told this often that the rest of the deck is still to come. */
const KEEP_ALIVE_MS = (1000 * PARTIAL_DECK_SECONDS) / 6;
const ROOM_PAUSE_MS = 1000;
const CHECK_PATIENCE_MS = 1000;

export interface TargetReader {
  reader: string;
  epoch: number;
  cut: boolean;
  /** With this, a full disk is waited for, and this is told once. Without it, a full disk is a failure. */
  onWait?(cause: string): void;
}

/** Every chunk but the last is full, however the bytes happen to arrive, so that a pipe gives the same run as a file. */
async function* chunksOf(deck: DeckSource): AsyncGenerator<Uint8Array, Uint8Array> {
  let held = new Uint8Array();
  for await (const bytes of deck.read()) {
    const joined = new Uint8Array(held.length + bytes.length);
    joined.set(held);
    joined.set(bytes, held.length);
    held = joined;
    for (; held.length > CHUNK_BYTES; held = held.subarray(CHUNK_BYTES)) yield held.subarray(0, CHUNK_BYTES);
  }
  return held;
}

export class DeckSender {
  private readonly session: ClientSession;
  private readonly target: TargetReader;
  private readonly id: string;
  private readonly deck: DeckSource;
  /** The bytes that the reader has acknowledged. */
  private offset = 0;
  private state: 'unsent' | 'partial' | 'whole' = 'unsent';

  constructor(session: ClientSession, target: TargetReader, id: string, deck: DeckSource) {
    this.session = session;
    this.target = target;
    this.id = id;
    this.deck = deck;
  }

  /** Puts the deck in the reader, holding only a chunk or two of it at a time. */
  async send(): Promise<void> {
    const chunks = chunksOf(this.deck);
    while (this.state !== 'whole') {
      const stopKeepingAlive = this.keepAlive();
      const { value, done = false } = await this.session.outside(chunks.next()).finally(stopKeepingAlive);
      this.state = 'partial';
      await this.sendChunk({
        ...this.emptyChunk,
        bytes: btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join('')),
        last: done,
      });
      this.offset += value.length;
      if (done) this.state = 'whole';
    }
  }

  /** Takes back a deck of which only a part has been sent. */
  async withdraw(): Promise<void> {
    if (this.state !== 'partial') return;
    await this.session.ask(stackQuery(this.target.reader), { ...this.emptyChunk, withdraw: true });
  }

  /** Throws if the reader has lost the deck. It takes the end of one that it has had for a repeat. */
  async check(): Promise<void> {
    try {
      await this.session.ask(stackQuery(this.target.reader), { ...this.emptyChunk, last: true }, CHECK_PATIENCE_MS);
    } catch (error) {
      if (!isNoAnswer(error) && !refusalOf(error)?.noRoom) throw error;
    }
  }

  private get emptyChunk(): DeckChunk {
    const { epoch, cut } = this.target;
    return { epoch, deck: this.id, name: this.deck.name, offset: this.offset, bytes: '', last: false, cut };
  }

  private async sendChunk(chunk: DeckChunk): Promise<void> {
    const { session, target } = this;
    for (let tries = 0; ; tries++) {
      try {
        await session.askUnit(stackQuery(target.reader), chunk);
        return;
      } catch (error) {
        const refusal = refusalOf(error);
        if (!refusal?.noRoom || !target.onWait) throw error;
        if (tries === 0) target.onWait(refusal.message);
        await session.outside(new Promise((resolve) => setTimeout(resolve, ROOM_PAUSE_MS)));
      }
    }
  }

  private keepAlive(): Cancel {
    const { session } = this;
    let cancel: Cancel;
    const schedule = (): void => {
      cancel = session.line.clock.after(KEEP_ALIVE_MS, () => {
        if (this.state === 'partial') session.tell(stackQuery(this.target.reader), this.emptyChunk);
        schedule();
      });
    };
    schedule();
    return () => cancel();
  }
}
