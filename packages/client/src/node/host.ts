// The life of an installation: claim the folder, start, attend to it, and leave a summary whatever happens.

import { join } from 'node:path';
import { Exit, type Installation, InstallationError, messageOf, type Setup, UsageError } from '@gecos/installation';
import { replaceFile } from '@gecos/installation/node';
import { MediaError, type Place, setAside } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import type { Deck } from '../deck-source.ts';
import { JobBook } from '../job-tracker.ts';
import { type RunResult, resultOf } from '../submit.ts';

const SUMMARY = 'summary.json';

export interface Hosting {
  setup: Setup;
  /** Those that are known before the start. */
  decks?: readonly Deck[];
  start(): Installation | Promise<Installation>;
}

type Attend = (installation: Installation, book: JobBook) => Promise<void>;

export async function host(hosting: Hosting, attend: Attend): Promise<RunResult> {
  const { out } = hosting.setup;
  const claim = diskFolder(out).place('installation');
  const release = lockFolder(claim, out);
  try {
    setAside(diskFolder(out), SUMMARY);
    return withSummaryWritten(await inInstallation(hosting, attend), hosting.setup, claim);
  } finally {
    release();
  }
}

/** The disk that has no room for the summary may be what ended the run, and the run's own outcome must not be lost. */
function withSummaryWritten(result: RunResult, { out, fsync }: Setup, claim: Place): RunResult {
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

function lockFolder(place: Place, out: string): () => void {
  try {
    return place.lock();
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    const cause = error.message.slice(place.label.length).replace('file already exists', 'it is a file, not a folder');
    throw new UsageError(`${out}${cause}; ${cause.includes(';') ? 'or ' : ''}name another folder with --out`);
  }
}

async function inInstallation(hosting: Hosting, attend: Attend): Promise<RunResult> {
  let book = new JobBook('', hosting.decks);
  try {
    const installation = await hosting.start();
    try {
      book = new JobBook(installation.client, hosting.decks);
      await installation.drive(attend(installation, book));
    } finally {
      await installation.close();
    }
    return resultOf(book);
  } catch (error) {
    return resultOf(book, error);
  }
}
