/** The way to a caller: a socket, or a test's stand-in for one. */
export interface Wire {
  /** Always takes the bytes. False means that the wire is full until `drained`. */
  write(bytes: Uint8Array): boolean;
  end(): void;
  pause(): void;
  resume(): void;
}

/** What whoever holds the wire tells the DATANET-30. */
export interface Call {
  receive(bytes: Uint8Array): void;
  drained(): void;
  closed(): void;
}
