// Plays a scenario against a running installation: submits the deck, runs the callers, waits for the jobs that they
// sent, and stops the installation.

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
import type { Evidence, JobEnding } from '../evidence.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { type Dialer, ScriptedCaller } from '../scripted-caller.ts';

export interface PlayOptions {
  scenario: Scenario;
  deck: DeckSource;
  dialer: Dialer;
  output: RunOutput;
  signal: AbortSignal;
}

/** The evidence that only the client has. It is filled in as the run goes, so it is still there if the run throws. */
export type ClientEvidence = Pick<Evidence, 'calls' | 'jobs' | 'stopAt'>;

export async function playScenario(
  installation: RunningInstallation,
  tracker: JobTracker,
  options: PlayOptions,
  collected: ClientEvidence,
): Promise<void> {
  const { scenario, deck, dialer, output } = options;
  const session = new ClientSession(installation, options.signal);
  const follower = new JobFollower(session, tracker, output);
  const { watcher } = follower;
  const callers: ScriptedCaller[] = [];
  let stopTyping: Cancel | undefined;
  try {
    const { reader, epoch, console } = await watcher.awaitBoot();
    installation.announce({});
    // The processor publishes nothing when a call ends, so the caller wakes the watcher. Waiting for the next poll
    // would add to the run's machine time.
    callers.push(
      ...scenario.callers.map((caller) => new ScriptedCaller(caller, dialer, () => session.wakeUp('state'))),
    );
    stopTyping = typeCommands(installation, console, scenario.commands);
    const sender = new DeckSender(session, { reader, epoch, cut: false }, tracker.entries[0].id, deck);
    await sender.send();
    await follower.followDecks([sender]);

    // ECHO ends with the deck, so a caller that was disconnected from it would wait for ever.
    for (const [at, { program }] of scenario.callers.entries()) if (program === 'ECHO') callers[at].stop();
    await watcher.watch(() => callers.some((it) => !it.isDone));
    for (const at of scenario.callers.keys()) collected.jobs.push(...(await remoteJobs(session, `R${at + 1}`)));

    stopTyping();
    await watcher.awaitBoot();
    collected.stopAt = Math.round(1e6 * (tracker.report?.machineSeconds ?? 0));
    await watcher.stop();
  } finally {
    stopTyping?.();
    for (const caller of callers) caller.stop();
    collected.calls = callers.flatMap((it) => it.calls);
    session.close();
  }
}

/** Schedules the operator's commands on the console. Returns a function that cancels those not yet typed. */
function typeCommands(
  { bus, clock, client }: RunningInstallation,
  console: string,
  commands: Scenario['commands'],
): Cancel {
  const operator = new Client(bus, clock, `${client}-operator`);
  const aborter = new AbortController();
  const timers = commands.map(({ atMs, line }, at) =>
    clock.after(atMs, () => {
      // A failure is ignored, because no checker assumes that a command was typed.
      operator.ask(keyboardQuery(console), { id: `command-${at}`, line }, { signal: aborter.signal }).catch(() => {});
    }),
  );
  return () => {
    for (const cancel of timers) cancel();
    aborter.abort();
  };
}

/** Waits for the jobs of a remote deck to end. There may be none: the station may have been disconnected for good. */
async function remoteJobs(session: ClientSession, deck: string): Promise<JobEnding[]> {
  for (;;) {
    const { jobs, state } = await session.ask(deckQuery, { deck, from: 0 });
    if (state !== 'running' || jobs.every((job) => job.state === 'ended')) return jobs;
    await session.nextNews();
  }
}
