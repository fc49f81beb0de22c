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
  /** How many items the whole list has now, if the server says. */
  total?: number | undefined;
  /** For a list whose items can move between pages: what to add to the first query when it is walked again. */
  again?: Query | undefined;
}

/** Reads a page that was asked for with `query`. The contracts leave fields out, so it can count on none. */
export type Pager<Page> = (page: Partial<Page>, query: Query) => Step;

const MAX_FRUITLESS_PASSES = 3;

/** Makes a walk over all pages from each operation's pager. */
export function paginate(pagers: Record<string, Pager<never>>): Record<string, PagedList> {
  const lists: Record<string, PagedList> = {};
  for (const [id, pager] of Object.entries(pagers)) lists[id] = (...list) => walk(id, pager as Pager<unknown>, ...list);
  return lists;
}

/**
 * Gives each item once. An item that comes twice has taken another's place, unless the list grew by as much, and a
 * list that shrank has moved items to pages already read. After either, the list is walked again for what was missed.
 */
async function* walk(
  operation: string,
  pager: Pager<unknown>,
  first: Promise<unknown>,
  firstQuery: Query,
  fetchPage: (query: Query) => Promise<unknown>,
): AsyncGenerator<unknown> {
  const fail = (what: string) => new ContractError(`${operation} ${what}`, { operation });
  const read = async (query: Query, page = fetchPage(query)) => pager((await page) ?? {}, query);
  const given = new Set<unknown>();
  let step = await read(firstQuery, first);
  const firstTotal = step.total;

  for (let fruitlessPasses = 0; fruitlessPasses < MAX_FRUITLESS_PASSES; ) {
    const { total: totalBefore = 0, again } = step;
    const givenBefore = given.size;
    const passItems = new Set<unknown>();
    const passPages = new Set<string>();
    let repeats = 0;
    let wasPromised = false;

    while (step.items.length > 0) {
      const { items, key, hasMore, next } = step;
      const ids = items.map((item) => (isRecord(item) && item[key]) || JSON.stringify(item));
      const page = JSON.stringify(ids);
      if (passPages.has(page)) {
        if (wasPromised)
          throw fail('says that it has more items, but gave the same page again. The server ignores paging.');
        return;
      }
      passPages.add(page);
      for (const [index, id] of ids.entries()) {
        if (passItems.has(id)) repeats++;
        passItems.add(id);
        if (given.has(id)) continue;
        given.add(id);
        yield items[index];
      }
      if (hasMore === false) break;
      wasPromised = hasMore === true;
      step = await read(next);
    }

    const { total = totalBefore } = step;
    if (!again || repeats <= total - totalBefore || (total === firstTotal && given.size >= total)) return;
    if (given.size === givenBefore) fruitlessPasses++;
    step = await read({ ...firstQuery, ...again });
  }
  throw fail('changes its order between pages, so items may be missing. Raise limit.');
}
