import { byOffset, defineRule, optional, type Pack, type RuleResponse } from '../../packs/authoring.ts';
import { complete } from './lists.ts';
import { everywhere, madeActor, newConversation, newMessage, type Operation } from './things.ts';

const defaultLimit = 50;
const paged: Operation[] = ['listConversations', 'listConversationMessages'];

/** The window that an ordinary request asked for. A server may cap a limit above the default. */
function windowOf({ ok, operation, request: { about, invalid, query = {} } }: RuleResponse) {
  const { limit, offset = 0 } = query as { limit?: number; offset?: number };
  const isOrdinary = ok && paged.includes(operation as Operation) && !about && !invalid && (limit ?? 0) <= defaultLimit;
  return isOrdinary ? { limit, offset } : undefined;
}

const stated = defineRule({
  ...everywhere,
  id: 'soat/paging/states-window',
  promise: 'A page states its limit and offset, which are 50 and 0 by default.',
  onAnswer({ expect }, response) {
    const window = windowOf(response);
    if (!window) return;
    expect.soft(response.body, 'The page states another window.').toMatchObject({
      limit: optional(window.limit ?? defaultLimit),
      offset: optional(window.offset),
      total: optional(response.body.total ?? 0),
    });
  },
});

const defaultSize = defineRule({
  ...everywhere,
  id: 'soat/paging/default-size',
  promise: 'Without a limit, a page of a longer list holds 50 rows.',
  onAnswer({ verify }, response) {
    const [window, rows] = [windowOf(response), response.body?.data?.length ?? 0];
    if (window && !window.limit) verify(rows <= defaultLimit, `With no limit, the page has ${rows} rows.`);
  },
});

export const total = defineRule({
  ...everywhere,
  id: 'soat/paging/total',
  promise: 'total counts the rows of the whole list, whatever the page.',
  mustRepeat: true,
});

/** Nobody else uses the run's own actor, so its conversations are a list at rest even in a busy project. */
const window = defineRule({
  ...everywhere,
  id: 'soat/paging/window',
  promise: 'limit and offset cut a window from the list, so that its pages yield each row once.',
  mustRepeat: true,
  also: [total, stated],
  alone: 'first',
  async check(t) {
    const query = { actor_id: await madeActor(t) };
    const own: string[] = [];
    while (own.length < 2) {
      // With a row between the two, a window on the unfiltered list differs from one on the filtered list, in any order.
      if (own.length === 1) await newConversation(t, 0, {});
      const conversation = await newConversation(t, 0, query);
      await newMessage(t, conversation, 'Hello', query);
      own.push(conversation.id);
    }
    async function read(window = {}) {
      const page = await t.api.listConversations({ query: { ...query, ...window } });
      return { ...page, ids: t.present(page.data, 'data').map(({ id }) => t.present(id, 'id')) };
    }
    const { value: whole } = await t.aside(read);
    if (whole.ids.toSorted().join() !== own.toSorted().join()) t.stop('listConversations');
    // The order is open, and a page may have another than the whole list. Then the first page tells which.
    const first = await read({ limit: 1 });
    const order = [...new Set([...first.ids.filter((id) => own.includes(id)), ...whole.ids])];
    for (const offset of [0, 1, 2]) {
      await t.part(`offset ${offset}`, async () => {
        const page = offset === 0 ? first : await read({ limit: 1, offset });
        t.expect.soft(page.ids, 'The page has other rows.').toEqual(order.slice(offset, offset + 1));
        t.expect
          .soft(page, total, 'total is not the length of the list.')
          .toMatchObject({ total: optional(own.length) });
      });
    }
  },
});

export const pagingRules = [stated, defaultSize, total, window];

const paging = byOffset({ defaultLimit });
const laws = { 'pages-agree': window, 'total-agrees': total, 'default-size': defaultSize };

export const resources: Pack['resources'] = {
  conversation: {
    create: 'createConversation',
    remove: 'deleteConversation',
    list: { operation: 'listConversations', paging },
    laws: { ...laws, 'listed-once': complete },
  },
  message: {
    parent: 'conversation',
    id: 'document_id',
    create: 'addConversationMessage',
    remove: 'removeConversationMessage',
    list: { operation: 'listConversationMessages', paging, order: 'oldest-first' },
    laws,
  },
};
