import type { Call } from '../../engine/exchange.ts';
import { like, optional } from '../../engine/expectation.ts';
import { paging } from './rules.ts';
import { newConversation, newMessage } from './things.ts';
import type { SoatScenario, SoatTrial } from './types.ts';

type Paged = 'listConversations' | 'listConversationMessages';

interface Page {
  ids: string[];
  total?: number;
  limit: number;
  offset: number;
}

const defaultLimit = 50;

/** Reads a page, and holds it to what it says of itself. That is sound even while others write. */
async function readPage(
  t: SoatTrial,
  operation: Paged,
  at: Call,
  query: { limit?: number; offset?: number } = {},
): Promise<Page> {
  const { body } = await t.ok(operation, { ...at, query });
  const { limit = defaultLimit, offset = 0 } = query;
  const rows: { id?: string; document_id?: string }[] = t.present(body.data, 'data');
  const ids = rows.map((row) => t.present(row.id ?? row.document_id, 'id'));
  t.same(paging.stated, like({ limit: optional(limit), offset: optional(offset) }), body, {
    message: 'The page states another window.',
    operation,
  });
  const over = { message: `The page has ${ids.length} rows, and its limit is ${limit}.`, operation };
  if (!t.check(query.limit === undefined ? paging.defaultSize : paging.window, ids.length <= limit, over)) t.stop();
  return { ids, total: typeof body.total === 'number' ? body.total : undefined, limit, offset };
}

/** Holds pages to a whole list that was read in one go. */
async function checkWindows(
  t: SoatTrial,
  operation: Paged,
  at: Call,
  whole: string[],
  windows: { limit?: number; offset?: number }[],
): Promise<void> {
  for (const query of windows) {
    await t.probe(`limit ${query.limit} offset ${query.offset}`, async () => {
      const { ids, total, limit, offset } = await readPage(t, operation, at, query);
      t.same(paging.window, whole.slice(offset, offset + limit), ids, {
        message: 'The page has other rows.',
        operation,
      });
      t.same(
        paging.total,
        like({ total: optional(whole.length) }),
        { total },
        { message: 'total is not the length of the list.', operation },
      );
    });
  }
}

const messageWindows: SoatScenario = {
  id: 'paging/messages',
  rules: [paging.window, paging.total, paging.stated],
  async run(t) {
    const conversation = await newConversation(t);
    // With gaps, an offset is not a position.
    await t.call('addConversationMessage', {
      ...conversation.at,
      body: { message: 'One', role: 'user', position: 3 },
      anyRefusal: true,
    });
    await newMessage(t, conversation, 'Two');
    await newMessage(t, conversation, 'Three');
    const { value: whole } = await t.trail.aside(() => readPage(t, 'listConversationMessages', conversation.at));
    const windows = [
      { limit: 2 },
      { limit: 2, offset: 2 },
      { limit: 1, offset: 1 },
      { offset: 1 },
      { limit: 3, offset: 0 },
      { limit: 2, offset: 7 },
    ];
    await checkWindows(t, 'listConversationMessages', conversation.at, whole.ids, windows);
  },
};

/**
 * Others may be adding and deleting conversations, and the order is open. So only the run's own rows are followed,
 * and only through pages that agree on the total.
 */
const conversationWindows: SoatScenario = {
  id: 'paging/conversations',
  rules: [paging.window, paging.total, paging.stated],
  alone: 'first',
  async run(t) {
    const operation = 'listConversations';
    const own: string[] = [];
    while (own.length < 3 && !t.readOnly) own.push((await newConversation(t)).id);
    const { value: first } = await t.trail.aside(() => readPage(t, operation, {}));
    const total = t.present(first.total, 'total');
    if (first.ids.length < defaultLimit) {
      t.same(
        paging.total,
        { total: first.ids.length },
        { total },
        { message: `The whole list has ${first.ids.length} rows.`, operation },
      );
    }
    const length = first.ids.length < defaultLimit ? first.ids.length : Math.max(total, defaultLimit);
    const limit = Math.min(defaultLimit, Math.max(2, Math.ceil(length / 3)));
    const pages: Page[] = [];
    for (let offset = 0; offset <= length && pages.length < 8; offset += limit)
      pages.push(await readPage(t, operation, {}, { limit, offset }));
    const { value: last } = await t.trail.aside(() => readPage(t, operation, {}));
    if (last.total !== total || last.ids.toSorted().join() !== first.ids.toSorted().join()) {
      if (last.total !== total || length < defaultLimit)
        t.inconclusive('Others were changing the list of conversations.');
    }

    const totals = pages.map((page) => page.total ?? total);
    if (totals.some((other) => other !== total)) {
      // Others' writes move the total too, but never below the rows that the run knows of.
      const impossible = pages.find(
        (page) => (page.total ?? total) < Math.max(own.length, page.ids.length && page.offset + page.ids.length),
      );
      if (!impossible) t.inconclusive('Others were changing the list of conversations.');
      t.check(paging.total, false, {
        message: 'total changes with the page.',
        expected: total,
        received: totals,
        operation,
      });
    } else t.pass(paging.total);

    const seen = pages.flatMap(({ ids }) => ids);
    const walkedAll = pages.length * limit > length;
    const times = (id: string): number => seen.filter((other) => other === id).length;
    const expected = Math.min(length, pages.length * limit);
    const once =
      new Set(seen).size === seen.length && own.every((id) => !walkedAll || !first.ids.includes(id) || times(id) === 1);
    t.check(paging.window, once && seen.length === expected, {
      message: `Pages of ${limit} gave ${seen.length} rows, ${new Set(seen).size} of them distinct, from a list of ${length}.`,
      expected: `${expected} distinct rows`,
      received: pages.map(({ ids }) => ids),
      operation,
    });
  },
};

const defaultSizes: SoatScenario = {
  id: 'paging/default-size',
  rules: [paging.defaultSize],
  alone: 'first',
  async run(t) {
    t.need(t.target.disposable, 'disposable');
    const checkSize = async (operation: Paged, at: Call): Promise<void> => {
      const { ids } = await readPage(t, operation, at);
      t.same(
        paging.defaultSize,
        { rows: defaultLimit },
        { rows: ids.length },
        { message: 'The first page is not full.', operation },
      );
    };
    await t.probe('messages', async () => {
      const conversation = await newConversation(t);
      for (let count = 0; count <= defaultLimit; count++) await newMessage(t, conversation, `Message ${count}`);
      await checkSize('listConversationMessages', conversation.at);
    });
    await t.probe('conversations', async () => {
      const { value: before } = await t.trail.aside(() => readPage(t, 'listConversations', {}));
      for (let count = before.ids.length; count <= defaultLimit + 1; count++) {
        const made = await t.trail.aside(() => newConversation(t, 0, {}));
        t.trail.cite(made.exchanges);
        t.spare('conversation', made);
      }
      await checkSize('listConversations', {});
    });
  },
};

export const pagingScenarios = [conversationWindows, messageWindows, defaultSizes];
