import type { Ticket as Row } from '../../../generated/velents/types.gen.ts';
import { timeOf, valueAt } from '../../../packs/authoring.ts';
import { type Context, dataOf, rule, textOf } from '../context.ts';
import { checkTicket, type Ticket } from './ticket.ts';

type Query = Record<string, string>;
export type Page = Awaited<ReturnType<typeof readPage>>;

const listPath = '/Company/Support/Tickets';
const mostPages = 4;

/** Tickets that are made side by side may get their times and their places in different orders. */
export const slackMs = 1000;

/**
 * The query of a link to the ticket list: `null` if there is no such page, and `undefined` if the link gives no way to
 * it. Nothing else of a link is used: the request goes to the configured URL, so no link leads to another origin, and
 * a target behind a proxy, which names its inner address, can still be paged.
 */
export function queryOf(link: unknown, url: string): Query | null | undefined {
  if (link === null) return null;
  const href = textOf(valueAt(link, ['href']) ?? link);
  if (!href || !URL.canParse(href, url + listPath)) return undefined;
  const { pathname, searchParams } = new URL(href, url + listPath);
  return pathname.replace(/\/$/, '').endsWith(listPath) ? Object.fromEntries(searchParams) : undefined;
}

/** The first page, or the one that a link's query names. The vendor documents no paging parameter to make up. */
export async function readPage(t: Context, tenant = 0, query?: Query) {
  const body = await t.send('listTickets', { tenant, query });
  const rows = dataOf(t, body);
  const ids = rows.map(({ public_id }) => t.present(public_id, 'public_id'));
  const [number, size, total] = ['current_page', 'per_page', 'total']
    .map((name) => valueAt(body, ['meta', name]))
    .map((value) => (typeof value === 'number' ? value : undefined));
  const [next, last] = ['next', 'last'].map((name) => queryOf(valueAt(body, ['links', name]), t.config.url));
  return { rows, ids, number, size, total, next, last };
}

/** Follows `next` from the first page, until `isEnough` or for a few pages. */
export async function readPages(t: Context, tenant = 0, isEnough = (_rows: Row[]) => false) {
  const first = await readPage(t, tenant);
  const pages = [first];
  let reached = first;
  while (reached.next && pages.length < mostPages && !isEnough(pages.flatMap(({ rows }) => rows))) {
    reached = await readPage(t, tenant, reached.next);
    pages.push(reached);
  }
  return { pages, first, reached, rows: pages.flatMap(({ rows }) => rows), ids: pages.flatMap(({ ids }) => ids) };
}

export const complete = rule({
  id: 'list/complete',
  promise: "The list has each of the tenant's tickets.",
  operation: 'listTickets',
  harm: 'data',
});
const ownOnly = rule({
  id: 'list/own-tenant-only',
  promise: "The list has no other tenant's ticket.",
  operation: 'listTickets',
  harm: 'leak',
});
export const newestFirst = rule({
  id: 'list/newest-first',
  promise: 'Tickets are listed newest first.',
  operation: 'listTickets',
});
const tiesNewestFirst = rule({
  id: 'list/ties-newest-first',
  promise: 'Of two tickets with the same `created_at`, the later is listed first.',
  operation: 'listTickets',
  severity: 'warning',
});
export const listRules = [complete, ownOnly, newestFirst, tiesNewestFirst];

/** Reads a tenant's list as far back as the known tickets, which were made one after another, and checks them in it. */
export async function checkList(t: Context, tenant: number, known: Ticket[]): Promise<unknown> {
  const own = known.filter((ticket) => ticket.tenant === tenant).sort((a, b) => b.openedAt - a.openedAt);
  const isPassed = (rows: Row[], { id, answer }: Ticket): boolean =>
    rows.some((row) => row.public_id === id || timeOf(row.created_at) < timeOf(answer.created_at) - slackMs);
  const { rows, ids, reached } = await readPages(t, tenant, (read) => own.every((one) => isPassed(read, one)));

  if (own.length < known.length) {
    const received = known.filter((one) => !own.includes(one) && ids.includes(one.id)).map(({ id }) => id);
    if (!t.verify(received.length === 0, "Another tenant's ticket is listed.", ownOnly, { received }))
      return t.passOver(complete);
  }

  const listed = own.filter(({ id }) => ids.includes(id));
  for (const ticket of listed) checkTicket(t, ticket, rows[ids.indexOf(ticket.id)] as Row, 'listTickets');
  for (const [at, earlier] of listed.slice(1).entries()) {
    const later = listed[at] as Ticket;
    const holds = ids.indexOf(later.id) < ids.indexOf(earlier.id);
    const tied = timeOf(later.answer.created_at) === timeOf(earlier.answer.created_at);
    if (holds) t.verify(true, tiesNewestFirst);
    const shown = { expected: [later.id, earlier.id], received: [earlier.id, later.id] };
    t.verify(holds, 'An older ticket is listed before a newer one.', tied ? tiesNewestFirst : newestFirst, shown);
  }

  if (listed.length === own.length) return own.length > 0 && t.verify(true, complete);
  const { size = 1, total = 0, next } = reached;
  const hasEnded = !next && (reached.rows.length < size || (next === null && total <= new Set(ids).size));
  const received = rows.map(({ created_at }) => created_at);
  if (!hasEnded && timeOf(received[0]) < timeOf(received.at(-1)))
    return t.verify(false, 'The list starts with older tickets, and not with the new one.', newestFirst, { received });
  const expected = own.filter((one) => !listed.includes(one) && (hasEnded || isPassed(rows, one))).map(({ id }) => id);
  if (expected.length === 0) t.retry('Newer tickets filled the pages that could be reached.');
  return t.verify(false, 'A ticket is missing from its place in the list.', complete, { expected });
}
