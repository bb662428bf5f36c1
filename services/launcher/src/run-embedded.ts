import type { FaultPlan } from '@gecos/bus';
import { makeSite, type SiteDescription } from '@gecos/site';
import type { RunOutput } from './client/follower.ts';
import type { Summary } from './client/job-book.ts';
import { startEmbedded } from './embedded.ts';
import { isForeseen } from './errors.ts';
import { type Deck, deckAt } from './inputs/decks.ts';
import { checkMounts, parseMount } from './inputs/mounts.ts';
import type { Setup, Speed } from './installation.ts';
import { runDecks } from './run-decks.ts';

export interface EmbeddedRun {
  /** A path, or a deck in memory. */
  decks: readonly (string | { name: string; content: string | Uint8Array })[];
  /** The installation's folder. */
  out: string;
  site?: SiteDescription;
  /** As `--mount` takes them: `CR2=data.txt,cut`. */
  mounts?: readonly string[];
  faults?: FaultPlan;
  speed?: Speed;
  cut?: boolean;
}

export interface EmbeddedResult {
  summary: Summary;
  /** What `gecos run` writes to standard output. */
  paper: string;
  console: string;
  /** The messages of rejected and aborted jobs, and the services' errors. */
  errors: string[];
  exitCode: number;
}

/** `gecos run`, in this process. It throws for a bad input or a bug; a failed installation is in `summary.failure`. */
export async function runEmbedded(run: EmbeddedRun): Promise<EmbeddedResult> {
  const { out, faults, speed = 'max', cut = false } = run;
  const mounts = (run.mounts ?? []).map(parseMount);
  const setup: Setup = { site: makeSite(run.site), out, mounts, speed, fsync: false, faults };
  checkMounts(setup);
  const decks = run.decks.map((deck): Deck => {
    return typeof deck === 'string'
      ? deckAt(deck, setup)
      : { name: deck.name, read: () => [Buffer.from(deck.content)] };
  });

  const heard = { paper: '', console: '', errors: [] as string[] };
  const output: RunOutput = {
    wantsPaper: true,
    async paper(text) {
      heard.paper += text;
    },
    console(text) {
      heard.console += text;
    },
    error: (message) => heard.errors.push(message),
    notice() {},
    progress() {},
  };
  const interrupt = new AbortController().signal;
  const start = () => startEmbedded(setup, output.error);
  const { summary, exitCode, error } = await runDecks({ setup, decks, cut, output, interrupt, start });
  if (error !== undefined && !isForeseen(error)) throw error;
  return { ...heard, summary, exitCode };
}
