// Times the benchmarks, and prints the rows of their report.

import { percentile } from './installation.ts';

export const SAMPLES = Number(process.env.SAMPLES ?? 5);

export async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/**
 * Returns the median of each measurement. The measurements are interleaved, so that load on the host affects them
 * equally.
 */
export async function medians(measures, samples = SAMPLES) {
  const taken = measures.map(() => []);
  for (let round = 0; round < samples; round++) {
    for (const [at, measure] of measures.entries()) taken[at].push(await measure());
  }
  return taken.map((values) => percentile(values, 0.5));
}

const figure = (value) => (value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(3));

/**
 * Prints a row. `bound` is the upper limit on the ratio to the baseline or, without a baseline, on the figure itself.
 */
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
