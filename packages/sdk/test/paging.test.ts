import { ApiError, ContractError } from '@turnwise/sdk';
import { createDomus } from '@turnwise/sdk/domus';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failure, type Handler, json, serve, token } from './local-server.ts';

const ids = [1, 2, 3, 4, 5];
const item = (id: number) => ({ id, document_id: id, public_id: id, sequence: id * 10 });
const items = ids.map(item);
const pages =
  (page: (query: Record<string, any>) => unknown): Handler =>
  (response, request) =>
    json(page(request.query))(response, request);
const two = (offset: unknown = 0) => items.slice(Number(offset), Number(offset) + 2);

async function idsOf(list: AsyncIterable<any>) {
  const found: number[] = [];
  for await (const { id } of list) found.push(id);
  return found;
}

async function start(...handlers: Handler[]) {
  const { baseUrl, requests } = await serve(...handlers);
  return {
    soat: createSoat({ baseUrl, token }),
    velents: createVelents({ baseUrl, supportToken: token }),
    domus: createDomus({ baseUrl, token, userId: 'u', familyId: 'f' }),
    requests,
  };
}

describe('by offset', () => {
  test('keeps the filter, follows a capped limit and stops at the total', async () => {
    const { soat, requests } = await start(pages(({ offset }) => ({ data: two(offset), total: 5 })));
    expect(await idsOf(soat.listConversations({ query: { limit: 100, actor_id: 'a' } }))).toEqual(ids);
    expect(requests.map(({ query }) => [query.offset, query.actor_id])).toEqual([
      [undefined, 'a'],
      ['2', 'a'],
      ['4', 'a'],
    ]);
  });

  test('begins at the given offset, and without a total reads until a page is empty', async () => {
    const { soat } = await start(pages(({ offset }) => ({ data: two(offset) })));
    const list = soat.listConversationMessages({ path: { conversation_id: 'c' }, query: { offset: 1 } });
    expect(await idsOf(list)).toEqual([2, 3, 4, 5]);
  });

  test('asks for no page that the loop does not reach', async () => {
    const { domus, requests } = await start(
      pages(({ offset }) => ({ code: 0, data: { conversations: two(offset), total_count: 5 } })),
    );
    for await (const { id } of domus.listChatConversations()) if (Number(id) === 4) break;
    expect(requests).toHaveLength(2);
  });

  test('gives an item once when another is put in ahead of it', async () => {
    const { soat } = await start(json({ data: two(0), total: 3 }), json({ data: two(1), total: 4 }));
    expect(await idsOf(soat.listConversations())).toEqual([1, 2, 3]);
  });

  test('throws the error of a later page from the loop', async () => {
    const { soat } = await start(json({ data: two(0), total: 5 }), json({ error: 'No' }, 403));
    expect(await failure(idsOf(soat.listConversations()))).toBeInstanceOf(ApiError);
  });
});

describe('a list whose items move between pages', () => {
  const rows = (count: number) => Array.from({ length: count }, (_, index) => ({ id: index + 1 }));
  const listOf = (page: (limit: number, offset: number) => unknown) => {
    const fetch = async (url: string) => {
      const { limit = 3, offset = 0 } = Object.fromEntries(new URL(url).searchParams);
      return Response.json(page(Number(limit), Number(offset)));
    };
    return createSoat({ baseUrl: 'http://127.0.0.1', token, fetch }).listConversations();
  };

  test.each([Infinity, 4])('in a new order each time, with limit capped at %d, is whole or an error', async (cap) => {
    const outcomes = { whole: 0, refused: 0 };
    for (let seed = 0; seed < 40; seed++) {
      const all = rows(5 + (seed % 8));
      const orders = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), {
        seed,
        numRuns: 100,
        unbiased: true,
      });
      const list = listOf((limit, offset) => ({
        data: orders.pop()!.slice(offset, offset + Math.min(limit, cap)),
        total: all.length,
      }));
      const found = await idsOf(list).catch((error) => error);
      if (found instanceof ContractError) {
        outcomes.refused++;
        continue;
      }
      expect(found.toSorted((a: number, b: number) => a - b)).toEqual(all.map(({ id }) => id));
      outcomes.whole++;
    }
    expect(outcomes.whole).toBeGreaterThan(30);
  });

  test('is an error where an item never shows', async () => {
    const list = listOf((_, offset) => ({ data: offset ? [item(2), item(3)] : two(0), total: 4 }));
    await expect(idsOf(list)).rejects.toThrow('changes its order between pages');
  });

  test('is emptied by a loop that deletes each item', async () => {
    let left = rows(20);
    const list = listOf((limit, offset) => ({
      data: left.slice(offset, offset + Math.min(limit, 3)),
      total: left.length,
    }));
    for await (const { id } of list) left = left.filter((row) => row.id !== Number(id));
    expect(left).toEqual([]);
  });
});

