import type { Paper } from './messages/clients.ts';

/**
 * A unit's paper, a reply to `paperQuery` at a time. It ends at `to` or, if that comes first, where the paper did at the
 * first reply, so a unit that goes on printing cannot keep the reader for ever.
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
