import { isValid } from '../contract/validate.ts';
import { compare } from '../engine/compare.ts';
import type { Rule } from '../engine/rule.ts';
import type { Problem } from '../engine/violation.ts';
import type { Values } from '../resources/inputs.ts';
import type { List } from '../resources/resource.ts';
import { inputNamed, type Page, readPage, rowsShowing, type Walk, walkList } from './list-reader.ts';
import { lawsOf, listedOnce } from './rules.ts';
import type { Stock } from './stock.ts';

const pageSize = 2;
const mostPages = 5;
const twice = 'has the same row on two pages.';

/** Reads a list in small pages, and holds them to the whole. With a filter, any flaw breaks the law of filters. */
export async function checkPages(stock: Stock, list: List, filter?: Values): Promise<void> {
  const { scope, resource, things } = stock;
  const { t } = scope;
  const { declared } = resource;
  const { id } = list.operation;
  const laws = lawsOf(resource);
  const [pages, totals] = filter ? [laws.filters, laws.filters] : [laws.pages, laws.totals];
  const whole = await stock.read(list, filter);
  const all = stock.idsOf(whole.rows);
  const walks = [whole];

  async function holds(rule: Rule, flaw: Problem | undefined): Promise<boolean> {
    if (flaw && !stock.isOwn) await needRest(stock, list, walks, filter);
    return t.check(rule, !flaw, { ...flaw, message: `${id} ${flaw?.message}`, operation: id });
  }
  async function totalHolds({ total, rows }: Page, rule = totals): Promise<boolean> {
    // Many servers count in the query that gives the rows, and so have no total for an empty page.
    if (total === undefined || (rows.length === 0 && !declared)) return true;
    const flaw = wrongTotal(total, whole);
    if (flaw) stock.cite(whole);
    return holds(flaw ? rule : totals, flaw);
  }

  // Where the whole took several pages, it is as likely that they have lost a row as that the total is wrong.
  const isPaged = declared && (whole.pages[1]?.rows.length ?? 0) > 0;
  if (isPaged && new Set(all).size < all.length) {
    stock.cite(whole);
    if (!(await holds(pages, { message: twice, received: all }))) return;
  }
  for (const page of whole.pages) if (!(await totalHolds(page, isPaged ? pages : totals))) return;
  if (list.order && whole.whole && !(await holds(pages, wrongOrder(stock, list, whole)))) return;
  if (!filter && whole.whole && things.length > 0 && resource.laws?.[listedOnce]) {
    const missing = things.filter((thing) => rowsShowing(thing, whole.rows)?.length === 0).map(({ record }) => record);
    const flaw = { message: `has a new ${resource.name} on no page.`, expected: stock.idsOf(missing) };
    await holds(laws.listed, missing.length > 0 ? flaw : undefined);
  }
  const limit = inputNamed(list, list.paging?.limit);
  if (!limit || !isValid(limit.schema, pageSize)) return;

  // With no order promised, only pages that reach the end of the list can be held to its rows.
  const isUnordered = declared && !list.order;
  const enough = Math.min(Math.ceil(all.length / (mostPages - 1)), whole.pages[0]?.rows.length ?? 0);
  const size = isUnordered && whole.whole ? Math.max(pageSize, enough) : pageSize;
  const options = { size, most: mostPages, filter, isPromised: declared && !filter };
  const { value } = await t.trail.aside(async () =>
    walkList(scope, await withFirstPage(stock, list, all, filter), options),
  );
  const walk = value ?? t.inapplicable(`${id} refused a page of ${size}.`);
  walks.push(walk);
  const paged = walk.pages.map(({ rows }) => stock.idsOf(rows));
  // The steps of a finding end with the first page that shows it.
  for (const [at, page] of walk.pages.entries()) {
    t.trail.cite([page.answer]);
    if (!(await holds(pages, wrongPage(paged.slice(0, at + 1), all, size))) || !(await totalHolds(page))) return;
  }
  // Of a list that is too long to walk, the pages that were read must be its start.
  const read = paged.flat();
  const expected = walk.whole ? all : all.slice(0, read.length);
  const isComplete = (isUnordered && !walk.whole) || expected.every((one) => read.includes(one));
  const message = `loses rows when it is read ${size} at a time.`;
  await holds(pages, isComplete ? undefined : { message, expected, received: paged });
}

/** Ends a check whose flaw may be the work of others, who write to the same list. */
async function needRest(stock: Stock, list: List, walks: Walk[], filter?: Values): Promise<void> {
  const { t } = stock.scope;
  const { value: again } = await t.trail.aside(() => stock.read(list, filter));
  const outline = (walk?: Walk): string =>
    String([walk?.pages[0]?.total, walk?.whole && stock.idsOf(walk.rows).sort()]);
  const totals = new Set(walks.flatMap(({ pages }) => pages.flatMap(({ total }) => total ?? [])));
  // Others' writes move the total too, but never below the rows that the run knows of.
  const known = filter ? 0 : stock.things.length;
  const isPossible = ({ pages }: Walk): boolean =>
    pages.every(({ total = Number.POSITIVE_INFINITY, rows }, at) => {
      const upToHere = pages.slice(0, at + 1).flatMap((page) => page.rows).length;
      return total >= Math.max(known, rows.length && upToHere);
    });
  if (outline(again) === outline(walks[0]) && (totals.size <= 1 || !walks.every(isPossible))) return;
  const { id } = list.operation;
  const reason = `Others were changing what ${id} lists.`;
  if (stock.resource.declared) t.inconclusive(reason, undefined, id);
  t.inapplicable(reason);
}

/** In a list that nobody else writes to, any limit and offset cut a window from the whole, even past its end. */
export async function checkWindows(stock: Stock, list: List): Promise<void> {
  const { scope, resource } = stock;
  const { t } = scope;
  const { pages, totals } = lawsOf(resource);
  const operation = list.operation.id;
  const [limit, offset] = [inputNamed(list, list.paging?.limit), inputNamed(list, list.paging?.position)];
  if (!limit || !offset) return;
  await stock.leaveGap();
  const whole = await stock.read(list);
  const all = stock.idsOf(whole.rows);
  const windows: [from: number, size?: number][] = [[0, 2], [1, 1], [1], [0, 3], [all.length + 4, 2]];
  for (const [from, size] of windows.filter(([, size]) => size === undefined || isValid(limit.schema, size))) {
    await t.trail.aside(async () => {
      const page = await readPage(scope, list, { [limit.location]: size, [offset.location]: from }, {}, true);
      if (!page) return;
      const expected = all.slice(from).slice(0, size ?? list.paging?.defaultLimit);
      const message = `${operation} has other rows from offset ${from} on.`;
      compare(t, pages, expected, stock.idsOf(page.rows), { message, operation });
      if (page.total === undefined) return;
      const flaw = wrongTotal(page.total, whole);
      t.check(totals, !flaw, { ...flaw, message: `${operation} ${flaw?.message}`, operation });
    });
  }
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
function wrongPage(paged: string[][], all: string[], size: number): Problem | undefined {
  const { length } = paged.at(-1) ?? [];
  const read = paged.flat();
  if (length > size)
    return { message: `gave ${length} rows for a limit of ${size}.`, expected: size, received: length };
  if (new Set(read).size < read.length) return { message: twice, expected: all.slice(0, read.length), received: paged };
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
