// Runs seeds, adds up what they reached, and shrinks the plan of each that fails.

import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { unlessAborted } from '@gecos/installation';
import { replaceFile, temporaryFolder, withPathInErrors } from '@gecos/installation/node';
import { setAside } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import type { FaultSpec } from '@gecos/protocol';
import { siteText } from '@gecos/site';
import type { Violation } from '../judge.ts';
import { RECOVERY_PATHS } from '../paths.ts';
import { drawScenario, type Scenario } from '../scenario/scenario.ts';
import { shrink } from '../shrink.ts';
import { planText } from './plan-text.ts';
import { addUp, type Tally, type Totals, tallyOf } from './tally.ts';
import { runTrial, type TrialOptions } from './trial.ts';
import { Workers } from './workers.ts';

/** One bug may fail hundreds of seeds, and each failure is run many times over. */
const MAX_FAILURES = 5;
/** A cluster's run takes seconds, and need not fail twice alike. */
const MAX_CLUSTER_RERUNS = 20;
/** Seeds that are handed out ahead of their turn, so that one long seed leaves no other worker idle. */
const LEAD_PER_WORKER = 4;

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
  /** How many faults the seed's plan has, and those of them that the failure needs. */
  planned: number;
  faults: FaultSpec[];
  replay: string;
  folder?: string;
}

export interface CampaignReport extends Totals {
  mode: 'embedded' | 'cluster';
  firstSeed: number;
  /** Those that were run. */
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
  for await (const { seed, tally, folder } of trialsOf(campaign)) {
    report.seeds++;
    addUp(report, tally);
    const { violations } = tally;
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

/** In the order of the seeds, however many workers run ahead. A seed's folder lasts until the next is asked for. */
async function* trialsOf(campaign: Campaign): AsyncGenerator<{ seed: number; tally: Tally; folder: string }> {
  const { firstSeed, seeds, interrupt } = campaign;
  const workers = campaign.workers > 1 ? new Workers(campaign.workers) : undefined;
  const lead = workers ? LEAD_PER_WORKER * campaign.workers : 1;
  const begun: { folder: string; ended: Promise<Tally> }[] = [];
  const begin = (seed: number): void => {
    const folder = temporaryFolder(SCRATCH_PREFIX);
    const ended =
      workers?.run({ seed, folder }) ?? runTrial(scenarioOf(campaign, seed), { ...campaign, folder }).then(tallyOf);
    // An error is thrown in its seed's turn.
    ended.catch(() => {});
    begun.push({ folder, ended });
  };
  try {
    for (let done = 0; done < seeds; done++) {
      while (begun.length < Math.min(lead, seeds - done)) begin(firstSeed + done + begun.length);
      const [{ folder, ended }] = begun;
      // A trial in this process heeds the interrupt itself, and has an installation to stop.
      yield { seed: firstSeed + done, folder, tally: await (workers ? unlessAborted(ended, interrupt) : ended) };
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
