/**
 * Returns the shortest failing list that it finds by taking runs of items out, from halves down to single items.
 * `stillFails` returns the start of a list that is enough to fail, or undefined if the list passes.
 */
export async function shrink<Item>(
  failing: readonly Item[],
  stillFails: (items: readonly Item[]) => Promise<readonly Item[] | undefined>,
  hasTime: () => boolean,
): Promise<readonly Item[]> {
  let items = failing;
  for (let run = Math.ceil(items.length / 2); run > 0; ) {
    const before = items.length;
    // The last item is the one that failed, and it stays.
    for (let from = 0; from < items.length - 1 && hasTime(); ) {
      const shorter = await stillFails([
        ...items.slice(0, from),
        ...items.slice(Math.min(from + run, items.length - 1)),
      ]);
      if (shorter) items = shorter;
      else from += run;
    }
    if (run > 1 || items.length === before) run = run > 1 ? Math.ceil(run / 2) : 0;
  }
  return items;
}
