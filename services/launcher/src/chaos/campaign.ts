// Runs seeds one after another, adds up what they reached, and shrinks the plan of each that fails.

import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Fault } from '@gecos/bus';
import { countPaths, drawScenario, RECOVERY_PATHS, type Scenario, shrink, type Violation } from '@gecos/chaos';
import { diskFolder, setAside } from '@gecos/media';
import { siteText } from '@gecos/site';
import { atPath, replaceFile, temporaryFolder } from '../files.ts';
import { planText } from './report.ts';
import { runTrial, type Trial, type TrialOptions } from './trial.ts';

/** One bug may fail hundreds of seeds, and each failure is run many times over. */
const MAX_FAILURES = 5;
/** A cluster's run takes seconds, and need not fail twice alike. */
const MAX_CLUSTER_RERUNS = 20;

export interface Campaign extends Omit<TrialOptions, 'folder'> {
  firstSeed: number;
  seeds: number;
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
  faults: Fault[];
  replay: string;
  folder?: string;
}

export interface CampaignReport {
  mode: 'embedded' | 'cluster';
  firstSeed: number;
  /** Those that were run. */
  seeds: number;
  jobs: Record<string, number>;
  calls: number;
  connects: number;
  strikes: Record<string, number>;
  paths: Record<string, number>;
  machineSeconds: number;
  wallSeconds: number;
  failures: Failure[];
}

export async function runCampaign(campaign: Campaign): Promise<CampaignReport> {
  const { firstSeed, seeds, startCluster } = campaign;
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
  for (let seed = firstSeed; seed < firstSeed + seeds && report.failures.length < MAX_FAILURES; seed++) {
    const scenario = drawScenario(seed, startCluster ? 'real' : 'simulated');
    const failure = await inScratch(async (folder) => {
      const trial = await runTrial(scenario, { ...campaign, folder });
      addUp(report, trial);
      return trial.violations.length > 0 ? investigate(campaign, scenario, trial.violations, folder) : undefined;
    });
    if (failure) report.failures.push(failure);
    report.wallSeconds = (performance.now() - startMs) / 1000;
    campaign.onSeed?.(report, failure);
  }
  return report;
}

async function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = temporaryFolder('gecos-chaos-');
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function addUp(report: CampaignReport, { evidence, machineSeconds }: Trial): void {
  const add = (counts: Record<string, number>, key: string, count = 1): void => {
    counts[key] = (counts[key] ?? 0) + count;
  };
  report.seeds++;
  report.machineSeconds += machineSeconds;
  report.calls += evidence.calls.length;
  for (const { outcome } of evidence.jobs) add(report.jobs, outcome);
  for (const [path, count] of Object.entries(countPaths(evidence))) add(report.paths, path, count);
  for (const event of evidence.events) {
    if (event.event === 'connect') report.connects++;
    if (event.event === 'fault') add(report.strikes, event.kind);
  }
}

async function investigate(
  campaign: Campaign,
  scenario: Scenario,
  violations: Violation[],
  folder: string,
): Promise<Failure> {
  const { out, startCluster, interrupt } = campaign;
  const { seed, faults: planned } = scenario.plan;
  let reruns = 0;
  const faults = await shrink(planned, async (candidate) => {
    if (startCluster && reruns++ >= MAX_CLUSTER_RERUNS) return false;
    const smaller = { ...scenario, plan: { seed, faults: candidate } };
    const trial = await inScratch((scratch) => runTrial(smaller, { folder: scratch, interrupt, startCluster }));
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
  atPath(kept, () => cpSync(folder, kept, { recursive: true }));
  return { ...failure, folder: kept };
}
