import type { VelentsPagers } from '../../generated/velents/client.ts';

export const pagers: VelentsPagers = {
  listTickets({ data = [], meta, links }, query) {
    const step = { items: data, key: 'public_id', total: meta?.total, again: meta?.total ? {} : undefined };
    // Only the link's query is used. Its host may be one behind a proxy, or one that must not see the token.
    const search = links?.next?.match(/\?([^#]*)/)?.[1];
    if (search)
      return { ...step, hasMore: true, next: { ...query, ...Object.fromEntries(new URLSearchParams(search)) } };

    const page = Number(query.page ?? 1);
    const lastPage = meta?.last_page ?? Math.ceil(Number(meta?.total) / (meta?.per_page ?? Number.NaN));
    const hasMore = links?.next === null ? false : Number.isNaN(lastPage) ? undefined : page < lastPage;
    return { ...step, hasMore, next: { ...query, page: page + 1 } };
  },
};
