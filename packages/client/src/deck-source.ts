export interface DeckSource {
  /** For messages. */
  name: string;
  /** The bytes as they are: the card reader makes cards of them. */
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}
