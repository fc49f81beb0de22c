import { valueAt } from '../../../contract/json.ts';
import type { Ticket as Row } from '../../../generated/velents/types.gen.ts';
import { dataOf, textOf } from '../readings.ts';
import type { VelentsTrial } from '../types.ts';

export type Query = Record<string, string>;

export interface Page {
  rows: Row[];
  ids: string[];
  number?: number;
  size?: number;
  total?: number;
  /** `null` if the links say that there is no such page, and `undefined` if they give no way to it. */
  next?: Query | null;
  last?: Query | null;
}

const listPath = '/Company/Support/Tickets';

/**
 * The query of a link to the ticket list. Nothing else of a link is used: the request goes to the configured URL, so
 * no link leads to another origin, and a target behind a proxy, which names its inner address, can still be paged.
 */
export function queryOf(link: unknown, url: string): Query | null | undefined {
  if (link === null) return null;
  const href = textOf(valueAt(link, ['href']) ?? link);
  if (!href || !URL.canParse(href, url + listPath)) return undefined;
  const { pathname, searchParams } = new URL(href, url + listPath);
  return pathname.replace(/\/$/, '').endsWith(listPath) ? Object.fromEntries(searchParams) : undefined;
}

/** The first page, or the one that a link's query names. The vendor documents no paging parameter to make up. */
export async function readPage(t: VelentsTrial, tenant = 0, query?: Query): Promise<Page> {
  const answer = await t.ok('listTickets', { tenant, query });
  const rows = dataOf(t, answer);
  const meta = (name: string): number | undefined => {
    const value = valueAt(answer.body, ['meta', name]);
    return typeof value === 'number' ? value : undefined;
  };
  const link = (name: string): Page['next'] => queryOf(valueAt(answer.body, ['links', name]), t.target.url);
  return {
    rows,
    ids: rows.map(({ public_id }) => t.present(public_id, 'public_id')),
    number: meta('current_page'),
    size: meta('per_page'),
    total: meta('total'),
    next: link('next'),
    last: link('last'),
  };
}

/** Follows `next` from the first page, until `isEnough` or for `most` pages. */
export async function readPages(
  t: VelentsTrial,
  tenant: number,
  most: number,
  isEnough: (pages: Page[]) => boolean = () => false,
): Promise<Page[]> {
  const pages = [await readPage(t, tenant)];
  for (let next = pages[0]?.next; next && pages.length < most && !isEnough(pages); next = pages.at(-1)?.next) {
    pages.push(await readPage(t, tenant, next));
  }
  return pages;
}
