// The settings that an installation is started with, whether it is simulated or runs as a cluster.

import { type Reach, whyOutOfReach } from '@gecos/faults';
import type { Mount } from '@gecos/media';
import type { ProgramLibrary } from '@gecos/programs';
import type { FaultPlan } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { Observer } from '@gecos/trace';
import { UsageError } from './errors.ts';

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
  library?: ProgramLibrary;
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

/** Refuses a plan that would have to signal a process which someone else started. */
export function checkReach({ faults, reach = 'none' }: Setup): void {
  for (const [index, fault] of faults?.faults.entries() ?? []) {
    const why = whyOutOfReach(fault, reach);
    if (why) throw new UsageError(`fault ${index + 1} of the plan: ${why}`);
  }
}

const EVERY_ADDRESS = ['0.0.0.0', '::'];

export function panelAddress({ host = LOOPBACK, panelToken }: Setup, { panel }: Ports): string | undefined {
  if (panel === undefined) return undefined;
  const name = EVERY_ADDRESS.includes(host) ? LOOPBACK : host.includes(':') ? `[${host}]` : host;
  return `http://${name}:${panel}${panelToken ? `/#token=${encodeURIComponent(panelToken)}` : ''}`;
}
