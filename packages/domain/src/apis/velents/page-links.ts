import type { TicketListResponse } from '../../generated/velents/types.gen.ts';
import type { RequestContext } from '../../http/handler.ts';

type Request = Pick<RequestContext, 'url' | 'header'>;

/** The addresses of a list's other pages, as its caller reaches them. */
export function pageLinks(request: Request, page: number, lastPage: number): TicketListResponse['links'] {
  const url = publicUrl(request);
  const link = (number: number) => {
    url.searchParams.set('page', String(number));
    return url.href;
  };
  return {
    first: link(1),
    last: link(lastPage),
    prev: page > 1 ? link(Math.min(page - 1, lastPage)) : null,
    next: page < lastPage ? link(page + 1) : null,
  };
}

/** Undoes what a reverse proxy changed. Forged headers would mislead only their sender, so they need no trust. */
function publicUrl({ url, header }: Request): URL {
  const seen = url();
  const forwarded = (name: string) => header(`x-forwarded-${name}`)?.split(',')[0]?.trim();
  const protocol = /^https?$/.test(forwarded('proto') ?? '') ? `${forwarded('proto')}:` : seen.protocol;
  const origin = `${protocol}//${forwarded('host') || seen.host}`;
  const result = new URL(URL.canParse(origin) ? new URL(origin).origin : seen.origin);
  result.pathname = (forwarded('prefix') ?? '').replace(/\/$/, '') + seen.pathname;
  result.search = seen.search;
  return result;
}
