// Nothing that the machine does may be seen outside before the journal has what led to it. So its messages and trace
// events wait here until the end of its turn. The digest of the messages shows whether a replay did the same.

import { HALF_SPAN } from '@gecos/ge600';
import { crc32, encodeUtf8 } from '@gecos/media';
import type { Connect } from '@gecos/protocol';

const FNV_PRIME = 0x01000193;

interface Effect {
  run(): void;
  /** True if a replay runs it too. */
  isReplayed: boolean;
}

export class Outbox {
  /** False if there is no journal. Every effect then runs at once. */
  readonly isJournalled: boolean;
  digest = 0;
  /** True if the job catalogue must be written before the effects run. */
  isWorkChanged = false;
  /** The files to make under `earlier/` before the journal is written. */
  texts: { name: string; text: string }[] = [];
  private effects: Effect[] = [];

  constructor(isJournalled: boolean) {
    this.isJournalled = isJournalled;
  }

  get isEmpty(): boolean {
    return this.effects.length === 0 && !this.isWorkChanged;
  }

  add(run: () => void, isReplayed = false): void {
    if (this.isJournalled) this.effects.push({ run, isReplayed });
    else run();
  }

  release(isReplaying: boolean): void {
    const { effects } = this;
    this.effects = [];
    this.texts = [];
    this.isWorkChanged = false;
    for (const { run, isReplayed } of effects) if (isReplayed || !isReplaying) run();
  }

  digestMessage(message: object): void {
    if (this.isJournalled) this.digest = crc32(encodeUtf8(JSON.stringify(message)), this.digest);
  }

  /** Connects are many and long, so their numbers are mixed in directly, by FNV-1a. */
  digestConnect({ number, at, mailboxes, readAhead }: Connect): void {
    if (!this.isJournalled) return;
    let { digest } = this;
    for (const word of [number, at, ...Object.values(mailboxes)]) {
      digest = Math.imul(Math.imul(digest ^ word, FNV_PRIME) ^ (word / HALF_SPAN), FNV_PRIME);
    }
    const { halves } = readAhead.words;
    for (let half = 0; half < halves.length; half++) digest = Math.imul(digest ^ halves[half], FNV_PRIME);
    this.digest = digest >>> 0;
  }
}
