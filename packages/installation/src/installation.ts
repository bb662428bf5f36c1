// What the two ways to run have in common.

import type { Bus, Clock } from '@gecos/bus';
import type { Ports } from './setup.ts';

/** A client's way to an installation, whoever started it. */
export interface InstallationConnection {
  bus: Bus;
  clock: Clock;
  /** No other client of the installation has this name. */
  client: string;
  /** How long to go without news before asking anyway. */
  pollMs: number;
  /** Aborts, with the cause, when the installation can no longer answer. */
  failed: AbortSignal;
}

export interface RunningInstallation extends InstallationConnection {
  /** The ports that were bound. It rejects if one cannot be had. */
  ports: Promise<Ports>;
  /** Lets other clients find it, if they can reach it at all. */
  announce(ports: Ports): void;
  /** Lets time pass until the work is done. */
  drive<Result>(work: Promise<Result>): Promise<Result>;
  /** Ends every service, and every process that was started. */
  close(): Promise<void>;
}

export const REAL_POLL_MS = 1000;

export function newClientName(): string {
  return `client-${crypto.randomUUID().slice(-12)}`;
}
