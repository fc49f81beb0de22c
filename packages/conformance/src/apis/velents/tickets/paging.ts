import { timeOf } from '../readings.ts';
import { lists } from '../rules.ts';
import type { VelentsScenario, VelentsTrial } from '../types.ts';
import { type Page, readPage, readPages } from './page.ts';
import { openTicket } from './ticket.ts';

const mostPages = 4;
/** The most tickets that are made to get a second page. */
const mostMade = 60;

/** Pages through a tenant's tickets. Others may be writing, so it makes sure that they were not. */
export const pagingScenario: VelentsScenario = {
  id: 'tickets/paging',
  rules: [lists.eachOnce, lists.meta, lists.newestFirst],
  alone: 'first',
  async run(t) {
    if (t.target.disposable && !t.readOnly) await t.trail.aside(() => fillFirstPage(t));
    const pages = await readPages(t, 0, mostPages);
    const [first, reached] = [pages[0], pages.at(-1)] as [Page, Page];
    const last = reached.next && reached.last ? await readPage(t, 0, reached.last) : undefined;
    // A page that only repeats the first is told as that, and not by its number too.
    checkNumbers(
      t,
      pages.filter((page) => page === first || page.ids.length === 0 || page.ids.join() !== first.ids.join()),
    );
    // One page is one reading, which nobody can disturb.
    if (pages.length > 1) {
      const again = (await t.trail.aside(() => readPage(t))).value;
      const sameRows = again.ids.toSorted().join() === first.ids.toSorted().join();
      // A list in no fixed order changes too, but its total does not.
      if (first.total === undefined ? !sameRows : again.total !== first.total)
        t.inconclusive('Others were changing the list of tickets.');
    }

    const ids = pages.flatMap((page) => page.ids);
    const repeated = ids.filter((id, at) => ids.indexOf(id) !== at);
    if (pages.length > 1 || repeated.length > 0 || reached.next === null) {
      const message = 'A ticket is listed more than once.';
      if (!t.check(lists.eachOnce, repeated.length === 0, { message, received: repeated }))
        return t.passOver(lists.meta);
    }
    checkTotal(t, pages, last);
    checkOrder(t, pages);
    if (pages.length === 1 && first.next === undefined)
      t.inapplicable('The list of tickets has no link to a next page.');
  },
};

async function fillFirstPage(t: VelentsTrial): Promise<void> {
  const { rows, size, next, total = 0 } = await readPage(t);
  if (next || total > rows.length || size === undefined || size >= mostMade) return;
  for (let count = rows.length; count < size + 2; count++) await openTicket(t);
}

function checkNumbers(t: VelentsTrial, pages: Page[]): void {
  for (const [at, { number = at + 1, rows, size = rows.length, total = rows.length }] of pages.entries()) {
    const check = (holds: boolean, cause: string, received: number): boolean =>
      t.check(lists.meta, holds, {
        message: `Page ${at + 1}, which has ${rows.length} tickets, gives ${cause} as ${received}.`,
        received,
        cause,
      });
    check(number === at + 1, 'current_page', number);
    check(rows.length <= size, 'per_page', size);
    check(rows.length <= total, 'total', total);
  }
}

function checkTotal(t: VelentsTrial, pages: Page[], last: Page | undefined): void {
  const [{ total, size }, end] = [pages[0], last ?? pages.at(-1)] as [Page, Page];
  if (total === undefined || end.next) return;
  // Without links, only a page with room to spare is known to be the last.
  if (end.next === undefined && pages.length === 1 && !(size !== undefined && end.rows.length < size)) return;
  const walked = pages.reduce((sum, { rows }) => sum + rows.length, 0);
  const count = last ? ((last.number ?? Number.NaN) - 1) * (size ?? Number.NaN) + last.rows.length : walked;
  if (Number.isNaN(count)) return;
  const totals = [...pages, end].map((page) => page.total ?? total);
  t.check(
    lists.meta,
    totals.every((stated) => stated === count),
    { message: 'total is not the number of tickets on the pages.', expected: count, received: total, cause: 'total' },
  );
}

/** Within a page the state model checks the order. Here it is the pages that must follow each other. */
function checkOrder(t: VelentsTrial, pages: Page[]): void {
  const times = pages.map(({ rows }) =>
    rows.filter(({ public_id }) => t.session.ledger.isOurs(String(public_id))).map((row) => timeOf(row.created_at)),
  );
  for (const [at, later] of times.slice(1).entries()) {
    const rises = Math.max(...later) - 1000 > Math.min(...(times[at] ?? []));
    t.check(lists.newestFirst, !rises, { message: `Page ${at + 2} has a newer ticket than page ${at + 1}.` });
  }
}
