// Sees a scenario through an installation: the deck, the callers, the jobs that they sent, and then the stop.

import { type Cancel, Client } from '@gecos/bus';
import {
  ClientSession,
  DeckSender,
  type DeckSource,
  JobFollower,
  type JobTracker,
  type RunOutput,
} from '@gecos/client';
import type { RunningInstallation } from '@gecos/installation';
import { deckQuery, keyboardQuery } from '@gecos/protocol';
import { Calling, type Exchange } from '../callers.ts';
import type { Evidence, JobEnding } from '../evidence.ts';
import type { Scenario } from '../scenario/scenario.ts';

export interface Visit {
  scenario: Scenario;
  deck: DeckSource;
  exchange: Exchange;
  output: RunOutput;
  signal: AbortSignal;
}

/** What only the client knows. It is filled in as the run goes, so that it outlasts a failure. */
export type Notes = Pick<Evidence, 'calls' | 'jobs' | 'stopAt'>;

export async function attend(
  installation: RunningInstallation,
  tracker: JobTracker,
  visit: Visit,
  notes: Notes,
): Promise<void> {
  const { scenario, deck, exchange, output } = visit;
  const session = new ClientSession(installation, visit.signal);
  const follower = new JobFollower(session, tracker, output);
  const { watcher } = follower;
  const callings: Calling[] = [];
  let stopTyping: Cancel | undefined;
  try {
    const { reader, epoch, console } = await watcher.awaitBoot();
    installation.announce({});
    // The end of a call is no news, and waiting for the next poll would count as machine time.
    callings.push(...scenario.callers.map((caller) => new Calling(caller, exchange, () => session.wakeUp('state'))));
    stopTyping = typeCommands(installation, console, scenario.commands);
    const sender = new DeckSender(session, { reader, epoch, cut: false }, tracker.entries[0].id, deck);
    await sender.send();
    await follower.followDecks([sender]);

    // ECHO has ended with the deck, so a caller who was cut off from it would wait for ever.
    for (const [at, { program }] of scenario.callers.entries()) if (program === 'ECHO') callings[at].stop();
    await watcher.watch(() => callings.some((it) => !it.isDone));
    for (const at of scenario.callers.keys()) notes.jobs.push(...(await remoteJobs(session, `R${at + 1}`)));

    stopTyping();
    await watcher.requireRunning();
    notes.stopAt = Math.round(1e6 * (tracker.report?.machineSeconds ?? 0));
    await watcher.stop();
  } finally {
    stopTyping?.();
    for (const calling of callings) calling.stop();
    notes.calls = callings.flatMap((it) => it.calls);
    session.close();
  }
}

/** A command whose time has not come when the jobs have ended is never typed. */
function typeCommands(
  { bus, clock, client }: RunningInstallation,
  console: string,
  commands: Scenario['commands'],
): Cancel {
  const operator = new Client(bus, clock, `${client}-operator`);
  const leaving = new AbortController();
  const timers = commands.map(({ atMs, line }, at) =>
    clock.after(atMs, () => {
      // No checker counts on a command's having been typed.
      operator.ask(keyboardQuery(console), { id: `command-${at}`, line }, { signal: leaving.signal }).catch(() => {});
    }),
  );
  return () => {
    for (const cancel of timers) cancel();
    leaving.abort();
  };
}

/** Waits for the jobs of a remote deck, if there was one: its station may have been cut off for good. */
async function remoteJobs(session: ClientSession, deck: string): Promise<JobEnding[]> {
  for (;;) {
    const { jobs, state } = await session.ask(deckQuery, { deck, from: 0 });
    if (state !== 'running' || jobs.every((job) => job.state === 'ended')) return jobs;
    await session.nextNews();
  }
}
