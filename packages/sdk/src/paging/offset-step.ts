import type { Query } from '../core/options.ts';
import type { Step } from './paginate.ts';

const LARGE_PAGE = 1000;

interface OffsetPage {
  items: unknown[] | undefined;
  key: string;
  total: number | null | undefined;
  hasMore?: boolean | null;
  /** The largest `limit` that the API takes, if it states one. */
  maxLimit?: number;
}

/** The step of a list that pages by `offset`. It goes by the items that came, since a server may cap `limit`. */
export function offsetStep({ items, key, total, hasMore, maxLimit }: OffsetPage, query: Query): Step {
  const offset = Number(query.offset ?? 0) + (items?.length ?? 0);
  return {
    items: items ?? [],
    key,
    hasMore: hasMore ?? (typeof total === 'number' ? offset < total : undefined),
    next: { ...query, offset },
    total: total ?? undefined,
    // Within one page, the order does not matter.
    again: { limit: maxLimit ?? total ?? LARGE_PAGE },
  };
}
