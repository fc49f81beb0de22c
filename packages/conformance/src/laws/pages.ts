import { isValid } from '../contract/validate.ts';
import type { Rule } from '../engine/rule.ts';
import type { Problem } from '../engine/violation.ts';
import type { Values } from '../resources/inputs.ts';
import type { List } from '../resources/resource.ts';
import { inputNamed, type Page, readPage, type Walk, walkList } from './list-reader.ts';
import { lawsOf } from './rules.ts';
import type { Stock } from './stock.ts';

const pageSize = 2;
const mostPages = 5;

/** Reads a list in small pages, and holds them to the whole. With a filter, any flaw breaks the law of filters. */
export async function checkPages(stock: Stock, list: List, filter?: Values): Promise<void> {
  const { t } = stock.scope;
  const { id } = list.operation;
  const laws = lawsOf(stock.resource);
  const [pages, totals] = filter ? [laws.filters, laws.filters] : [laws.pages, laws.totals];
  const holds = (rule: Rule, flaw: Problem | undefined): boolean =>
    t.check(rule, !flaw, { ...flaw, message: `${id} ${flaw?.message}`, operation: id });
  const whole = await stock.read(list, filter);
  const totalHolds = ({ total, rows }: Page): boolean => {
    if (total === undefined || rows.length === 0) return true;
    const flaw = wrongTotal(total, whole);
    if (flaw) stock.cite(whole);
    return holds(totals, flaw);
  };

  if (!whole.pages.every(totalHolds)) return;
  if (list.order && whole.whole && !holds(pages, wrongOrder(stock, list, whole))) return;
  const limit = inputNamed(list, list.paging?.limit);
  if (!limit || !isValid(limit.schema, pageSize)) return;

  const all = stock.idsOf(whole.rows);
  const { value } = await t.trail.aside(async () =>
    walkList(stock.scope, await withFirstPage(stock, list, all, filter), { size: pageSize, most: mostPages, filter }),
  );
  const walk = value ?? t.inapplicable(`${id} refused a page of ${pageSize}.`);
  const paged = walk.pages.map(({ rows }) => stock.idsOf(rows));
  // The steps of a finding end with the first page that shows it.
  for (const [at, page] of walk.pages.entries()) {
    t.trail.cite([page.answer]);
    if (!holds(pages, wrongPage(paged.slice(0, at + 1), all)) || !totalHolds(page)) return;
  }
  // Of a list that is too long to walk, the pages that were read must be its start.
  const read = paged.flat();
  const expected = walk.whole ? all : all.slice(0, read.length);
  const isComplete = expected.every((one) => read.includes(one));
  const message = `loses rows when it is read ${pageSize} at a time.`;
  holds(pages, isComplete ? undefined : { message, expected, received: paged });
}

function wrongTotal(total: number, { rows: { length }, whole }: Walk): Problem | undefined {
  const message = `gives a total of ${total} for a list of ${length}.`;
  return (whole ? total === length : total >= length) ? undefined : { message, expected: length, received: total };
}

function wrongOrder(stock: Stock, { order }: List, { rows }: Walk): Problem | undefined {
  const all = stock.idsOf(rows);
  const ours = stock.idsOf(stock.things.map(({ record }) => record)).filter((id) => all.includes(id));
  const expected = order === 'oldest-first' ? ours : ours.toReversed();
  const received = all.filter((id) => ours.includes(id));
  return expected.join() === received.join() ? undefined : { message: `is not ${order}.`, expected, received };
}

/** What is wrong with the last of the pages that have been read so far. */
function wrongPage(paged: string[][], all: string[]): Problem | undefined {
  const { length } = paged.at(-1) ?? [];
  const read = paged.flat();
  if (length > pageSize)
    return { message: `gave ${length} rows for a limit of ${pageSize}.`, expected: pageSize, received: length };
  if (new Set(read).size < read.length)
    return { message: 'has the same row on two pages.', expected: all.slice(0, read.length), received: paged };
  return undefined;
}

/** Finds out whether pages count from 0 or from 1, if the document does not say. */
async function withFirstPage(stock: Stock, list: List, all: string[], filter?: Values): Promise<List> {
  const { paging } = list;
  const [position, limit] = [inputNamed(list, paging?.position), inputNamed(list, paging?.limit)];
  if (paging?.by !== 'page' || paging.first !== undefined || !position || !limit) return list;
  const page = await readPage(stock.scope, list, { ...filter, [limit.location]: pageSize, [position.location]: 1 });
  const isSecond = stock.idsOf(page?.rows ?? []).join() === all.slice(pageSize, 2 * pageSize).join();
  return { ...list, paging: { ...paging, first: isSecond && !stock.resource.declared ? 0 : 1 } };
}

/** Makes one thing more than a page holds, and asks for a page with no limit. */
export async function checkDefaultLimit(stock: Stock, list: List, size: number): Promise<void> {
  const { scope, resource } = stock;
  const { id } = list.operation;
  const { value: known } = await scope.t.trail.aside(() => stock.read(list));
  for (let count = known.rows.length; count <= size; count++) await scope.make(resource);
  const page = await readPage(scope, list, {});
  if (!page) return;
  scope.t.check(lawsOf(resource).pages, page.rows.length === size, {
    message: `With no limit, ${id} gave ${page.rows.length} rows of more than ${size}.`,
    operation: id,
    expected: size,
    received: page.rows.length,
    cause: 'default-limit',
  });
}
