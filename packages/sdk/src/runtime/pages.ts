import type { ApiPromise, WithResponse } from '../core/api-promise.ts';
import { isRecord } from '../core/json.ts';
import type { Params, Query } from '../core/options.ts';
import { ContractError } from '../errors/contract-error.ts';
import type { Paging } from './table.ts';

export type Method = (params?: Params, options?: Params) => ApiPromise<unknown>;
type Page = WithResponse<unknown>;

interface Step {
  items: unknown[];
  /** `undefined` if the server does not say, and the next page has to show. */
  hasMore: boolean | undefined;
  /** The offset, the number or the cursor of the next page. */
  position: unknown;
}

/** Adds `for await` to the promises of a list's method. */
export function withPages(id: string, method: Method, paging: Paging): Method {
  async function* walk(params: Params, first: ApiPromise<unknown>): AsyncGenerator<unknown> {
    const start = (params[paging.in] ?? {}) as Query;
    let step = readPage(paging, await first.withResponse(), start[paging.name], 0);
    let before: string[] = [];
    let wasPromised = false;

    for (let count = 0; ; ) {
      const { items, hasMore, position } = step;
      const texts = items.map((item) => JSON.stringify(item));
      const isSamePage = texts.length > 0 && texts.join() === before.join();
      if (isSamePage && !wasPromised) return;
      if (isSamePage) throw ignoresPaging(id);
      // An item comes twice when another is put in ahead of it. Equal items that have no key may be two.
      const repeated = new Set(paging.key ? before : []);
      yield* items.filter((_, index) => !repeated.has(texts[index] as string));

      // A cursor may lead through empty pages, as where a filter is applied after paging.
      if (hasMore === false || (items.length === 0 && paging.by !== 'cursor')) return;
      before = texts;
      wasPromised = hasMore === true;
      count += items.length;
      const page = await method({ ...params, [paging.in]: { ...start, [paging.name]: position } }).withResponse();
      step = readPage(paging, page, position, count);
      if (step.position === position && step.items.length === 0) step.hasMore = false;
    }
  }

  return (given, options) => {
    const params = { ...given, ...options };
    const first = method(params);
    return Object.assign(first, { [Symbol.asyncIterator]: () => walk(params, first) });
  };
}

function ignoresPaging(operation: string): ContractError {
  const message = `${operation} says that it has more items, but gave the same page again. The server ignores paging.`;
  return new ContractError(message, { operation });
}

/** Reads a page that was asked for at `asked`, after `count` items of the same walk. */
function readPage(paging: Paging, { data, response }: Page, asked: unknown, count: number): Step {
  const at = (path?: string[]) => path?.reduce((node, name) => (isRecord(node) ? node[name] : undefined), data);
  const found = at(paging.items);
  const items: unknown[] = Array.isArray(found) ? found : [];
  const [said, next, total, pages] = [paging.hasMore, paging.next, paging.total, paging.pages].map(at);
  const links = response.headers.get('link') ?? '';

  let hasMore = typeof said === 'boolean' ? said : undefined;
  if (/rel="?(next|prev|first|last)/.test(links)) hasMore ??= /rel="?next/.test(links);
  if (next !== undefined) hasMore ??= Boolean(next);

  if (paging.by === 'cursor') {
    const last = items.at(-1);
    const cursor = paging.next ? next : isRecord(last) && paging.key && last[paging.key];
    const position = cursorIn(/<([^>]*)>[^,]*rel="?next/.exec(links)?.[1] ?? cursor, paging.name);
    return { items, position, hasMore: position ? hasMore : false };
  }
  if (paging.by === 'offset') {
    // It goes by the items that came, since a server may cap the size of a page.
    const position = Number(asked ?? 0) + items.length;
    return { items, position, hasMore: hasMore ?? (typeof total === 'number' ? position < total : undefined) };
  }
  const { first = 1 } = paging;
  const position = Number(asked ?? first) + 1;
  if (typeof pages === 'number') hasMore ??= position - first < pages;
  if (typeof total === 'number' && count + items.length >= total) hasMore ??= false;
  return { items, position, hasMore };
}

/** Some give the next page's URL. Its host may be one that must not see the credentials, so only its cursor is used. */
function cursorIn(next: unknown, name: string): unknown {
  const search = /^(?:https?:|\/)[^?]*\?([^#]*)/.exec(String(next))?.[1];
  return search ? new URLSearchParams(search).get(name) : next;
}
