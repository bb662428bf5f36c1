// Formats a campaign's summary and its failures for the terminal.

import type { CampaignReport, Failure } from './campaign.ts';
import { faultLine } from './plan-text.ts';

/** Only the first violations are shown, as they are nearest to the cause. `--json` has them all. */
const MAX_VIOLATIONS = 8;

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

export function failureLines({ seed, violations, planned, faults, replay, folder }: Failure): string[] {
  const more = violations.length - MAX_VIOLATIONS;
  return [
    `seed ${seed} failed:`,
    ...violations.slice(0, MAX_VIOLATIONS).map(({ checker, message }) => `  ${checker}: ${message}`),
    ...(more > 0 ? [`  and ${more} more`] : []),
    `  it needs ${faults.length} of its ${counted(planned, 'fault')}${faults.length > 0 ? ':' : ''}`,
    ...faults.map((fault) => `  ${faultLine(fault)}`),
    `  replay it with: ${replay}`,
    ...(folder ? [`  its files are in ${folder}`] : []),
  ];
}

export function summaryText(report: CampaignReport): string {
  const { mode, firstSeed, seeds, jobs, calls, connects, strikes, paths, machineSeconds, wallSeconds } = report;
  const listed = (counts: Record<string, number>): string =>
    Object.entries(counts)
      .map(([name, count]) => `${count} ${name}`)
      .join(', ');
  const table = (counts: [string, number][]): string[] =>
    counts.map(([name, count]) => `${String(count).padStart(8)}  ${name}`);
  const reached = Object.values(paths).filter((count) => count > 0).length;
  const failed = report.failures.map((it) => it.seed);
  return [
    'Faults struck',
    ...table(Object.entries(strikes).sort()),
    '',
    `Recovery paths: ${reached} of ${Object.keys(paths).length} reached`,
    ...table(Object.entries(paths)),
    '',
    `Jobs: ${listed(jobs)}; ${counted(calls, 'call')}; ${counted(connects, 'connect')}`,
    `${counted(Math.round(machineSeconds), 'second')} of machine time in ${wallSeconds.toFixed(1)} of wall time: ` +
      `${counted(Math.round(machineSeconds / wallSeconds), 'time')} real time`,
    `${counted(seeds, `${mode} seed`)} from ${firstSeed}: ${failed.length > 0 ? `${failed.join(', ')} failed` : 'no violation'}`,
    '',
  ].join('\n');
}
