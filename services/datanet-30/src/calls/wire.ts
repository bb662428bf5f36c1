import type { ServiceContext } from '@gecos/bus';

/** The way to a caller: a socket, or a test's stand-in for one. */
export interface Wire {
  /** Always takes the bytes. False means that the wire is full until `drained`. */
  write(bytes: Uint8Array): boolean;
  end(): void;
  pause(): void;
  resume(): void;
}

/** What whoever holds the wire tells the DATANET-30. */
export interface CallEvents {
  receive(bytes: Uint8Array): void;
  drained(): void;
  closed(): void;
}

export interface CallServer {
  /** Resolves to the port that was bound, or to undefined if the server was closed first. */
  listening: Promise<number | undefined>;
  close(): void;
}

/** Starts a server that calls `answer` with each new connection. */
export type StartCallServer = (context: ServiceContext, answer: (wire: Wire) => CallEvents) => CallServer;
