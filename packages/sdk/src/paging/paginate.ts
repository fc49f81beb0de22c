import type { PagedList } from '../core/dialect.ts';
import { isRecord } from '../core/json.ts';
import type { Query } from '../core/options.ts';
import { ContractError } from '../errors/contract-error.ts';

/** What a page holds, and how to go on from it. */
export interface Step {
  items: unknown[];
  /** The field that tells one item from another. */
  key: string;
  /** Whether items lie beyond this page. `undefined` if the server does not say, and the next page has to show. */
  hasMore: boolean | undefined;
  next: Query;
}

/** Reads a page that was asked for with `query`. The contracts leave fields out, so it can count on none. */
export type Pager<Page> = (page: Partial<Page>, query: Query) => Step;

/** Makes a walk over all pages from each operation's pager. */
export function paginate(pagers: Record<string, Pager<never>>): Record<string, PagedList> {
  const lists = Object.entries(pagers).map(([id, pager]): [string, PagedList] => [
    id,
    (first, query, fetchPage) => walk(id, pager as Pager<unknown>, first, query, fetchPage),
  ]);
  return Object.fromEntries(lists);
}

async function* walk(
  operation: string,
  pager: Pager<unknown>,
  first: Promise<unknown>,
  firstQuery: Query,
  fetchPage: (query: Query) => Promise<unknown>,
): AsyncGenerator<unknown> {
  // An item comes twice when another is put in ahead of it. A whole page comes twice when paging is ignored.
  const seenItems = new Set<unknown>();
  const seenPages = new Set<string>();
  let step = pager((await first) ?? {}, firstQuery);
  let wasPromised = false;

  while (step.items.length > 0) {
    const { items, key, hasMore, next } = step;
    const ids = items.map((item) => (isRecord(item) && item[key]) || JSON.stringify(item));
    const ends = JSON.stringify([ids[0], ids.at(-1)]);
    if (seenPages.has(ends)) {
      if (!wasPromised) return;
      const message = `${operation} says that it has more items, but gave the same page again. The server ignores paging.`;
      throw new ContractError(message, { operation });
    }
    seenPages.add(ends);
    for (const [index, id] of ids.entries()) {
      if (seenItems.has(id)) continue;
      seenItems.add(id);
      yield items[index];
    }
    if (hasMore === false) return;
    wasPromised = hasMore === true;
    step = pager((await fetchPage(next)) ?? {}, next);
  }
}
