import type { Page } from '../ports/store.ts';

/** The first index at which `reached` holds, in an array where it holds from some point to the end. */
export function firstIndex<T>(items: readonly T[], reached: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** One page of `items[start..end)`. Only the page is copied. */
export function pageOf<T>(items: readonly T[], start: number, end: number, page: Page): T[] {
  const { limit = Number.POSITIVE_INFINITY, offset = 0 } = page;
  if (start + offset >= end) return [];
  if (page.order !== 'descending') return items.slice(start + offset, Math.min(end, start + offset + limit));
  return items.slice(Math.max(start, end - offset - limit), end - offset).reverse();
}
