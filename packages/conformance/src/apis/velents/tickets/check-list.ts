import type { Ticket as Row } from '../../../generated/velents/types.gen.ts';
import { timeOf } from '../readings.ts';
import { lists } from '../rules.ts';
import type { VelentsTrial } from '../types.ts';
import { checkTicket } from './check-ticket.ts';
import { type Page, readPages } from './page.ts';
import type { Ticket } from './ticket.ts';

const mostPages = 4;

/** Tickets that are made side by side may get their times and their places in different orders. */
const slackMs = 1000;

const isOlder = (row: Row, other: Row): boolean => timeOf(row.created_at) < timeOf(other.created_at) - slackMs;

/** Reads a tenant's list as far back as the known tickets, which were made one after another, and checks them in it. */
export async function checkList(t: VelentsTrial, tenant: number, known: Ticket[]): Promise<void> {
  const own = known.filter((ticket) => ticket.tenant === tenant).sort((a, b) => b.openedAt - a.openedAt);
  const isPassed = (rows: Row[], { id, answer }: Ticket): boolean =>
    rows.some((row) => row.public_id === id || isOlder(row, answer));
  const rowsOf = (pages: Page[]): Row[] => pages.flatMap(({ rows }) => rows);
  const pages = await readPages(t, tenant, mostPages, (read) => own.every((one) => isPassed(rowsOf(read), one)));
  const rows = rowsOf(pages);
  const placeOf = ({ id }: Ticket): number => rows.findIndex(({ public_id }) => public_id === id);

  const foreign = known.filter((ticket) => ticket.tenant !== tenant);
  if (foreign.length > 0) {
    const leaked = foreign.filter((ticket) => placeOf(ticket) >= 0).map(({ id }) => id);
    const problem = { message: "Another tenant's ticket is listed.", received: leaked };
    if (!t.check(lists.ownOnly, leaked.length === 0, problem)) return t.passOver(lists.complete);
  }

  const listed = own.filter((ticket) => placeOf(ticket) >= 0);
  for (const ticket of listed) checkTicket(t, ticket, rows[placeOf(ticket)] as Row, 'listTickets');
  for (const [at, earlier] of listed.slice(1).entries()) {
    const later = listed[at] as Ticket;
    const holds = placeOf(later) < placeOf(earlier);
    const tied = timeOf(later.answer.created_at) === timeOf(earlier.answer.created_at);
    if (holds) t.pass(lists.tiesNewestFirst);
    t.check(tied ? lists.tiesNewestFirst : lists.newestFirst, holds, {
      message: 'An older ticket is listed before a newer one.',
      expected: [later.id, earlier.id],
      received: [earlier.id, later.id],
    });
  }

  const missing = own.filter((ticket) => placeOf(ticket) < 0);
  if (missing.length === 0) return own.length > 0 ? t.pass(lists.complete) : undefined;
  const ended = hasEnded(pages);
  if (!ended && rises(rows)) {
    t.check(lists.newestFirst, false, {
      message: 'The list starts with older tickets, and not with the new one.',
      received: rows.map(({ created_at }) => created_at),
    });
    return;
  }
  const lost = missing.filter((ticket) => ended || isPassed(rows, ticket)).map(({ id }) => id);
  if (lost.length === 0) t.inconclusive('Newer tickets filled the pages that could be reached.');
  t.check(lists.complete, false, { message: 'A ticket is missing from its place in the list.', expected: lost });
}

function rises(rows: Row[]): boolean {
  return timeOf(rows[0]?.created_at) < timeOf(rows.at(-1)?.created_at);
}

function hasEnded(pages: Page[]): boolean {
  const { rows, size = 1, total, next } = pages.at(-1) as Page;
  if (next) return false;
  const seen = new Set(pages.flatMap(({ ids }) => ids)).size;
  return rows.length < size || (next === null && (total === undefined || total <= seen));
}
