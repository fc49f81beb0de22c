import { timeOf } from '../../../packs/authoring.ts';
import { type Context, rule } from '../context.ts';
import { newestFirst, type Page, readPage, readPages, slackMs } from './list.ts';
import { openTicket } from './ticket.ts';

/** The most tickets that are made to get a second page. */
const mostMade = 60;

const meta = rule({
  id: 'paging/meta',
  promise: '`current_page`, `per_page` and `total` agree with the pages.',
  operation: 'listTickets',
  mustRepeat: true,
});

export const eachOnce = rule({
  id: 'paging/each-once',
  promise: 'Following the links through a list at rest gives each ticket once.',
  operation: 'listTickets',
  mustRepeat: true,
  also: [meta, newestFirst],
  alone: 'first',
  async check(t) {
    const earlier = t.config.disposable && !t.limits.readOnly ? await t.aside(() => overfillFirstPage(t)) : undefined;
    const { pages, first, reached, ids } = await readPages(t);
    const last = reached.next && reached.last ? await readPage(t, 0, reached.last) : undefined;
    // A page that only repeats the first is told as that, and not by its number too.
    const distinct = pages.filter((page, at) => at === 0 || page.ids.length === 0 || `${page.ids}` !== `${first.ids}`);
    for (const [at, page] of distinct.entries()) checkNumbers(t, page, at + 1);

    const repeated = ids.filter((id, at) => ids.indexOf(id) !== at);
    const skipped = (pages.length > 1 && earlier?.value.filter((id) => !ids.includes(id))) || [];
    const count = countOf(pages, last);
    // One page is one reading, which nobody can disturb.
    const again = pages.length > 1 ? (await t.aside(() => readPage(t))).value : first;
    // A list in no fixed order changes too, but its total does not.
    const stateOf = (page: Page): unknown => page.total ?? `${page.ids.toSorted()}`;
    if (stateOf(again) === stateOf(first)) {
      const isSound = repeated.length + skipped.length === 0;
      if (skipped.length > 0) earlier?.show();
      const details =
        repeated.length > 0
          ? { message: 'A ticket is listed more than once.', received: repeated }
          : {
              message: 'A ticket that has moved off the first page is on no other.',
              expected: skipped,
              formerly: { rule: meta, cause: 'total' },
            };
      if ((pages.length > 1 || !isSound || reached.next === null) && !t.verify(isSound, details))
        return t.passOver(meta);
      const holds = [...pages, last].every((page) => (page?.total ?? first.total) === count);
      const shown = { expected: count, received: first.total, cause: 'total' };
      if (!Number.isNaN(count)) t.verify(holds, 'total is not the number of tickets on the pages.', meta, shown);
    } else {
      // Each ticket that others open moves one on to the next page. Pages that agree with that pass, and none fail.
      const grown = Number(reached.total) - Number(first.total);
      const addsUp = Number.isNaN(count) || count === (last ?? reached).total;
      if (repeated.length !== grown || skipped.length > 0 || !addsUp)
        t.retry('Others were changing the list of tickets.');
      t.verify(true);
    }

    // Within a page the sequences check the order. Here it is the pages that must follow each other.
    const times = pages.map(({ rows }, at) =>
      rows
        .filter(({ public_id: id = '' }) => t.run.made(id) && !pages[at - 1]?.ids.includes(id))
        .map((row) => timeOf(row.created_at)),
    );
    for (const [at, later] of times.slice(1).entries()) {
      const rises = Math.max(...later) - slackMs > Math.min(...(times[at] ?? []));
      t.verify(!rises, `Page ${at + 2} has a newer ticket than page ${at + 1}.`, newestFirst);
    }
    if (pages.length === 1 && first.next === undefined) t.skip('The list of tickets has no link to a next page.');
  },
});

/** Gives the ids of a full first page, and moves the last of them on to the second with one more ticket. */
async function overfillFirstPage(t: Context): Promise<string[]> {
  let page = await readPage(t);
  const { rows, size = mostMade, next, total = 0 } = page;
  if (!next) {
    if (total > rows.length || size >= mostMade) return [];
    for (let count = rows.length; count <= size; count++) await t.aside(() => openTicket(t));
    page = await readPage(t);
  }
  await t.attempt(() => openTicket(t), []);
  return page.ids;
}

function checkNumbers(t: Context, page: Page, place: number): void {
  const { rows, number = place, size = rows.length, total = rows.length } = page;
  const which = `Page ${place}, which has ${rows.length} tickets,`;
  const check = (holds: boolean, cause: string, received: number): boolean =>
    t.verify(holds, `${which} gives ${cause} as ${received}.`, meta, { received, cause });
  check(number === place, 'current_page', number);
  check(rows.length <= size, 'per_page', size);
  check(rows.length <= total, 'total', total);
}

/** How many tickets the pages hold. It is NaN if that is not known, or if there is no total to hold to it. */
function countOf(pages: Page[], last: Page | undefined): number {
  const [{ total, size = Number.NaN }, end] = [pages[0], last ?? pages.at(-1)] as [Page, Page];
  // Without links, only a page with room to spare is known to be the last.
  const isLast = !end.next && (end.next === null || pages.length > 1 || end.rows.length < size);
  if (total === undefined || !isLast) return Number.NaN;
  return last ? (Number(last.number) - 1) * size + last.rows.length : pages.flatMap(({ rows }) => rows).length;
}
