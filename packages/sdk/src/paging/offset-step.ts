import type { Query } from '../core/options.ts';
import type { Step } from './paginate.ts';

interface OffsetPage {
  items: unknown[] | undefined;
  key: string;
  total: number | null | undefined;
  hasMore?: boolean | null;
}

/** The step of a list that pages by `offset`. It goes by the items that came, since a server may cap `limit`. */
export function offsetStep({ items, key, total, hasMore }: OffsetPage, query: Query): Step {
  const offset = Number(query.offset ?? 0) + (items?.length ?? 0);
  return {
    items: items ?? [],
    key,
    hasMore: hasMore ?? (typeof total === 'number' ? offset < total : undefined),
    next: { ...query, offset },
  };
}
