// The library's `chaos`: the campaign of `gecos chaos`, which returns its report and prints nothing.

import type { Campaign, UserDecks } from '@gecos/chaos';
import { DEVICE_TYPES } from '@gecos/devices';
import { MAX_SEED } from '@gecos/protocol';
import * as z from 'zod';
import { usualSeeds, WORKERS, workersFor } from '../inputs/campaign-size.ts';
import { canReadAgain } from '../inputs/chaos-decks.ts';
import { deckAt } from '../inputs/decks.ts';
import { checkOut, makeOutFolder } from '../inputs/user-file.ts';
import { checkServices, parseService } from '../inputs/user-services.ts';
import { PACKAGED_COMMAND } from '../services/own-command.ts';
import type { ChaosOptions, ChaosReport } from './chaos-types.ts';
import {
  checkEachMount,
  checkOptions,
  deckText,
  mountsFrom,
  osString,
  signalOption,
  siteFrom,
  siteOption,
} from './options.ts';
import { badArgument, blaming, untilAborted } from './public-errors.ts';
import type { Fault } from './schema-types.ts';

const deckPath = osString.refine((it) => !it.includes('\n'), "a string is a deck's path; give its text as { text }");

const OPTIONS = {
  decks: z.array(z.union([deckPath, z.strictObject({ text: deckText, name: z.string().optional() })])).min(1),
  site: siteOption,
  mounts: z.array(osString),
  services: z.partialRecord(z.enum(DEVICE_TYPES), osString),
  cut: z.boolean(),
  seed: z.int().min(0).max(MAX_SEED),
  seeds: z.int().min(1),
  workers: z.int().min(1).max(WORKERS.most),
  cluster: z.boolean(),
  out: osString,
  signal: signalOption,
};

function decksFrom(options: ChaosOptions): UserDecks | undefined {
  if (!options.decks) {
    const stray = (['services', 'site', 'mounts', 'cut'] as const).find((name) => options[name] !== undefined);
    if (!stray) return undefined;
    throw badArgument(
      `options.${stray}`,
      `options.${stray} needs options.decks; without them, each seed makes its own`,
    );
  }
  const site = siteFrom(options.site);
  const mounts = mountsFrom(options.mounts);
  checkEachMount({ site, mounts }, mounts.length);
  const services = Object.entries(options.services ?? {}).map(([type, command]) =>
    blaming(`options.services.${type}`, () => {
      const service = parseService(`${type}=${command}`);
      checkServices({ services: [service], site, mounts });
      return service;
    }),
  );
  const decks = options.decks.map((deck, index) =>
    typeof deck === 'string'
      ? blaming(`options.decks[${index}]`, () => ({ ...deckAt(deck), path: canReadAgain(deck) ? deck : undefined }))
      : { name: deck.name ?? 'deck', read: () => [Buffer.from(deck.text)] },
  );
  const sitePath = typeof options.site === 'object' ? null : options.site;
  return { decks, cut: options.cut, site, sitePath, mounts, services };
}

/** The server is a private one, since a plan may kill it. */
async function clusterStarter(interrupt: AbortSignal): Promise<Campaign['startCluster']> {
  const { findNatsServer, startCluster } = await import('@gecos/cluster');
  const nats = findNatsServer();
  return (setup, output) => startCluster({ setup, nats, command: PACKAGED_COMMAND, output }, interrupt);
}

export async function runChaos(options: ChaosOptions): Promise<ChaosReport> {
  checkOptions(options, OPTIONS);
  const decks = decksFrom(options);
  const isCluster = options.cluster || !!decks?.services.length;
  const { out, seed: firstSeed = 1, seeds = usualSeeds(options.seed !== undefined, isCluster) } = options;
  if (firstSeed + seeds - 1 > MAX_SEED)
    throw badArgument('options.seeds', `options.seeds: the last seed is ${MAX_SEED}`);
  if (isCluster && options.workers !== undefined)
    throw badArgument('options.workers', 'options.workers: a cluster runs one seed at a time');
  blaming('options.out', () => {
    checkOut(out);
    if (out !== undefined) makeOutFolder(out);
  });
  const workers = workersFor(options.workers, seeds, isCluster);
  return untilAborted(options.signal, 'options.decks', async (interrupt) => {
    const { runCampaign } = await import('@gecos/chaos');
    const { SERVICES: services } = await import('../services/table.ts');
    const startCluster = isCluster ? await clusterStarter(interrupt) : undefined;
    const command = PACKAGED_COMMAND;
    const campaign = { services, decks, firstSeed, seeds, workers, command, out, interrupt, startCluster };
    const report = await runCampaign(campaign);
    // The campaign draws only faults that their targets can have, which its own types do not say.
    return { ...report, failures: report.failures.map((it) => ({ ...it, faults: it.faults as Fault[] })) };
  });
}
