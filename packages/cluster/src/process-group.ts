// Manages the child processes of one cluster, together with cluster.json and services.log.

import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ClusterDescription, clusterFileIn, withPathInErrors, writeClusterFile } from '@gecos/installation/node';
import { type Reaper, startReaper } from './reaper.ts';
import { type ChildProgram, SupervisedProcess, type SupervisorEvents } from './supervised.ts';

const UPDATE_PAUSE_MS = 1000;

export class ProcessGroup {
  /** A folder for files that are removed when the processes stop. */
  readonly scratchFolder: string;
  private readonly failure = new AbortController();
  readonly failed: AbortSignal = this.failure.signal;
  private readonly clusterFile: string;
  private readonly logFile: string;
  /**
   * The group writes or removes its other files only while this one exists. If the folder has been deleted and
   * recreated, those files may belong to another installation.
   */
  private readonly markerFile: string;
  private readonly reaper: Reaper;
  private readonly events: SupervisorEvents;
  /** The children, grouped by the call of `start` that started them. */
  private readonly batches: SupervisedProcess[][] = [];
  private otherPid: number | undefined;
  private announced: ClusterDescription | undefined;
  private updateTimer: NodeJS.Timeout | undefined;

  constructor(out: string, onRestart: (notice: string) => void) {
    this.scratchFolder = join(out, '.cluster');
    this.clusterFile = clusterFileIn(out);
    this.logFile = join(out, 'services.log');
    this.removeFiles();
    this.markerFile = join(this.scratchFolder, `launcher-${process.pid}`);
    withPathInErrors(this.scratchFolder, () => {
      mkdirSync(this.scratchFolder, { mode: 0o700 });
      writeFileSync(this.markerFile, '');
    });
    this.reaper = startReaper([this.markerFile, this.clusterFile, this.scratchFolder]);
    this.events = {
      onProcessChange: () => this.watchAlso(this.otherPid),
      onReady: () => this.updateClusterFile(),
      onLine: (name, line) => this.log(line.startsWith('{') ? line : JSON.stringify({ name, msg: line })),
      onRestart,
      onFailure: (error) => this.failure.abort(error),
    };
  }

  /**
   * Starts the programs, and resolves when all are ready. If one fails to start, `failed` aborts and this never
   * resolves.
   */
  async start(programs: readonly ChildProgram[]): Promise<void> {
    const batch = programs.map((program) => new SupervisedProcess(program, this.events));
    this.batches.push(batch);
    for (const child of batch) child.start();
    await Promise.all(batch.map((child) => child.ready));
  }

  /** Has the reaper stop this process too, though the group does not supervise it. */
  watchAlso(pid: number | undefined): void {
    this.otherPid = pid;
    this.reaper.watch([pid, ...this.batches.flat().map((child) => child.livePid)].flatMap((it) => it ?? []));
  }

  named(name: string): SupervisedProcess | undefined {
    return this.batches.flat().find((child) => child.name === name);
  }

  /** Writes cluster.json, and rewrites it whenever a child restarts. */
  announce(announcement: ClusterDescription): void {
    this.announced = announcement;
    this.writeClusterFile();
  }

  /** Appends a line of JSON to services.log. If the disk is full, the line is dropped and the run continues. */
  log(line: string): void {
    try {
      if (existsSync(this.markerFile)) appendFileSync(this.logFile, `${line.trimEnd()}\n`);
    } catch {}
  }

  /** Stops the children in the reverse of their starting order. */
  async stop(): Promise<void> {
    this.announced = undefined;
    for (const batch of this.batches.toReversed()) await Promise.all(batch.map((child) => child.stop()));
    await this.reaper.dismiss();
    if (existsSync(this.markerFile)) this.removeFiles();
  }

  private writeClusterFile(): void {
    if (!this.announced || !existsSync(this.markerFile)) return;
    const pids = Object.fromEntries(this.batches.flat().map((child) => [child.name, child.readyPid]));
    writeClusterFile(this.clusterFile, this.announced, pids);
  }

  /**
   * Rewrites cluster.json, and retries until the disk has room. Meanwhile the old file stays, with only its process ids
   * out of date.
   */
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
