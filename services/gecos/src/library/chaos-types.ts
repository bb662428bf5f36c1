// The public types of `chaos`. This file imports no workspace, so that its declarations stand alone.

import type { DeviceType, Fault, Site } from './schema-types.ts';

export interface ChaosOptions {
  /** Each deck's path, or its content. Without decks, each seed makes up a site, jobs and callers. */
  decks?: readonly (string | { text: string | Uint8Array; name?: string })[];
  /** The path of a site file, or the content of one as an object. */
  site?: string | Site;
  /** Files to mount, in the syntax of `--mount`. A reel with a ring is copied for each run. */
  mounts?: readonly string[];
  /** Shell commands that take the place of these device services. They imply `cluster`. */
  services?: Readonly<Partial<Record<DeviceType, string>>>;
  /** Drops what a line of a deck holds past column 80. */
  cut?: boolean;
  /** The first seed; 1 by default. */
  seed?: number;
  /** How many seeds: 100 by default, 3 on a cluster, or 1 if `seed` is given. */
  seeds?: number;
  /** How many embedded seeds run at once, each in a process of its own. With 1, they run in this process. */
  workers?: number;
  /** Runs one process a service, over a private nats-server. */
  cluster?: boolean;
  /** The folder in which to keep each failing seed's files and page. Without it, nothing is kept. */
  out?: string;
  /** Ends the campaign, which then rejects with a StoppedError once its processes are gone. */
  signal?: AbortSignal;
}

export interface ChaosFailure {
  seed: number;
  violations: { checker: string; message: string }[];
  /** How many faults the seed's plan had before it was shrunk. */
  planned: number;
  /** The faults that are left after shrinking. */
  faults: Fault[];
  /** The shell command that runs the seed again. */
  replay: string;
  /** With `out`: the folder of the seed's files, and the HTML page in it. */
  folder?: string;
  page?: string;
}

/** What `gecos chaos --json` prints. */
export interface ChaosReport {
  /** It is empty if every seed has passed. A campaign stops at its fifth. */
  failures: ChaosFailure[];
  mode: 'embedded' | 'cluster';
  firstSeed: number;
  /** How many seeds were run. */
  seeds: number;
  /** The counts of jobs by outcome, of strikes by kind, and of the times that each recovery path was taken. */
  jobs: Record<string, number>;
  strikes: Record<string, number>;
  paths: Record<string, number>;
  calls: number;
  connects: number;
  machineSeconds: number;
  wallSeconds: number;
  /** With decks: their names, and how they were judged, such as which output depends on timing. */
  decks?: string[];
  notes?: string[];
}
