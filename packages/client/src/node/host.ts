// The life of an installation: claim the folder, start, attend to it, and leave a summary whatever happens.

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
import { JobTracker } from '../job-tracker.ts';
import { outcomeOf, type RunOutcome } from '../submit.ts';

const SUMMARY = 'summary.json';

export interface HostOptions {
  setup: Setup;
  /** Those that are known before the start. */
  decks?: readonly DeckSource[];
  start(): RunningInstallation | Promise<RunningInstallation>;
}

type Attend = (installation: RunningInstallation, tracker: JobTracker) => Promise<void>;

export async function hostInstallation(options: HostOptions, attend: Attend): Promise<RunOutcome> {
  const { out } = options.setup;
  const claim = diskFolder(out).place('installation');
  const release = lockFolder(claim, out);
  try {
    setAside(diskFolder(out), SUMMARY);
    return withSummaryWritten(await inInstallation(options, attend), options.setup, claim);
  } finally {
    release();
  }
}

/** The disk that has no room for the summary may be what ended the run, and the run's own outcome must not be lost. */
function withSummaryWritten(result: RunOutcome, { out, fsync }: Setup, claim: FileRef): RunOutcome {
  try {
    if (!claim.isLockedHere()) throw new InstallationError(`${out}: it was removed while in use, so it has no summary`);
    replaceFile(join(out, SUMMARY), `${JSON.stringify(result.summary, undefined, 2)}\n`, { flush: fsync });
    return result;
  } catch (error) {
    const causes = [result.summary.failure ?? [], messageOf(error)].flat();
    // An interrupt or a mistake of the user's keeps its own message and exit code.
    const isInstallationFault = result.error === undefined || result.error instanceof InstallationError;
    return isInstallationFault
      ? { ...result, exitCode: Exit.installationFailed, error: new InstallationError(causes.join('; ')) }
      : result;
  }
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

async function inInstallation(options: HostOptions, attend: Attend): Promise<RunOutcome> {
  let tracker = new JobTracker('', options.decks);
  try {
    const installation = await options.start();
    try {
      tracker = new JobTracker(installation.client, options.decks);
      await installation.drive(attend(installation, tracker));
    } finally {
      await installation.close();
    }
    return outcomeOf(tracker);
  } catch (error) {
    return outcomeOf(tracker, error);
  }
}