describe("Velents' tickets", () => {
  const data = (page = 1) => two((page - 1) * 2);

  test.each([
    ['meta', ({ page }: any) => ({ data: data(page), meta: { per_page: 2, total: 5 } }), 3],
    ['nothing but the items', ({ page }: any) => ({ data: data(page) }), 4],
    [
      'links, of which only the query is used',
      ({ at = 1 }: any) => ({
        data: data(at),
        links: { next: at < 3 ? `http://internal.invalid/t?at=${+at + 1}` : null },
      }),
      3,
    ],
  ])('are paged by %s', async (_, page, count) => {
    const { velents, requests } = await start(pages(page));
    expect(await idsOf(velents.listTickets())).toEqual(ids);
    expect(requests).toHaveLength(count);
  });
});

describe.each(['ascending', 'descending'])("Domus' history with %s pages", (order) => {
  const history = pages(({ type = 'history', offset, before_seq, after_seq }) => {
    const given = Object.keys(JSON.parse(JSON.stringify({ offset, before_seq, after_seq }))).join();
    const allowed: any = {
      history: ['', 'offset'],
      latest: [''],
      seq_back: ['before_seq'],
      seq_forward: ['after_seq'],
    };
    if (!allowed[type].includes(given)) return { code: 1, message: `${type} with ${given}` };
    if (type === 'history') return { code: 0, data: { messages: two(offset), total_count: 5, has_more: null } };
    const rest = items.filter(({ sequence }) => sequence < (before_seq ?? 99) && sequence > (after_seq ?? 0));
    const messages = type === 'seq_forward' ? rest.slice(0, 2) : rest.slice(-2);
    return {
      code: 0,
      data: { messages: order === 'ascending' ? messages : messages.reverse(), has_more: rest.length > 2 },
    };
  });

  test.each([
    [undefined, [1, 2, 3, 4, 5]],
    [{ type: 'latest' }, [5, 4, 3, 2, 1]],
    [{ type: 'seq_back', before_seq: 40 }, [3, 2, 1]],
    [{ type: 'seq_forward', after_seq: 10 }, [2, 3, 4, 5]],
  ] as const)('is walked from %j', async (query, expected) => {
    const { domus } = await start(history);
    expect(await idsOf(domus.getChatConversationHistory({ path: { id: 'c' }, query }))).toEqual(expected);
  });
});

describe('a server that ignores paging', () => {
  test('is reported where it says that it has more', async () => {
    const data = { messages: two(), conversations: two(), total_count: 5, has_more: true };
    const domus = (await start(json({ code: 0, data }))).domus;
    const { soat, velents } = await start(json({ data: two(), total: 5, links: { next: '?page=2' } }));
    for (const list of [
      () => soat.listConversations(),
      () => velents.listTickets(),
      () => domus.listChatConversations(),
      () => domus.getChatConversationHistory({ path: { id: 'c' }, query: { type: 'latest' } }),
    ]) {
      const error = await failure(idsOf(list()));
      expect(error).toBeInstanceOf(ContractError);
      expect(error.message).toContain('ignores paging');
    }
  });

  test.each([{ data: items, total: 5 }, { data: items }])(
    'gives its one page once where that may be all',
    async (page) => {
      const { soat, velents } = await start(json(page));
      expect(await idsOf(soat.listConversations())).toEqual(ids);
      expect(await idsOf(velents.listTickets())).toEqual(ids);
    },
  );

  test('cannot keep the loop going with pages that take turns', async () => {
    let count = 0;
    const { soat } = await start(pages(() => ({ data: two((count++ % 2) * 2), total: 1e9 })));
    expect(await failure(idsOf(soat.listConversations()))).toBeInstanceOf(ContractError);
  });
});
