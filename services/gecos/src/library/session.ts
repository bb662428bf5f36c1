// Implements the library's calls on the installation that it has started.

import {
  askFaults,
  ClientSession,
  type DeckSource,
  InstallationWatcher,
  inject,
  JobTracker,
  type LeftDecks,
  NO_OUTPUT,
  type RunOutput,
  submitDecks,
} from '@gecos/client';
import { makePlan } from '@gecos/faults';
import { type InstallationConnection, type RunningInstallation, type Setup, StoppedError } from '@gecos/installation';
import { type FaultSpec, faultSeed } from '@gecos/protocol';
import { watchMedia } from './media.ts';
import { checkArgument, publicError } from './public-errors.ts';
import type { RunResult } from './types.ts';

export class LibrarySession {
  private readonly installation: RunningInstallation;
  private readonly tracker: JobTracker;
  private readonly setup: Setup;
  private readonly session: ClientSession;
  private readonly watcher: InstallationWatcher;
  private readonly ending = new AbortController();
  private readonly calls = new Set<Promise<unknown>>();
  private isDriving = false;
  private clients = 0;

  /** `tracker` gets the units' counts and the strikes, for the final summary. */
  constructor(installation: RunningInstallation, tracker: JobTracker, setup: Setup) {
    this.installation = installation;
    this.tracker = tracker;
    this.setup = setup;
    this.session = new ClientSession(installation, undefined, (news) => tracker.noteNews(news));
    this.watcher = new InstallationWatcher(this.session, {
      console() {},
      report(report) {
        tracker.report = report;
      },
    });
  }

  async boot(): Promise<void> {
    await this.drive(this.watcher.awaitBoot());
  }

  run(bytes: Uint8Array, name: string): Promise<RunResult> {
    return this.submit([{ name, read: () => [bytes] }]);
  }

  finish(left: LeftDecks): Promise<RunResult> {
    return this.submit([], left);
  }

  private async submit(decks: readonly DeckSource[], left?: LeftDecks): Promise<RunResult> {
    const connection = this.newConnection();
    const tracker = new JobTracker(connection.client, decks);
    const readMedia = watchMedia(this.setup, left !== undefined);
    const collected = { paper: '', console: '' };
    const output: RunOutput = {
      ...NO_OUTPUT,
      wantsPaper: true,
      async paper(text) {
        collected.paper += text;
      },
      console(text) {
        collected.console += text;
      },
    };
    await this.drive(
      submitDecks(connection, tracker, { left, decks, cut: false, output, interrupt: connection.failed }),
    );
    return { jobs: tracker.summary().jobs, ...collected, ...readMedia() };
  }

  async inject(wanted: FaultSpec, seed: number): Promise<void> {
    const connection = this.newConnection();
    checkArgument('seed', seed, faultSeed);
    const fault = this.checked(wanted);
    const session = new ClientSession(connection);
    const injection = { id: connection.client, fault, seed };
    await this.drive(inject(session, injection).finally(session.close));
  }

  async stop(): Promise<void> {
    const { session, watcher, tracker } = this;
    const finish = async (): Promise<void> => {
      await watcher.stop();
      await askFaults(session, tracker);
    };
    this.ending.abort(new StoppedError());
    await this.drive(finish().finally(session.close));
  }

  private checked(fault: FaultSpec): FaultSpec {
    try {
      return makePlan({ faults: [fault] }, this.setup.site).faults[0];
    } catch (error) {
      const mistake = publicError(error, 'fault');
      // The caller gave a fault, and not the plan around it.
      mistake.place.path &&= mistake.place.path.replace('.faults[0]', '');
      throw mistake;
    }
  }

  private newConnection(): InstallationConnection {
    const { installation } = this;
    const failed = AbortSignal.any([this.ending.signal, installation.failed]);
    failed.throwIfAborted();
    return { ...installation, client: `${installation.client}-${++this.clients}`, failed };
  }

  /**
   * Runs the simulated clock until `call` settles. Overlapping calls share one loop, which ends with the last of them.
   */
  private drive<Result>(call: Promise<Result>): Promise<Result> {
    const forget = (): void => void this.calls.delete(settled);
    const settled = call.then(forget, forget);
    this.calls.add(settled);
    if (!this.isDriving) void this.driveAll();
    return call;
  }

  private async driveAll(): Promise<void> {
    this.isDriving = true;
    // Every waiting call has a timer pending, so the clock always has an event to advance to.
    while (this.calls.size > 0) await this.installation.drive(Promise.race(this.calls));
    this.isDriving = false;
  }
}
