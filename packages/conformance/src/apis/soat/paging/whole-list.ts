import { lists, paging } from '../rules.ts';
import { newConversation } from '../things.ts';
import type { SoatScenario, SoatTrial } from '../types.ts';
import { defaultLimit, type Page, readPage } from './page.ts';

const operation = 'listConversations';
const maxPages = 8;
const notAtRest = 'Others were changing the list of conversations.';

/** Pages through all of a tenant's conversations. Others may be writing, so it first makes sure that they were not. */
export const wholeList: SoatScenario = {
  id: 'paging/conversations',
  rules: [paging.window, paging.total, paging.stated, lists.complete],
  alone: 'first',
  async run(t) {
    const own: string[] = [];
    while (own.length < 3 && !t.readOnly) own.push((await newConversation(t)).id);
    const firstPage = async (): Promise<Page> => (await t.trail.aside(() => readPage(t, operation, {}))).value;

    const before = await firstPage();
    const total = t.present(before.total, 'total');
    const isShort = before.ids.length < defaultLimit;
    const length = isShort ? before.ids.length : Math.max(total, defaultLimit);
    const limit = Math.min(defaultLimit, Math.max(2, Math.ceil(length / 3)));
    const pages: Page[] = [];
    while (pages.length * limit <= length && pages.length < maxPages) {
      pages.push(await readPage(t, operation, {}, { limit, offset: pages.length * limit }));
    }
    const after = await firstPage();
    const sameRows = after.ids.toSorted().join() === before.ids.toSorted().join();
    if (after.total !== total || (isShort && !sameRows)) t.inconclusive(notAtRest, undefined, 'listConversations');

    checkTotals(t, pages, total, length, own.length);
    const seen = pages.flatMap(({ ids }) => ids);
    const distinct = new Set(seen).size;
    const expected = Math.min(length, pages.length * limit);
    const eachOnce = t.check(paging.window, distinct === seen.length && distinct === expected, {
      message: `Pages of ${limit} gave ${seen.length} rows, ${distinct} of them distinct, from a list of ${length}.`,
      expected: `${expected} distinct rows`,
      received: pages.map(({ ids }) => ids),
      operation,
    });
    if (eachOnce && expected === length && own.length > 0) {
      const missing = own.filter((id) => !seen.includes(id));
      t.check(lists.complete, missing.length === 0, {
        message: 'A live row is on no page.',
        expected: missing,
        operation,
      });
    }
  },
};

function checkTotals(t: SoatTrial, pages: Page[], total: number, length: number, known: number): void {
  const totals = pages.map((page) => page.total ?? total);
  const steady = totals.every((other) => other === total);
  // Others' writes move the total too, but never below the rows that the run knows of.
  const isImpossible = ({ total: stated = total, ids, offset }: Page): boolean =>
    stated < Math.max(known, ids.length && offset + ids.length);
  if (!steady && !pages.some(isImpossible)) t.inconclusive(notAtRest, undefined, 'listConversations');
  t.check(paging.total, steady && total === length, {
    message: steady ? 'total is not the length of the list.' : 'total changes with the page.',
    expected: length,
    received: steady ? total : totals,
    operation,
  });
}
