import { setTimeout as delay } from 'node:timers/promises';
import type { Loose, Reply, Request, Variant } from '../fault.ts';
import { after, before, chain, on, streamed } from '../layers.ts';

const add = 'addConversationMessage';
const list = 'listConversationMessages';
const refusal = (status: number): Reply => ({ status, body: { error: 'Not like that.' } });

/** Rebuilds JSON with each field of the records changed. Callers' own maps stay as they are. */
function mapFields(value: Loose, change: (key: string, field: Loose) => Loose): Loose {
  if (Array.isArray(value)) return value.map((item) => mapFields(item, change));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [
      key,
      change(key, key === 'metadata' ? field : mapFields(field, change)),
    ]),
  );
}

const everyRecord =
  (change: (key: string, field: Loose) => Loose) =>
  async (request: Request, next: () => Promise<Reply>): Promise<Reply> => {
    const reply = await next();
    return request.operation.endsWith('Tags') ? reply : { ...reply, body: mapFields(reply.body, change) };
  };

export const variants: Variant[] = [
  {
    id: 'closed-takes-no-messages',
    does: 'A closed conversation refuses messages and generations.',
    layers: ({ derive }) => ({
      api: on([add, 'generateConversationMessage'], async (request, next) =>
        (await next(derive(request, 'getConversation'))).body?.status === 'closed' ? refusal(400) : next(),
      ),
    }),
  },
  {
    id: 'taken-position-refused',
    does: 'A position that is taken is refused.',
    layers: ({ derive }) => ({
      api: on(add, async (request, next) => {
        const rows: Loose[] =
          (request.body?.position !== undefined && (await next(derive(request, list))).body?.data) || [];
        return rows.some(({ position }) => position === request.body.position) ? refusal(400) : next();
      }),
    }),
  },
  {
    id: 'positions-without-gaps',
    does: 'A position past the end means the end, and a removal closes its gap.',
    layers: ({ derive }) => ({
      api: on([add, list, 'generateConversationMessage'], async (request, next) => {
        const rows = async (): Promise<Loose[]> =>
          (await next(derive(request, list, { query: { limit: '100' } }))).body?.data ?? [];
        if (request.operation === add && Number.isInteger(request.body?.position) && request.body.position >= 0) {
          request.body.position = (await rows())[request.body.position]?.position;
        }
        const reply = await next(request);
        const ids = reply.status < 300 ? (await rows()).map((row) => row.document_id) : [];
        for (const row of ids.length > 0 ? (reply.body.data ?? [reply.body.message ?? reply.body]) : []) {
          if (row.document_id) row.position = ids.indexOf(row.document_id);
        }
        return reply;
      }),
    }),
  },
  {
    id: 'foreign-is-404',
    does: "Another project's conversation is 404, not 403.",
    layers: () => ({
      async api({ params }, next) {
        const reply = await next();
        return reply.status === 403 && params.conversation_id ? refusal(404) : reply;
      },
    }),
  },
  {
    id: 'newest-first',
    does: 'Conversations come newest first.',
    layers: () => ({
      api: on('listConversations', async (request, next) => {
        const reply = await next();
        if (reply.status !== 200) return reply;
        const { body: all } = await next({ ...request, query: { ...request.query, limit: '100', offset: '0' } });
        const { limit, offset } = reply.body;
        return {
          ...reply,
          body: { limit, offset, total: all.total, data: all.data.reverse().slice(offset, offset + limit) },
        };
      }),
    }),
  },
  {
    id: 'other-timestamps',
    does: 'Times are in whole seconds, at an offset.',
    layers: () => ({
      api: everyRecord((key, field) =>
        key.endsWith('_at') ? new Date(Date.parse(field) + 7_200_000).toISOString().replace(/\.\d+Z/, '+02:00') : field,
      ),
    }),
  },
  {
    id: 'nulls-left-out',
    does: 'Null fields are left out, and records have more fields.',
    layers: () => ({
      api: chain(
        everyRecord((_, field) => field ?? undefined),
        after(['createConversation', 'getConversation', 'getChat', add], (body) =>
          Object.assign(body, { request_id: String(Math.random()) }),
        ),
      ),
    }),
  },
  {
    id: 'bare-chunks',
    does: 'Stream chunks hold nothing but their text.',
    layers: () => ({
      api: streamed(['createChatCompletion', 'createChatCompletionForChat'], async function* (events) {
        for await (const data of events) {
          const content = data !== '[DONE]' && JSON.parse(data).choices[0]?.delta.content;
          if (data === '[DONE]' || content)
            yield content ? JSON.stringify({ choices: [{ delta: { content } }] }) : data;
        }
      }),
    }),
  },
  {
    id: 'lenient-edges',
    does: 'An empty message is stored, and a negative limit or offset means the default.',
    layers: () => ({
      api: chain(
        before(add, ({ body }) => body.message === '' && Object.assign(body, { message: ' ' })),
        before(['listConversations', list], ({ query }) => {
          for (const name of ['limit', 'offset']) if (Number(query[name]) < 0) delete query[name];
        }),
      ),
    }),
  },
  {
    id: 'busy-tenant',
    does: 'Someone else keeps adding and deleting conversations in the same project.',
    layers({ target, derive }) {
      const theirs: string[] = [];
      let requests = 0;
      return {
        async api(request, next) {
          const other = { ...request, headers: { authorization: `Bearer ${target.tenants[0].token}` } };
          if (request.operation === 'listConversations' && ++requests % 2 === 0) {
            if (requests % 6 === 0)
              await next(derive(other, 'deleteConversation', { params: { conversation_id: theirs.shift() ?? '' } }));
            else theirs.push((await next(derive(other, 'createConversation', { body: { name: 'Theirs' } }))).body.id);
          }
          return next();
        },
      };
    },
  },
  {
    id: 'flaky-gateway',
    does: 'A gateway answers one request in 40 with 502, 503 or 429, sometimes after passing it on.',
    layers() {
      let requests = 0;
      return {
        async api(_, next) {
          const turn = ++requests % 120;
          if (turn % 40 !== 0) return next();
          if (turn === 0) return { status: 429, headers: { 'retry-after': '0' }, text: 'Slow down' };
          if (turn === 40) await next();
          await delay(2);
          return {
            status: turn === 40 ? 502 : 503,
            headers: { 'content-type': 'text/html' },
            text: '<h1>Bad gateway</h1>',
          };
        },
      };
    },
  },
  {
    id: 'overlapping-deletes-succeed',
    does: 'A delete that overlaps another of the same thing shares its answer.',
    layers() {
      const running = new Map<string, Promise<Reply>>();
      return {
        api: on(['deleteConversation', 'deleteChat', 'removeConversationMessage'], ({ path, headers }, next) => {
          const key = `${headers.authorization} ${path}`;
          const reply =
            running.get(key) ??
            delay(20)
              .then(() => next())
              .finally(() => running.delete(key));
          running.set(key, reply);
          return reply;
        }),
      };
    },
  },
  {
    id: 'message-without-content',
    does: "A user's message with neither content nor document_id is sent on as a blank.",
    layers: () => ({
      api: before('createChatCompletionForChat', ({ body }) => {
        for (const message of Array.isArray(body.messages) ? body.messages : []) {
          if (message?.role === 'user' && Object.keys(message).length === 1) message.content = '…';
        }
      }),
    }),
  },
];
