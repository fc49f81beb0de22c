import type { Paging } from '../resources/declaration.ts';

interface PageSize {
  /** The parameter for the size of a page. Default: `limit`. `false` if the list has none. */
  limit?: string | false;
  /** The size of a page when no limit is given. */
  defaultLimit?: number;
}

function paging(by: Paging['by'], position: string, { limit = 'limit', ...rest }: PageSize): Paging {
  return { by, position, ...(limit !== false && { limit }), ...rest };
}

/** A list that is paged by the number of rows to skip, as in `?offset=20&limit=10`. */
export function byOffset({ offset = 'offset', ...rest }: PageSize & { offset?: string } = {}): Paging {
  return paging('offset', offset, rest);
}

/** A list that is paged by number, as in `?page=3&limit=10`. `first` is the number of the first page, by default 1. */
export function byPage({ page = 'page', ...rest }: PageSize & { page?: string; first?: number } = {}): Paging {
  return paging('page', page, rest);
}

/** A list that is paged by a cursor, as in `?cursor=abc&limit=10`. `next` is where an answer has the next cursor. */
export function byCursor({ cursor = 'cursor', ...rest }: PageSize & { cursor?: string; next?: string } = {}): Paging {
  return paging('cursor', cursor, rest);
}
