// Runs a range of seeds, adds up their counts, and shrinks the fault plan of each seed that fails.

import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { unlessAborted } from '@gecos/installation';
import { replaceFile, temporaryFolder, withPathInErrors } from '@gecos/installation/node';
import { setAside } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import type { FaultSpec } from '@gecos/protocol';
import { siteText } from '@gecos/site';
import type { Violation } from '../judge.ts';
import { RECOVERY_PATHS } from '../recovery-paths.ts';
import { drawScenario, type Scenario } from '../scenario/scenario.ts';
import { shrink } from '../shrink.ts';
import { planText } from './plan-text.ts';
import { addUp, type Totals, type TrialTotals, totalsOf } from './totals.ts';
import { runTrial, type TrialOptions } from './trial.ts';
import { Workers } from './workers.ts';

/** A campaign stops after this many failing seeds: one bug can fail hundreds, and shrinking reruns each many times. */
const MAX_FAILURES = 5;
/** Shrinking is limited on a cluster, where a run takes seconds and a failure may not repeat. */
const MAX_CLUSTER_RERUNS = 20;
/** How many seeds are queued for each worker, so that one long seed does not leave the other workers idle. */
const LOOKAHEAD_PER_WORKER = 4;

const SCRATCH_PREFIX = 'gecos-chaos-';

export interface Campaign extends Omit<TrialOptions, 'folder'> {
  firstSeed: number;
  seeds: number;
  /** How many embedded seeds run at once. */
  workers: number;
  /** Where the folders of failing seeds are kept. */
  out?: string;
  /** Called after each seed. */
  onSeed?(report: CampaignReport, failure: Failure | undefined): void;
}

export interface Failure {
  seed: number;
  violations: Violation[];
  /** How many faults the seed's plan had before it was shrunk. */
  planned: number;
  /** The faults that are left after shrinking. */
  faults: FaultSpec[];
  replay: string;
  folder?: string;
}

export interface CampaignReport extends Totals {
  mode: 'embedded' | 'cluster';
  firstSeed: number;
  /** How many seeds were run. */
  seeds: number;
  wallSeconds: number;
  failures: Failure[];
}

export async function runCampaign(campaign: Campaign): Promise<CampaignReport> {
  const { firstSeed, startCluster } = campaign;
  const startMs = performance.now();
  const report: CampaignReport = {
    mode: startCluster ? 'cluster' : 'embedded',
    firstSeed,
    seeds: 0,
    jobs: { normal: 0, aborted: 0, rejected: 0 },
    calls: 0,
    connects: 0,
    strikes: {},
    paths: Object.fromEntries(RECOVERY_PATHS.map((path) => [path, 0])),
    machineSeconds: 0,
    wallSeconds: 0,
    failures: [],
  };
  for await (const { seed, totals, folder } of trialsOf(campaign)) {
    report.seeds++;
    addUp(report, totals);
    const { violations } = totals;
    const failure = violations.length > 0 ? await investigate(campaign, seed, violations, folder) : undefined;
    if (failure) report.failures.push(failure);
    report.wallSeconds = (performance.now() - startMs) / 1000;
    campaign.onSeed?.(report, failure);
    if (report.failures.length === MAX_FAILURES) break;
  }
  return report;
}

const scenarioOf = ({ startCluster }: Campaign, seed: number): Scenario =>
  drawScenario(seed, startCluster ? 'real' : 'simulated');

/**
 * Yields each seed's result in seed order, even when workers finish out of order. A seed's folder is deleted when the
 * next result is requested.
 */
async function* trialsOf(campaign: Campaign): AsyncGenerator<{ seed: number; totals: TrialTotals; folder: string }> {
  const { firstSeed, seeds, interrupt } = campaign;
  const workers = campaign.workers > 1 ? new Workers(campaign.workers) : undefined;
  const lookahead = workers ? LOOKAHEAD_PER_WORKER * campaign.workers : 1;
  const begun: { folder: string; ended: Promise<TrialTotals> }[] = [];
  const begin = (seed: number): void => {
    const folder = temporaryFolder(SCRATCH_PREFIX);
    const ended =
      workers?.run({ seed, folder }) ?? runTrial(scenarioOf(campaign, seed), { ...campaign, folder }).then(totalsOf);
    // Avoid an unhandled rejection: the error is thrown later, when this seed's result is awaited.
    ended.catch(() => {});
    begun.push({ folder, ended });
  };
  try {
    for (let done = 0; done < seeds; done++) {
      while (begun.length < Math.min(lookahead, seeds - done)) begin(firstSeed + done + begun.length);
      const [{ folder, ended }] = begun;
      // A trial in this process handles the interrupt itself, because it must stop its installation first.
      yield { seed: firstSeed + done, folder, totals: await (workers ? unlessAborted(ended, interrupt) : ended) };
      removeScratch(folder);
      begun.shift();
    }
  } finally {
    await workers?.stop();
    for (const { folder } of begun) removeScratch(folder);
  }
}

const removeScratch = (folder: string): void => rmSync(folder, { recursive: true, force: true });

async function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = temporaryFolder(SCRATCH_PREFIX);
  try {
    return await work(folder);
  } finally {
    removeScratch(folder);
  }
}

/** Shrinks a failing seed's plan and, if the campaign has `out`, copies the seed's files there. */
async function investigate(
  campaign: Campaign,
  seed: number,
  violations: Violation[],
  folder: string,
): Promise<Failure> {
  const { services, out, startCluster, interrupt } = campaign;
  const scenario = scenarioOf(campaign, seed);
  const planned = scenario.plan.faults;
  let reruns = 0;
  const faults = await shrink(planned, async (candidate) => {
    if (startCluster && reruns++ >= MAX_CLUSTER_RERUNS) return false;
    const smaller = { ...scenario, plan: { seed, faults: candidate } };
    const trial = await inScratch((scratch) =>
      runTrial(smaller, { services, folder: scratch, interrupt, startCluster }),
    );
    return trial.violations.some(({ checker }) => checker === violations[0].checker);
  });
  const replay = `gecos chaos --seed ${seed}${startCluster ? ' --cluster' : ''}`;
  const failure = { seed, violations, planned: planned.length, faults, replay };
  if (out === undefined) return failure;

  const name = `seed-${seed}`;
  replaceFile(join(folder, 'site.yaml'), siteText(scenario.site));
  replaceFile(join(folder, 'plan.yaml'), planText(scenario.plan));
  replaceFile(join(folder, 'shrunk.yaml'), planText({ seed, faults }));
  setAside(diskFolder(out), name);
  const kept = join(out, name);
  withPathInErrors(kept, () => cpSync(folder, kept, { recursive: true }));
  return { ...failure, folder: kept };
}
