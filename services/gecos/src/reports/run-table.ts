// Formats the tables of jobs and units that a terminal shows at the end of a run.

import type { RunSummary } from '@gecos/client';

/** The most jobs to show. The summary has them all. */
const MAX_JOBS = 12;

/** The first `leftColumns` columns are aligned left, and the rest, which hold numbers, are aligned right. */
function table(rows: readonly string[][], leftColumns: number): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const cell = (text: string, column: number): string =>
    text[column < leftColumns ? 'padEnd' : 'padStart'](widths[column]);
  return rows.map((row) => row.map(cell).join('  '));
}

export function runTable({ jobs, units, machineSeconds }: RunSummary): string[] {
  // If some jobs must be left out, show the failed ones first.
  const shown = new Set(
    jobs.toSorted((a, b) => Number(a.outcome === 'normal') - Number(b.outcome === 'normal')).slice(0, MAX_JOBS),
  );
  const jobRows = jobs
    .filter((job) => shown.has(job))
    .map(({ snumb, outcome, abort, startSeconds, endSeconds }) => [
      snumb,
      abort ? `${outcome} ${abort}` : outcome,
      endSeconds === undefined ? '' : (endSeconds - startSeconds).toFixed(1),
    ]);
  const unitRows = Object.entries(units)
    .filter(([, { connects }]) => connects > 0)
    .map(([name, { type, connects, busySeconds, errors }]) => [
      name,
      type,
      `${connects}`,
      busySeconds.toFixed(1),
      `${Math.round((100 * busySeconds) / Math.max(machineSeconds, 1e-6))}%`,
      `${errors}`,
    ]);
  if (jobRows.length === 0) return [];
  return [
    '',
    ...table([['JOB', 'OUTCOME', 'SECONDS'], ...jobRows], 2),
    ...(jobs.length > shown.size ? [`and ${jobs.length - shown.size} more`] : []),
    '',
    ...table([['UNIT', 'TYPE', 'CONNECTS', 'BUSY SECONDS', 'BUSY', 'ERRORS'], ...unitRows], 2),
    '',
    `${machineSeconds.toFixed(1)} seconds of machine time`,
  ];
}
