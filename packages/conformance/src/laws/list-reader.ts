import { valueAt } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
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

/**
 * One page. `undefined` if the list was refused, or its answer holds no rows where they should be. If the page
 * `isPromised`, a refusal is a finding.
 */
export async function readPage(
  scope: Scope,
  list: List,
  values: Values,
  manner?: Call,
  isPromised = false,
): Promise<Page | undefined> {
  const answer = await scope.call(list.operation, values, manner);
  if (isPromised && answer.status >= 500) scope.t.stop();
  if (isPromised) scope.t.requireSuccess(answer);
  const rows = at(answer.body, list.rows);
  if (!answer.ok || (!Array.isArray(rows) && rows !== null)) return undefined;
  const total = list.total ? at(answer.body, list.total) : Number(answer.headers['x-total-count']);
  return { answer, rows: rows ?? [], total: Number.isInteger(total) ? (total as number) : undefined };
}

interface WalkOptions {
  /** Default: as large as the server makes them. */
  size?: number;
  /** How many pages may be read. */
  most?: number;
  filter?: Values;
  manner?: Call;
  /** Whether to go to the end of a list that is too long to read whole, where its newest rows may be. */
  withEnd?: boolean;
  isPromised?: boolean;
}

const usualSize = 50;
const largestSize = 200;
/** A server may cap the size of a page without a word, but none caps it below this. */
const lowestCap = 10;

/** Reads a list page by page, as a client would. */
export async function walkList(scope: Scope, list: List, options: WalkOptions = {}): Promise<Walk | undefined> {
  const { size, most = 4, filter, manner, withEnd, isPromised } = options;
  const { paging } = list;
  const [limit, position] = [inputNamed(list, paging?.limit), inputNamed(list, paging?.position)];
  const asked = limit && {
    [limit.location]: size ?? Math.min(largestSize, shapeOf(limit.schema).maximum ?? usualSize),
  };
  const read = (place: unknown): Promise<Page | undefined> => {
    const where = position && place !== undefined && { [position.location]: place };
    // Many frameworks answer 404 for a numbered page past the last.
    const mayBePast = paging?.by === 'page' && walk.pages.length > 0;
    return readPage(scope, list, { ...filter, ...asked, ...where }, manner, isPromised && !mayBePast);
  };
  const walk: Walk = { pages: [], rows: [], whole: false };
  // Until it is known whether pages count from 0 or from 1, only the page with no number is sure to be the first.
  let next: unknown = paging?.by === 'page' ? paging.first : undefined;
  const canGoOn = position !== undefined && (paging?.by !== 'page' || next !== undefined);
  let hasJumped = false;
  while (walk.pages.length < most) {
    const page = await read(next);
    if (!page) return undefined;
    const { rows, total = 0, answer } = page;
    walk.pages.push(page);
    walk.rows.push(...rows);
    if (!canGoOn) return { ...walk, whole: rows.length < lowestCap || total === rows.length };
    if (hasJumped) return walk;
    if (paging?.by === 'cursor') {
      next = at(answer.body, paging.next ?? '') || undefined;
      if (next === undefined || rows.length === 0) return { ...walk, whole: true };
      continue;
    }
    if (rows.length < (limit ? Math.min(size ?? lowestCap, lowestCap) : 1)) return { ...walk, whole: true };
    hasJumped = withEnd === true && walk.pages.length === 1 && total >= most * rows.length;
    if (paging?.by === 'page') next = Number(next) + (hasJumped ? Math.ceil(total / rows.length) - 1 : 1);
    else next = hasJumped ? total - rows.length : walk.rows.length;
  }
  return walk;
}

/** What tells one of a resource's rows from the others. */
export function identityOf({ key, noun }: Resource, row: unknown): string | undefined {
  const values =
    key.length > 0
      ? key.map(({ fields }) => pick(row, fields))
      : [pick(row, identityFields(noun, Object.keys(row ?? {})))];
  return values.includes(undefined) ? undefined : values.join('/');
}

/** The rows that show a thing. `undefined` if its rows cannot be told. */
export function rowsShowing({ resource, record }: Thing, rows: unknown[]): unknown[] | undefined {
  const id = identityOf(resource, record);
  const ids = rows.map((row) => identityOf(resource, row));
  return id === undefined || ids.includes(undefined) ? undefined : rows.filter((_, index) => ids[index] === id);
}
