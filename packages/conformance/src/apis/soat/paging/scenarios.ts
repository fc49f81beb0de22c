import type { Call } from '../../../engine/exchange.ts';
import { paging } from '../rules.ts';
import { madeActor, newConversation, newMessage } from '../things.ts';
import type { SoatScenario } from '../types.ts';
import { checkWindows, defaultLimit, type Paged, readPage } from './page.ts';
import { wholeList } from './whole-list.ts';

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

/** Nobody else uses the run's own actor, so its conversations are a list at rest even in a busy project. */
const filteredWindows: SoatScenario = {
  id: 'paging/filtered',
  rules: [paging.window, paging.total, paging.stated],
  alone: 'first',
  async run(t) {
    const query = { actor_id: await madeActor(t) };
    const own: string[] = [];
    while (own.length < 2) {
      // With a row between the two, a window on the unfiltered list differs from one on the filtered list, in any order.
      if (own.length === 1) await newConversation(t, 0, {});
      const conversation = await newConversation(t, 0, query);
      await newMessage(t, conversation, 'Hello', query);
      own.push(conversation.id);
    }
    const { value: whole } = await t.trail.aside(() => readPage(t, 'listConversations', { query }));
    if (whole.ids.toSorted().join() !== own.toSorted().join()) t.stop('listConversations');
    const { ids: first } = await readPage(t, 'listConversations', { query }, { limit: 1 });
    // The order is open, and a page may have another than the whole list. Then the first page tells which.
    const order = [...new Set([...first.filter((id) => own.includes(id)), ...whole.ids])];
    await checkWindows(t, 'listConversations', { query }, order, [
      { limit: 1 },
      { limit: 1, offset: 1 },
      { limit: 1, offset: 2 },
    ]);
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

export const pagingScenarios = [wholeList, filteredWindows, messageWindows, defaultSizes];
