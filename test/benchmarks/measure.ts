// Timing, and the rows of the benchmark's report.

import { percentile } from './installation.ts';

export const SAMPLES = Number(process.env.SAMPLES ?? 5);

export async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The median of each measure. They take turns, so that each has the same share of a busy host. */
export async function medians(measures, samples = SAMPLES) {
  const taken = measures.map(() => []);
  for (let round = 0; round < samples; round++) {
    for (const [at, measure] of measures.entries()) taken[at].push(await measure());
  }
  return taken.map((values) => percentile(values, 0.5));
}

const figure = (value) => (value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(3));

/** `bound` is the most that the ratio to the baseline may be or, without a baseline, the figure itself. */
export function row(work, ours, unit, bound, baseline) {
  const judged = baseline === undefined ? ours : ours / baseline;
  const isOver = bound !== undefined && judged > bound;
  const cells = [
    work.padEnd(50),
    `${figure(ours)} ${unit}`.padEnd(19),
    (baseline === undefined ? '' : `${figure(baseline)} ${unit}`).padEnd(19),
    (baseline === undefined ? '' : figure(judged)).padEnd(7),
    bound === undefined ? '' : `${bound}${isOver ? '  EXCEEDED' : ''}`,
  ];
  console.log(cells.join('').trimEnd());
  if (isOver) process.exitCode = 1;
}

export const HEADING = `${'WORK'.padEnd(50)}${'OURS'.padEnd(19)}${'BASELINE'.padEnd(19)}RATIO  BOUND`;
