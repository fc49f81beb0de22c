import type { Schema } from '@turnwise/openapi';
import { flatten, hasType, type Schemas } from '../model/schemas.ts';

/** How a list goes on from one page to the next, as the SDK's run-time reads it. Each list of names is a path. */
export interface Paging {
  by: 'offset' | 'page' | 'cursor';
  in: 'query' | 'body';
  name: string;
  first: number | undefined;
  items: string[];
  key: string | undefined;
  next: string[] | undefined;
  total: string[] | undefined;
  pages: string[] | undefined;
  hasMore: string[] | undefined;
}

/** A parameter, or a field of a JSON body. */
export interface Selector {
  in: Paging['in'];
  name: string;
  schema: Schema;
}

// Names are compared in lower case, and without anything but their letters.
const OFFSET = /^(page)?(offset|skip)$|^start(index|at)$/;
const PAGE = /^page(number|num|no|index)?$/;
const CURSOR =
  /^(page|next|start)?(cursor|marker)$|^(page|next|nextpage|continuation|pagination)(token)?$|^(page|starting)?after$/;
const AFTER_ITEM = /^(page|starting)?after$|^marker$/;
const NEXT = /^(next(page)?(cursor|token|marker|url|link)?|endcursor|continuationtoken|paginationtoken)$/;
const ECHOED_NEXT = /^(cursor|after|lastid)$/;
const ITEMS = /^(data|items|results|values?|content|records|entries)$/;
const NOT_ITEMS = /^(errors|warnings|links|included|sort)$/;

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, '');

/** Tells a paged list by the usual names of its parameters and fields. */
export function findPaging(selectors: Selector[], result: Schema, schemas: Schemas): Paging | undefined {
  const fields = fieldsOf(result, schemas, []);
  const list = findItems(flatten(result, schemas), fields);
  if (!list) return undefined;
  const field = (pattern: RegExp) =>
    fields.find(({ name, shape }) => pattern.test(plain(name)) && !shape.properties && !shape.items)?.path;
  const itemFields = flatten(list.shape.items ?? {}, schemas).properties ?? {};
  const key = ['id', 'uuid'].find((name) => name in itemFields);

  const shaped = selectors.map((selector) => ({ ...selector, shape: flatten(selector.schema, schemas) }));
  const isNumber = ({ shape }: { shape: Schema }) => hasType(shape, 'integer') || hasType(shape, 'number');
  const named = (pattern: RegExp) => shaped.filter(({ name }) => pattern.test(plain(name)));
  const nextCursor = field(NEXT) ?? field(ECHOED_NEXT);
  const cursor = named(CURSOR).find(
    (one) =>
      hasType(one.shape, 'string') &&
      !/date/.test(one.shape.format ?? '') &&
      (nextCursor || (key && AFTER_ITEM.test(plain(one.name)) && field(/^hasmore$/))),
  );
  const offset = named(OFFSET).find(isNumber);
  const selector = cursor ?? offset ?? named(PAGE).find(isNumber);
  if (!selector) return undefined;

  const by = cursor ? 'cursor' : offset ? 'offset' : 'page';
  const startsAtZero = (selector.shape.default ?? selector.shape.minimum) === 0;
  return {
    by,
    in: selector.in,
    name: selector.name,
    first: by === 'page' && startsAtZero ? 0 : undefined,
    items: list.path,
    key,
    next: cursor ? nextCursor : field(/^next(page)?(url|link)?$/),
    total: field(/^total(count|items|results|elements|records)?$/),
    pages: by === 'page' ? field(/^(total|num)?pages$|^pagecount$|^lastpage$/) : undefined,
    hasMore: field(/^has(more|next)(page)?$/),
  };
}

interface Found {
  name: string;
  path: string[];
  shape: Schema;
}

/** The fields of a page and of the objects directly in it, such as `meta`, the outer ones first. */
function fieldsOf(schema: Schema, schemas: Schemas, above: string[]): Found[] {
  const own = Object.entries(flatten(schema, schemas).properties ?? {}).map(([name, field]) => ({
    name,
    path: [...above, name],
    shape: flatten(field, schemas),
  }));
  return above.length > 0 ? own : [...own, ...own.flatMap(({ shape, path }) => fieldsOf(shape, schemas, path))];
}

function findItems(page: Schema, fields: Found[]): Omit<Found, 'name'> | undefined {
  if (hasType(page, 'array')) return { path: [], shape: page };
  const lists = fields.filter(({ name, shape }) => hasType(shape, 'array') && !NOT_ITEMS.test(plain(name)));
  const outer = lists.filter(({ path }) => path.length === 1);
  const inEnvelope = lists.filter(({ path }) => /^(data|result|response|embedded)$/.test(plain(path[0] ?? '')));
  const candidates = outer.length > 0 ? outer : inEnvelope;
  return candidates.length === 1 ? candidates[0] : candidates.find(({ name }) => ITEMS.test(plain(name)));
}
