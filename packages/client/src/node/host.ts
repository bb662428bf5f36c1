// Hosts an installation in this process: locks its folder, starts it, runs a client against it, stops it, and writes
// summary.json whatever the outcome.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  Exit,
  InstallationError,
  messageOf,
  type RunningInstallation,
  type Setup,
  UsageError,
} from '@gecos/installation';
import { replaceFile } from '@gecos/installation/node';
import { type FileRef, MediaError, setAside } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import type { DeckSource } from '../deck-source.ts';
import { JobTracker, type KnownDeck } from '../job-tracker.ts';
import { outcomeOf, type RunOutcome } from '../submit.ts';

const SUMMARY = 'summary.json';

export interface HostOptions {
  setup: Setup;
  /** The decks that are known before the start. The summary lists them even if the start fails. */
  decks?: readonly DeckSource[];
  /** Returns the decks that the folder records, once the installation has stopped. The summary lists them too. */
  recordedDecks?(hasBooted: boolean): readonly KnownDeck[];
  start(): RunningInstallation | Promise<RunningInstallation>;
}

type RunClient = (installation: RunningInstallation, tracker: JobTracker) => Promise<void>;

export async function hostInstallation(options: HostOptions, runClient: RunClient): Promise<RunOutcome> {
  const { out } = options.setup;
  const lockFile = lockFileIn(out);
  const release = lockFolder(lockFile, out);
  try {
    setAside(diskFolder(out), SUMMARY);
    return withSummaryWritten(await startRunAndStop(options, runClient), options.setup, lockFile);
  } finally {
    release();
  }
}

/**
 * Writes summary.json. If that fails, the error is added to the run's own error and does not replace it, since the same
 * full disk may have caused both.
 */
function withSummaryWritten(result: RunOutcome, { out, fsync }: Setup, lockFile: FileRef): RunOutcome {
  try {
    if (!lockFile.isLockedHere())
      throw new InstallationError(`${out}: it was removed while in use, so it has no summary`);
    replaceFile(join(out, SUMMARY), `${JSON.stringify(result.summary, undefined, 2)}\n`, { flush: fsync });
    return result;
  } catch (error) {
    const causes = [result.summary.failure ?? [], messageOf(error)].flat();
    // An interrupt or a usage error keeps its own message and exit code.
    const isInstallationFault = result.error === undefined || result.error instanceof InstallationError;
    if (!isInstallationFault) return result;
    const failure = causes.join('; ');
    const summary = { ...result.summary, failure };
    return { summary, exitCode: Exit.installationFailed, error: new InstallationError(failure) };
  }
}

const lockFileIn = (out: string): FileRef => diskFolder(out).place('installation');

/** Throws if an installation is running in the folder. That matters more than any other reason to refuse a start. */
export function refuseIfInUse(out: string): void {
  if (existsSync(out)) lockFolder(lockFileIn(out), out)();
}

function lockFolder(place: FileRef, out: string): () => void {
  try {
    return place.lock();
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    const cause = error.message.slice(place.label.length).replace('file already exists', 'it is a file, not a folder');
    throw new UsageError(`${out}${cause}; ${cause.includes(';') ? 'or ' : ''}name another folder with --out`);
  }
}

/** Hosts an installation that has no folder on the disk, and so neither a lock nor a summary.json. */
export async function startRunAndStop(options: HostOptions, runClient: RunClient): Promise<RunOutcome> {
  let tracker = new JobTracker('', options.decks);
  let outcome: RunOutcome;
  try {
    const installation = await options.start();
    try {
      tracker = new JobTracker(installation.client, options.decks);
      await installation.drive(runClient(installation, tracker));
    } finally {
      await installation.close();
    }
    outcome = outcomeOf(tracker);
  } catch (error) {
    outcome = outcomeOf(tracker, error);
  }
  if (!options.recordedDecks) return outcome;
  // These jobs are added last, so that they do not count in the exit code.
  tracker.putFirst(options.recordedDecks(!!tracker.report?.epoch));
  return { ...outcome, summary: tracker.summary(outcome.summary.failure) };
}
