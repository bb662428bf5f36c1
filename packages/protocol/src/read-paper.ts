import type { Paper } from './messages/clients.ts';

/**
 * Yields a unit's paper, one reply to `paperQuery` at a time. It stops at `to`, or at the paper's length in the first
 * reply if that is less, so it ends even if the unit keeps printing.
 */
export async function* readPaper(
  ask: (range: { from: number; to?: number }) => Promise<Paper>,
  from: number,
  to?: number,
): AsyncGenerator<Paper, undefined> {
  for (let at = from, end = to; end === undefined || at < end; ) {
    const paper = await ask({ from: at, to: end });
    if (paper.next <= at) return;
    yield paper;
    at = paper.next;
    end = Math.min(end ?? paper.length, paper.length);
  }
}
