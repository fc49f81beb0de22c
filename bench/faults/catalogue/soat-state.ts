import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, Loose, Reply } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';

const add = 'addConversationMessage';
const list = 'listConversationMessages';
const remove = 'removeConversationMessage';
const merge = 'mergeConversationTags';
const replace = 'replaceConversationTags';
const tagOperations = [merge, replace, 'getConversationTags'];

function snakeKeys(value: Loose): Loose {
  if (Array.isArray(value)) return value.map(snakeKeys);
  if (typeof value !== 'object' || value === null) return value;
  const snake = (key: string): string => key.replace(/(?<=[a-z])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [snake(key), snakeKeys(item)]));
}

export const stateFaults: Fault[] = [
  {
    id: 'tags-patch-replaces',
    does: 'PATCH replaces the tags.',
    rules: ['tags/patch-merges'],
    operations: [merge],
    layers: () => ({ api: before(merge, (request) => Object.assign(request, { operation: replace })) }),
  },
  {
    id: 'tags-empty-put-ignored',
    does: 'PUT with no tags leaves the old ones.',
    rules: ['tags/put-replaces'],
    operations: [replace],
    layers: () => ({
      api: before(
        replace,
        (request) => Object.keys(request.body).length === 0 && Object.assign(request, { operation: merge }),
      ),
    }),
  },
  {
    id: 'tags-stale-read',
    does: 'The first read of the tags is cached for good.',
    rules: ['writes/read-back'],
    operations: tagOperations,
    layers() {
      const cache = new Map<string, Reply>();
      return {
        api: on('getConversationTags', async ({ path }, next) => {
          const reply = await next();
          if (reply.status === 200 && !cache.has(path)) cache.set(path, reply);
          return reply.status === 200 ? (cache.get(path) ?? reply) : reply;
        }),
      };
    },
  },
  {
    id: 'tags-lost-update',
    does: 'PATCH reads, merges and writes with no lock.',
    rules: ['concurrency/tag-writes'],
    operations: [merge],
    layers: ({ derive }) => ({
      api: on(merge, async (request, next) => {
        const old = await next(derive(request, 'getConversationTags'));
        if (old.status !== 200 || request.body?.constructor !== Object) return next();
        await delay(5);
        return next({ ...request, operation: replace, body: { ...old.body, ...request.body } });
      }),
    }),
  },
  {
    id: 'close-drops-tags',
    does: 'Closing a conversation clears its tags.',
    rules: ['writes/change-nothing-else', 'conversations/patch-sets-status'],
    operations: ['updateConversation'],
    layers: ({ derive }) => ({
      api: on('updateConversation', async (request, next) => {
        const reply = await next();
        if (reply.body?.status === 'closed') await next(derive(request, replace, { body: {} }));
        return reply;
      }),
    }),
  },
  {
    id: 'reopen-not-stored',
    does: 'Reopening is acknowledged and not stored.',
    rules: ['writes/read-back', 'conversations/patch-sets-status'],
    operations: ['updateConversation'],
    layers: ({ derive }) => ({
      api: on('updateConversation', async (request, next) => {
        if (request.body?.status !== 'open') return next();
        const reply = await next(derive(request, 'getConversation'));
        return reply.status === 200 ? { ...reply, body: { ...reply.body, status: 'open' } } : reply;
      }),
    }),
  },
  {
    id: 'create-ignores-status',
    does: 'A conversation is always created open.',
    rules: ['conversations/create-as-given'],
    operations: ['createConversation'],
    layers: () => ({ api: before('createConversation', ({ body }) => body.status === 'closed' && delete body.status) }),
  },
  {
    id: 'delete-does-nothing',
    does: 'Deleting a chat is acknowledged and not done.',
    rules: ['chats/delete-removes', 'deleted/gone'],
    operations: ['deleteChat'],
    layers: ({ derive }) => ({
      api: on('deleteChat', async (request, next) => {
        const reply = await next(derive(request, 'getChat'));
        return reply.status === 200 ? { status: 204 } : reply;
      }),
    }),
  },
  {
    id: 'deleted-still-listed',
    does: 'A deleted conversation stays in the list.',
    rules: ['lists/complete'],
    operations: ['listConversations', 'deleteConversation'],
    layers({ derive }) {
      const ghosts: [token: string | undefined, row: Loose][] = [];
      return {
        api: chain(
          on('deleteConversation', async (request, next) => {
            const old = await next(derive(request, 'getConversation'));
            if (old.status === 200) ghosts.push([request.headers.authorization, old.body]);
            return next();
          }),
          after('listConversations', (page, { headers, query }) => {
            if (query.actor_id || query.project_id) return;
            const rows = ghosts.flatMap(([token, row]) => (token === headers.authorization ? [row] : []));
            page.data.push(
              ...rows.slice(Math.max(0, page.offset - page.total)).slice(0, page.limit - page.data.length),
            );
            page.total += rows.length;
          }),
        ),
      };
    },
  },
  {
    id: 'append-by-count',
    does: 'A message is appended at the count of messages, not after the highest position.',
    rules: ['messages/append-after-highest'],
    operations: [add],
    layers: ({ derive }) => ({
      api: on(add, async (request, next) => {
        const page = await next(derive(request, list, { query: { limit: '100' } }));
        const gaps = page.status === 200 && page.body.data.at(-1)?.position >= page.body.total;
        if (gaps && request.body?.message) request.body.position ??= page.body.total;
        return next(request);
      }),
    }),
  },
  {
    id: 'append-race',
    does: 'Appends that overlap get the same position.',
    rules: ['concurrency/appends'],
    operations: [add],
    layers({ derive }) {
      const shown = new Map<string, number>();
      return {
        api: chain(
          on(add, async (request, next) => {
            const page = await next(derive(request, list, { query: { limit: '100' } }));
            await delay(3);
            const reply = await next();
            if (reply.status !== 201 || request.body.position !== undefined) return reply;
            const position = (page.body.data.at(-1)?.position ?? -1) + 1;
            if (position !== reply.body.position) shown.set(reply.body.document_id, position);
            return { ...reply, body: { ...reply.body, position } };
          }),
          after(list, ({ data }) => {
            for (const row of data) row.position = shown.get(row.document_id) ?? row.position;
          }),
        ),
      };
    },
  },
  {
    id: 'position-zero-ignored',
    does: 'Position 0 counts as no position.',
    rules: ['messages/insert-at-position'],
    operations: [add],
    layers: () => ({ api: before(add, ({ body }) => body.position === 0 && delete body.position) }),
  },
  {
    id: 'positions-sorted-as-text',
    does: 'A page of messages is sorted by position as text, so 10 comes before 2.',
    rules: ['messages/listed-by-position'],
    operations: [list],
    layers: () => ({
      api: after(list, ({ data }) =>
        data.sort((a: Loose, b: Loose) => String(a.position).localeCompare(String(b.position))),
      ),
    }),
  },
  {
    id: 'remove-takes-next-too',
    does: 'Removing a message also removes the one after it.',
    rules: ['messages/remove-one'],
    operations: [remove],
    layers: ({ derive }) => ({
      api: on(remove, async (request, next) => {
        const rows: Loose[] = (await next(derive(request, list))).body?.data ?? [];
        const reply = await next();
        const following = rows[rows.findIndex((row) => row.document_id === request.params.document_id) + 1];
        if (reply.status === 204 && following)
          await next(derive(request, remove, { params: { document_id: following.document_id } }));
        return reply;
      }),
    }),
  },
  {
    id: 'metadata-keys-rewritten',
    does: 'Keys in metadata are turned into snake case.',
    rules: ['values/keys-kept'],
    operations: [add],
    layers: () => ({ api: before(add, ({ body }) => Object.assign(body, { metadata: snakeKeys(body.metadata) })) }),
  },
  {
    id: 'long-text-cut',
    does: 'A message is cut at 65,535 characters.',
    rules: ['values/text-kept'],
    operations: [add],
    layers: () => ({
      api: before(
        add,
        ({ body }) => body.message?.length > 65_535 && Object.assign(body, { message: body.message.slice(0, 65_535) }),
      ),
    }),
  },
  {
    id: 'emoji-lost',
    does: "Characters outside the basic plane become question marks in a chat's system message.",
    rules: ['values/text-kept'],
    operations: ['createChat'],
    layers: () => ({
      api: before('createChat', ({ body }) => {
        if (typeof body.system_message === 'string')
          body.system_message = body.system_message.replace(/[\u{10000}-\u{10ffff}]/gu, '?');
      }),
    }),
  },
  {
    id: 'actors-repeated',
    does: 'An actor is listed once for each message.',
    rules: ['actors/are-the-authors'],
    operations: ['listConversationActors'],
    layers: ({ derive }) => ({
      api: on('listConversationActors', async (request, next) => {
        const reply = await next();
        if (reply.status !== 200) return reply;
        const rows: Loose[] = (await next(derive(request, list))).body.data;
        return { ...reply, body: rows.flatMap((row) => reply.body.filter(({ id }: Loose) => id === row.actor_id)) };
      }),
    }),
  },
  {
    id: 'actor-external-id-dropped',
    does: "A chat actor's external id is not stored.",
    rules: ['actors/create-for-chat'],
    operations: ['createChatActor'],
    layers: () => ({
      api: before('createChatActor', ({ body }) => typeof body.external_id === 'string' && delete body.external_id),
    }),
  },
  {
    id: 'offset-off-by-one',
    does: 'A positive offset into the conversations skips one row too many.',
    rules: ['paging/window'],
    operations: ['listConversations'],
    layers: () => ({
      api: on('listConversations', async (request, next) => {
        const offset = Number(request.query.offset);
        if (!(Number.isInteger(offset) && offset > 0)) return next();
        const reply = await next({ ...request, query: { ...request.query, offset: String(offset + 1) } });
        return reply.status === 200 ? { ...reply, body: { ...reply.body, offset } } : reply;
      }),
    }),
  },
  {
    id: 'total-is-page-length',
    does: 'The total of the messages is the length of the page.',
    rules: ['paging/total'],
    operations: [list],
    layers: () => ({ api: after(list, (page) => Object.assign(page, { total: page.data.length })) }),
  },
  {
    id: 'default-limit-20',
    does: 'Without a limit, 20 messages come, though the page says 50.',
    rules: ['paging/default-size'],
    operations: [list],
    layers: () => ({ api: after(list, (page, { query }) => query.limit ?? page.data.splice(20)) }),
  },
  {
    id: 'position-as-text',
    does: 'A position is answered as a string.',
    rules: ['contract/schema'],
    operations: [add, list],
    layers: () => ({
      api: after([add, list], (body) => {
        for (const row of body.data ?? [body]) row.position = String(row.position);
      }),
    }),
  },
  {
    id: 'filter-after-paging',
    does: 'The actor filter is applied to a page, and not to the list.',
    rules: ['lists/filter-by-actor', 'paging/window'],
    operations: ['listConversations'],
    layers: () => ({
      api: on('listConversations', async (request, next) => {
        const { actor_id: actor, ...query } = request.query;
        const filtered = await next();
        if (!actor || filtered.status !== 200 || !query.offset) return filtered;
        const { body: page } = await next({ ...request, query });
        return {
          ...filtered,
          body: { ...filtered.body, data: page.data.filter((row: Loose) => row.actor_id === actor) },
        };
      }),
    }),
  },
  {
    id: 'actor-filter-ignored',
    does: 'The actor filter does nothing.',
    rules: ['lists/filter-by-actor'],
    operations: ['listConversations'],
    layers: () => ({ api: before('listConversations', ({ query }) => delete query.actor_id) }),
  },
  {
    id: 'updated-at-stuck',
    does: 'A change of status leaves updated_at at the time of creation.',
    rules: ['writes/updated-at'],
    layers: () => ({
      api: after(['getConversation', 'updateConversation'], (body) => (body.updated_at = body.created_at)),
    }),
  },
  {
    id: 'updated-at-in-other-zone',
    does: "A chat's updated_at is a local time, three hours behind, that is marked as UTC.",
    rules: ['writes/updated-at'],
    operations: ['getChat'],
    layers: () => ({
      api: after(
        'getChat',
        (body) => (body.updated_at = new Date(Date.parse(body.updated_at) - 10_800_000).toISOString()),
      ),
    }),
  },
  {
    id: 'repeated-external-id-500',
    does: "A second actor with the same external_id trips over the column's unique index.",
    rules: ['contract/no-server-error'],
    operations: ['createChatActor'],
    layers() {
      const taken = new Set<string>();
      return {
        api: on('createChatActor', async ({ body }, next) => {
          const reply = await next();
          if (reply.status !== 201 || !body.external_id) return reply;
          if (taken.has(body.external_id)) return { status: 500, body: { error: 'Duplicate key.' } };
          taken.add(body.external_id);
          return reply;
        }),
      };
    },
  },
];
