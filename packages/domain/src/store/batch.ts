import type { Batch, Budget, MessageRange, Page } from '../ports/store.ts';

// How every store cuts a batch.

/** One more than a batch can hold, which tells whether anything follows it. */
export const rowsToLookAt = ({ limit = Number.POSITIVE_INFINITY }: Page, budget: Budget): number =>
  Math.min(limit, budget.items + 1);

/** How many of the first rows, of these sizes, fit into a budget. */
export function countWithin(sizes: number[], budget: Budget): number {
  let total = 0;
  for (const [index, size] of sizes.entries()) {
    total += size;
    if (index > 0 && (index >= budget.items || total > budget.size)) return index;
  }
  return sizes.length;
}

/** What is left of a range once it has been read up to a position. */
export function rangeAfter(range: MessageRange, position: number | undefined): MessageRange {
  if (position === undefined) return range;
  return range.order === 'descending' ? { ...range, before: position } : { ...range, after: position };
}

/** The batch of the rows that were taken, out of `found` rows. */
export function toBatch<Row extends { json: string }, T, Bookmark>(
  taken: Row[],
  found: number,
  toItem: (row: Row) => T,
  toBookmark: (row: Row, item: T) => Bookmark,
): Batch<T, Bookmark> {
  const items = taken.map((row) => toItem(row));
  const size = taken.reduce((sum, { json }) => sum + json.length, 0);
  if (taken.length === found) return { items, size };
  return { items, size, next: toBookmark(taken.at(-1) as Row, items.at(-1) as T) };
}
