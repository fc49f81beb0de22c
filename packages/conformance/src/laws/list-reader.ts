import { valueAt } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import { type Input, inputsOf, type Values } from '../resources/inputs.ts';
import { identityFields } from '../resources/keys.ts';
import { pick } from '../resources/records.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import type { Scope, Thing } from '../resources/scope.ts';

export interface Page {
  answer: Exchange;
  rows: unknown[];
  total?: number;
}

export interface Walk {
  pages: Page[];
  rows: unknown[];
  /** The list has no more. */
  whole: boolean;
}

const at = (body: unknown, path: string): unknown => valueAt(body, path === '' ? [] : path.split('.'));

export const inputNamed = ({ operation }: List, name: string | undefined): Input | undefined =>
  inputsOf(operation).find((input) => input.name === name && input.in !== 'path');

/** The lists that show the things of a resource's usual create. */
export function listsOf({ routes, withheld }: Model, { lists, creates, declared }: Resource): List[] {
  const passed = creates.slice(0, 1).flatMap((create) => routes.slotsOf(create).map(({ route }) => route));
  const fits = ({ operation }: List): boolean =>
    declared ||
    routes
      .slotsOf(operation)
      .map(({ route }) => route)
      .join() === passed.join();
  return lists.filter((list) => !withheld(list.operation) && fits(list)).slice(0, 2);
}

/** One page. `undefined` if the list was refused, or its answer holds no rows where they should be. */
export async function readPage(scope: Scope, list: List, values: Values): Promise<Page | undefined> {
  const answer = await scope.call(list.operation, values);
  const rows = at(answer.body, list.rows);
  if (!answer.ok || (!Array.isArray(rows) && rows !== null)) return undefined;
  const total = list.total ? at(answer.body, list.total) : Number(answer.headers['x-total-count']);
  return { answer, rows: rows ?? [], total: Number.isInteger(total) ? (total as number) : undefined };
}

/** Reads a list page by page, as a client would. Without a `size`, the pages are as large as the server makes them. */
export async function walkList(
  scope: Scope,
  list: List,
  { size, most = 3, filter = {} }: { size?: number; most?: number; filter?: Values } = {},
): Promise<Walk | undefined> {
  const { paging } = list;
  const [limit, position] = [inputNamed(list, paging?.limit), inputNamed(list, paging?.position)];
  const asked = limit ? { [limit.location]: size ?? Math.min(50, shapeOf(limit.schema).maximum ?? 50) } : {};
  const walk: Walk = { pages: [], rows: [], whole: false };
  // Until it is known whether pages count from 0 or from 1, only the page with no number is sure to be the first.
  let next: unknown = paging?.by === 'page' ? paging.first : undefined;
  const canGoOn = position !== undefined && (paging?.by !== 'page' || next !== undefined);
  while (walk.pages.length < most && !walk.whole) {
    const page = await readPage(scope, list, {
      ...filter,
      ...asked,
      ...(position && next !== undefined && { [position.location]: next }),
    });
    if (!page) return undefined;
    walk.pages.push(page);
    walk.rows.push(...page.rows);
    // A server may cap the size without a word, but none caps it this low.
    const isShort = page.rows.length < (limit ? Math.min(size ?? 10, 10) : 1);
    if (paging?.by === 'cursor') next = at(page.answer.body, paging.next ?? '') || undefined;
    else next = paging?.by === 'page' ? Number(next) + 1 : walk.rows.length;
    if (!canGoOn && page.rows.length >= 10 && page.total !== page.rows.length) break;
    walk.whole = !canGoOn || next === undefined || (paging?.by === 'cursor' ? page.rows.length === 0 : isShort);
  }
  return walk;
}

/** What tells one of a resource's rows from the others. */
export function identityOf({ key, noun }: Resource, row: unknown): string | undefined {
  const ids = identityFields(noun, Object.keys(row ?? {}));
  const values = key.length > 0 ? key.map(({ fields }) => pick(row, fields)) : [pick(row, ids)];
  return values.includes(undefined) ? undefined : values.join('/');
}

/** The rows that show a thing. `undefined` if its rows cannot be told. */
export function rowsShowing({ resource, record }: Thing, rows: unknown[]): unknown[] | undefined {
  const id = identityOf(resource, record);
  const ids = rows.map((row) => identityOf(resource, row));
  return id === undefined || ids.includes(undefined) ? undefined : rows.filter((_, index) => ids[index] === id);
}
