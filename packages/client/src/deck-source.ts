export interface DeckSource {
  /** The name that error messages use for the deck. */
  name: string;
  /** Returns the file's raw bytes. The card reader parses them into cards. */
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}
