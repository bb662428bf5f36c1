// A user's decks, and one run of them. The user's files are only read: the decks and each reel with a ring are copied.

import { chmodSync, copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DeckSource } from '@gecos/client';
import { DEVICES } from '@gecos/devices';
import { UsageError, type UserService, unlessAborted } from '@gecos/installation';
import { withPathInErrors } from '@gecos/installation/node';
import type { Mount } from '@gecos/media';
import { diskFolder, makeFolders } from '@gecos/media/node';
import { type Site, unitsOf } from '@gecos/site';
import { type Outputs, readOutputs } from '../decks/outputs.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { type Inputs, type Run, type RunOptions, runScenario } from './trial.ts';

/** Every run holds its events and its media in memory. */
const MAX_DECK_MIB = 16;

export interface UserDecks {
  /** `path` is where a deck can be read again. A pipe has none. */
  decks: readonly (DeckSource & { path?: string })[];
  /** True to drop what a line of a deck holds past column 80. */
  cut?: boolean;
  site: Site;
  /** The site's file. It is undefined for the default site, and null for one that cannot be read again. */
  sitePath?: string | null;
  mounts: readonly Mount[];
  services: readonly UserService[];
}

/** The same as plain data, which a worker can be sent. Each deck is in the file `copy`. */
export interface CopiedDecks extends Omit<UserDecks, 'decks'> {
  decks: { name: string; path?: string; copy: string }[];
}

export const deckFile = (index: number): string => `deck-${index + 1}.job`;

/** Reads each deck once, into the folder. */
export async function copyDecks(given: UserDecks, folder: string, interrupt: AbortSignal): Promise<CopiedDecks> {
  const decks: CopiedDecks['decks'] = [];
  for (const [index, deck] of given.decks.entries()) {
    const copy = join(folder, deckFile(index));
    const bytes = await unlessAborted(readWhole(deck), interrupt);
    withPathInErrors(copy, () => writeFileSync(copy, bytes));
    decks.push({ name: deck.name, path: deck.path, copy });
  }
  return { ...given, decks };
}

async function readWhole(deck: DeckSource): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of deck.read()) {
    size += chunk.length;
    if (size > MAX_DECK_MIB * 2 ** 20)
      throw new UsageError(
        `${deck.name}: chaos takes a deck of ${MAX_DECK_MIB} MiB at most; give it a part of this one`,
      );
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export interface DeckRun extends Run {
  outputs: Outputs;
}

/** The user's services take part only if the run is on a cluster. */
export async function runDecks(
  given: CopiedDecks,
  scenario: Scenario,
  options: Omit<RunOptions, 'writeInputs'>,
): Promise<DeckRun> {
  const { folder, startCluster, messages } = options;
  const { site, cut = false } = given;
  const out = join(folder, 'out');
  const mounts = given.mounts.map((it) => (it.ring ? { ...it, path: join(folder, `${it.name}.tap`) } : it));
  const services = (startCluster ? given.services : []).map(({ type, command }): UserService => {
    const extension = DEVICES[type].outputExtension;
    const media = extension ? unitsOf(site, type).map(({ name }) => name + extension) : [];
    const onStep = (step: string): void => void messages?.push({ ms: performance.now(), service: type, step });
    return { type, command, killsAtCommit: { folder: extension ? join(out, type) : out, media, onStep } };
  });
  const writeInputs = (): Inputs => {
    withPathInErrors(folder, () => {
      rmSync(out, { recursive: true, force: true });
      makeFolders(folder);
      for (const [index, { ring, path }] of given.mounts.entries()) if (ring) copyOrRemove(path, mounts[index].path);
    });
    const decks = given.decks.map(({ name, copy }) => ({ name, read: () => [readFileSync(copy)] }));
    return { decks, cut, mounts, services, isCutOff: true };
  };
  const run = await runScenario(scenario, { ...options, writeInputs });
  const written = mounts.filter(({ ring }) => ring);
  const replaced = given.services.map(({ type }) => type);
  return { ...run, outputs: readOutputs(diskFolder(out), site, written, replaced) };
}

/** A missing file with a ring is a blank reel. */
function copyOrRemove(path: string, copy: string): void {
  rmSync(copy, { force: true });
  if (!existsSync(path)) return;
  copyFileSync(path, copy);
  chmodSync(copy, 0o600);
}
