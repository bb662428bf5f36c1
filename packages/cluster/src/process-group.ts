// The processes of one cluster, and the files that tell of them.

import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ClusterDescription, clusterFileIn, withPathInErrors, writeClusterFile } from '@gecos/installation/node';
import { type Reaper, startReaper } from './reaper.ts';
import { type ChildProgram, SupervisedProcess, type SupervisorEvents } from './supervised.ts';

const UPDATE_PAUSE_MS = 1000;

export class ProcessGroup {
  /** For files that last only as long as the processes. */
  readonly scratchFolder: string;
  private readonly failure = new AbortController();
  readonly failed: AbortSignal = this.failure.signal;
  private readonly clusterFile: string;
  private readonly logFile: string;
  /** While this file is there, the others are ours. In a folder that has been made anew, they may be another's. */
  private readonly mark: string;
  private readonly reaper: Reaper;
  private readonly events: SupervisorEvents;
  /** Those that were started together. */
  private readonly waves: SupervisedProcess[][] = [];
  private announced: ClusterDescription | undefined;
  private updateTimer: NodeJS.Timeout | undefined;

  constructor(out: string, onRestart: (notice: string) => void) {
    this.scratchFolder = join(out, '.cluster');
    this.clusterFile = clusterFileIn(out);
    this.logFile = join(out, 'services.log');
    this.removeFiles();
    this.mark = join(this.scratchFolder, `launcher-${process.pid}`);
    withPathInErrors(this.scratchFolder, () => {
      mkdirSync(this.scratchFolder, { mode: 0o700 });
      writeFileSync(this.mark, '');
    });
    this.reaper = startReaper([this.mark, this.clusterFile, this.scratchFolder]);
    this.events = {
      onProcessChange: () => this.reaper.watch(this.waves.flat().flatMap((child) => child.livePid ?? [])),
      onReady: () => this.updateClusterFile(),
      onLine: (name, line) => this.log(line.startsWith('{') ? line : JSON.stringify({ name, msg: line })),
      onRestart,
      onFailure: (error) => this.failure.abort(error),
    };
  }

  /** Resolves when all of them are ready. If one never is, `failed` aborts instead. */
  async start(programs: readonly ChildProgram[]): Promise<void> {
    const wave = programs.map((program) => new SupervisedProcess(program, this.events));
    this.waves.push(wave);
    for (const child of wave) child.start();
    await Promise.all(wave.map((child) => child.ready));
  }

  named(name: string): SupervisedProcess | undefined {
    return this.waves.flat().find((child) => child.name === name);
  }

  /** Writes cluster.json, and keeps it true from now on. */
  announce(announcement: ClusterDescription): void {
    this.announced = announcement;
    this.writeClusterFile();
  }

  /** Adds a line of JSON to services.log. A full disk loses the line and not the run. */
  log(line: string): void {
    try {
      if (existsSync(this.mark)) appendFileSync(this.logFile, `${line.trimEnd()}\n`);
    } catch {}
  }

  /** The last to start are the first to stop. */
  async stop(): Promise<void> {
    this.announced = undefined;
    for (const wave of this.waves.toReversed()) await Promise.all(wave.map((child) => child.stop()));
    await this.reaper.dismiss();
    if (existsSync(this.mark)) this.removeFiles();
  }

  private writeClusterFile(): void {
    if (!this.announced || !existsSync(this.mark)) return;
    const pids = Object.fromEntries(this.waves.flat().map((child) => [child.name, child.readyPid]));
    writeClusterFile(this.clusterFile, this.announced, pids);
  }

  /** On a full disk the old file stays until there is room. Only its process ids are out of date. */
  private updateClusterFile(): void {
    clearTimeout(this.updateTimer);
    try {
      this.writeClusterFile();
    } catch {
      this.updateTimer = setTimeout(() => this.updateClusterFile(), UPDATE_PAUSE_MS).unref();
    }
  }

  private removeFiles(): void {
    withPathInErrors(this.clusterFile, () => rmSync(this.clusterFile, { force: true }));
    withPathInErrors(this.scratchFolder, () => rmSync(this.scratchFolder, { recursive: true, force: true }));
  }
}
