// The body of `gecos up`: runs an installation until it is told to stop.

import { DEFAULT_PATIENCE_MS } from '@gecos/bus';
import {
  askFaults,
  ClientSession,
  ConsoleInput,
  InstallationWatcher,
  type JobTracker,
  type KnownDeck,
  type RunOutcome,
  withGracePeriod,
} from '@gecos/client';
import { type HostOptions, hostInstallation } from '@gecos/client/node';
import {
  InstallationError,
  InterruptedError,
  panelAddress,
  type RunningInstallation,
  StoppedError,
  UsageError,
} from '@gecos/installation';
import { decksForSummary } from '../inputs/left-work.ts';
import { openKeyboard } from '../terminal/keyboard.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

/** A second signal aborts the stop only after this long, because one Ctrl-C or hang-up often arrives twice. */
const SLOW_STOP_MS = 2000;
const LONGEST_STOP_MS = 60_000;
const EARLIER_CONSOLE_LINES = 20;

interface UpContext extends HostOptions {
  terminal: UserTerminal;
  interrupt: AbortSignal;
  /** The last boot in the folder. If it goes on, most of its console has been seen. */
  earlierEpoch?: number;
}

export function runUntilStopped(context: UpContext): Promise<RunOutcome> {
  // The jobs are read from the folder at the end, so that this process keeps nothing for each.
  const recordedDecks = (hasBooted: boolean): KnownDeck[] => decksForSummary(context.setup.out, hasBooted);
  return hostInstallation({ ...context, recordedDecks }, (installation, tracker) =>
    serveUntilStopped(installation, tracker, context),
  );
}

async function serveUntilStopped(
  installation: RunningInstallation,
  tracker: JobTracker,
  { setup, terminal, interrupt, earlierEpoch }: UpContext,
): Promise<void> {
  const session = new ClientSession(installation, interrupt, (news) => tracker.noteNews(news));
  // Queries need no timeout, because a processor that dies is started again.
  session.setDefaultTimeout(Number.POSITIVE_INFINITY, terminal);
  const input = new ConsoleInput(session, terminal, setup.speed);
  const watcher = new InstallationWatcher(session, {
    console: (text) => input.showOutput(text),
    report: (report) => {
      tracker.report = report;
    },
  });

  async function serve(): Promise<void> {
    const ports = await installation.ports;
    const { epoch, console } = await watcher.awaitBoot();
    if (epoch === earlierEpoch) await watcher.showConsoleTail(EARLIER_CONSOLE_LINES);
    installation.announce(ports);
    if (ports.panel) terminal.notice(`the panel is at ${panelAddress(setup, ports)}`);
    if (ports.telnet) terminal.notice(`terminals call with: telnet ${setup.host} ${ports.telnet}`);
    terminal.notice(`up in ${setup.out}; type HELP for the operator's commands, or Ctrl-C to stop`);
    const keyboard = openKeyboard(terminal, console);
    const watching = watcher.watch();
    const typing = input.typeAll(console, keyboard).catch((error) => {
      if (!(error instanceof UsageError)) throw error;
      terminal.error(`gecos: ${error.message}`);
    });
    await Promise.race([watching, typing.then(() => watching)]).finally(keyboard.close);
  }

  try {
    await serve().catch((error) => {
      if (!(error instanceof InterruptedError || error instanceof StoppedError)) throw error;
    });
    session.setDefaultTimeout(DEFAULT_PATIENCE_MS);
    await stopCleanly(session, watcher, terminal);
    await askFaults(session, tracker);
  } catch (error) {
    await withGracePeriod(session, () => askFaults(session, tracker).then(() => watcher.copyConsole()));
    throw error;
  } finally {
    session.close();
  }
}

async function stopCleanly(
  session: ClientSession,
  watcher: InstallationWatcher,
  terminal: UserTerminal,
): Promise<void> {
  const cutShort = new AbortController();
  const giveUp = (why: string): void => cutShort.abort(new InstallationError(`${why}; the accounts may lack records`));
  const timers = [
    setTimeout(() => giveUp(`the installation did not stop in ${LONGEST_STOP_MS / 1000} seconds`), LONGEST_STOP_MS),
    setTimeout(() => {
      catchInterrupts().addEventListener('abort', () => giveUp('the stop was cut short'));
      terminal.notice('still stopping; another Ctrl-C gives up');
    }, SLOW_STOP_MS),
  ];
  session.setInterrupt(cutShort.signal);
  try {
    await watcher.stop();
  } finally {
    for (const timer of timers) clearTimeout(timer);
  }
}
