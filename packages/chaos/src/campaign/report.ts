// Formats a campaign's summary and its failures for the terminal.

import { printable } from '@gecos/media';
import { faultLine } from '../plan-text.ts';
import type { CampaignReport } from './campaign.ts';
import type { Failure } from './investigate.ts';

/** Only the first violations are shown, as they are nearest to the cause. `--json` has them all. */
const MAX_VIOLATIONS = 8;

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

export function failureLines({ seed, violations, planned, faults, replay, folder, page }: Failure): string[] {
  const more = violations.length - MAX_VIOLATIONS;
  return [
    `seed ${seed} failed:`,
    ...violations.slice(0, MAX_VIOLATIONS).map(({ checker, message }) => `  ${checker}: ${message}`),
    ...(more > 0 ? [`  and ${more} more`] : []),
    faults.length > 0
      ? `  it needs ${faults.length} of its ${counted(planned, 'fault')}:`
      : '  it fails with no fault at all',
    ...faults.map((fault) => `  ${faultLine(fault)}`),
    `  replay it with: ${replay}`,
    ...(folder
      ? [`  its files are in ${folder}`, `  see the messages and the difference in ${page}`]
      : ['  add --out DIR for its files, and a page that shows the failure']),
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
    // Most paths are out of the reach of any one deck.
    ...table(Object.entries(paths).filter(([, count]) => count > 0 || !report.decks)),
    '',
    ...(report.notes ?? []).map((note) => `Note: ${printable(note)}`),
    `Jobs: ${listed(jobs)}; ${counted(calls, 'call')}; ${counted(connects, 'connect')}`,
    `${counted(Math.round(machineSeconds), 'second')} of machine time in ${wallSeconds.toFixed(1)} of wall time`,
    `${counted(seeds, `${mode} seed`)} from ${firstSeed}: ${failed.length > 0 ? `${failed.join(', ')} failed` : 'no violation'}`,
    '',
  ].join('\n');
}
