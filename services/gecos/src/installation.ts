// What the two ways to run have in common.

import { randomBytes } from 'node:crypto';
import type { Bus, Clock } from '@gecos/bus';
import type { Reach } from '@gecos/faults';
import type { Mount } from '@gecos/media';
import type { ProcessorOptions } from '@gecos/processor';
import type { FaultPlan } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { Observer } from '@gecos/trace';

/** No waiting, or so many times the speed of 1968. */
export type Speed = number | 'max';

/** Where people can call in. Port 0 is any free one. */
export interface Ports {
  telnet?: number;
  /** There is a panel only if it has a port. */
  panel?: number;
}

export const LOOPBACK = '127.0.0.1';
export const DEFAULT_OUT = 'gecos-out';

export interface Setup {
  site: Site;
  /** The installation's folder. */
  out: string;
  mounts: readonly Mount[];
  speed: Speed;
  fsync: boolean;
  faults?: FaultPlan;
  /** The processes that whoever started the installation can kill and pause; none unless given. */
  reach?: Reach;
  /** The file to write the trace to. */
  trace?: string;
  /** Hears what would go into a trace. It cannot reach a processor in another process. */
  observe?: Observer;
  /** Slave programs for `$ PROGRAM`. They too cannot reach another process. */
  library?: ProcessorOptions['library'];
  /** A person is at the console, so liveness time is real. */
  attended?: boolean;
  /** That person also mounts the reels and answers GEPR. */
  manual?: boolean;
  /** No terminal can ever call, so a program that waits for one would wait for ever. */
  isCutOff?: boolean;
  /** The address that `ports` are opened on. */
  host?: string;
  ports?: Ports;
  panelToken?: string;
}

/** A client's way to an installation, whoever started it. */
export interface Line {
  bus: Bus;
  clock: Clock;
  /** No other client of the installation has this name. */
  client: string;
  /** How long to go without news before asking anyway. */
  pollMs: number;
  /** Aborts, with the cause, when the installation can no longer answer. */
  failed: AbortSignal;
}

export interface Installation extends Line {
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
  return `client-${randomBytes(6).toString('hex')}`;
}
