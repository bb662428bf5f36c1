import { type Errand, type RunResult, seeThrough } from '../submit.ts';
import { type Hosting, host } from './host.ts';

/** Starts an installation for these decks, and stops it after them. */
export function runDecks(run: Hosting & Errand): Promise<RunResult> {
  return host(run, (installation, book) => seeThrough(installation, book, run, installation));
}
