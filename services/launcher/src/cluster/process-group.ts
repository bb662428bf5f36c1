// The processes of one cluster, and the files that tell of them.

import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../files.ts';
import type { NatsAddress } from '../inputs/nats-address.ts';
import { type Reaper, startReaper } from './reaper.ts';
import { type Overseer, type Program, Supervised } from './supervised.ts';

export class ProcessGroup {
  /** For files that last only as long as the processes. */
  readonly scratchFolder: string;
  private readonly failure = new AbortController();
  readonly failed: AbortSignal = this.failure.signal;
  private readonly clusterFile: string;
  private readonly logFile: string;
  private readonly reaper: Reaper;
  private readonly overseer: Overseer;
  /** Those that were started together. */
  private readonly waves: Supervised[][] = [];
  private announced: NatsAddress | undefined;

  constructor(out: string, onRestart: (notice: string) => void) {
    this.scratchFolder = join(out, '.cluster');
    this.clusterFile = join(out, 'cluster.json');
    this.logFile = join(out, 'services.log');
    this.removeFiles();
    mkdirSync(this.scratchFolder);
    this.reaper = startReaper([this.clusterFile, this.scratchFolder]);
    this.overseer = {
      onProcessChange: () => this.reaper.watch(this.waves.flat().flatMap((child) => child.livePid ?? [])),
      onReady: () => this.writeClusterFile(),
      onLine: (name, line) => this.log(line.startsWith('{') ? line : JSON.stringify({ name, msg: line })),
      onRestart,
      onFailure: (error) => this.failure.abort(error),
    };
  }

  /** Resolves when all of them are ready. If one never is, `failed` aborts instead. */
  async start(programs: readonly Program[]): Promise<void> {
    const wave = programs.map((program) => new Supervised(program, this.overseer));
    this.waves.push(wave);
    for (const child of wave) child.start();
    await Promise.all(wave.map((child) => child.ready));
  }

  /** Writes cluster.json, and keeps it true from now on. */
  announce(address: NatsAddress): void {
    this.announced = address;
    this.writeClusterFile();
  }

  /** Adds a line of JSON to services.log. A full disk loses the line and not the run. */
  log(line: string): void {
    try {
      appendFileSync(this.logFile, `${line.trimEnd()}\n`);
    } catch {}
  }

  /** The last to start are the first to stop. */
  async stop(): Promise<void> {
    this.announced = undefined;
    for (const wave of this.waves.toReversed()) await Promise.all(wave.map((child) => child.stop()));
    await this.reaper.dismiss();
    this.removeFiles();
  }

  private writeClusterFile(): void {
    if (!this.announced) return;
    const { url, token } = this.announced;
    const pids = Object.fromEntries(this.waves.flat().map((child) => [child.name, child.readyPid]));
    try {
      replaceFile(this.clusterFile, `${JSON.stringify({ nats: url, token, pids }, undefined, 2)}\n`, { mode: 0o600 });
    } catch (error) {
      this.failure.abort(error);
    }
  }

  private removeFiles(): void {
    rmSync(this.clusterFile, { force: true });
    rmSync(this.scratchFolder, { recursive: true, force: true });
  }
}
