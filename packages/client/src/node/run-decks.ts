import { type RunOutcome, type Submission, submitDecks } from '../submit.ts';
import { type HostOptions, hostInstallation } from './host.ts';

/** Starts an installation, runs the decks on it, and stops it. */
export function runDecks(run: HostOptions & Submission): Promise<RunOutcome> {
  return hostInstallation(run, (installation, tracker) => submitDecks(installation, tracker, run, installation));
}
