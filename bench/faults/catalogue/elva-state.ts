import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, Layer, Loose, Reply, Request } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';

export const create = 'createConversation';
export const read = 'getConversation';
export const send = 'sendMessage';
export const manual = 'addManualMessage';
export const patch = 'updateConversationMetadata';
export const end = 'endConversation';

export const idOf = ({ params }: Request): string => params.conversationId ?? '';

/** Changes the messages of every read. */
export const transcript = (change: (messages: Loose[], body: Loose, request: Request) => Loose[]): Layer =>
  after(read, (body, request) => Object.assign(body, { messages: change(body.messages, body, request) }));

/** Loses the message of a write that overlapped another in its conversation, as saving a whole document does. */
function lastWriterWins(operations: string[]): Layer {
  const busy = new Map<string, number>();
  const lost = new Set<string>();
  const overlap = on(operations, async (request, next) => {
    const id = idOf(request);
    if (busy.get(id) && request.operation === manual) lost.add(`${id} ${request.body?.message}`);
    busy.set(id, (busy.get(id) ?? 0) + 1);
    try {
      await delay(5);
      return await next();
    } finally {
      busy.set(id, (busy.get(id) ?? 1) - 1);
    }
  });
  return chain(
    overlap,
    transcript((messages, _, request) => messages.filter(({ content }) => !lost.has(`${idOf(request)} ${content}`))),
  );
}

export const stateFaults: Fault[] = [
  {
    id: 'history-newest-first',
    does: 'The history is sorted the wrong way.',
    rules: ['history/ordered'],
    operations: [read],
    layers: () => ({ api: transcript((messages) => messages.toReversed()) }),
  },
  {
    id: 'history-capped',
    does: 'A read gives the last 50 messages only.',
    rules: ['history/kept'],
    operations: [read],
    layers: () => ({ api: transcript((messages) => messages.slice(-50)) }),
  },
  {
    id: 'history-hides-admin',
    does: 'The default view has user and assistant messages only.',
    rules: ['history/default-roles'],
    operations: [read],
    layers: () => ({
      api: transcript((messages, _, { query }) => messages.filter(({ role }) => query.include || role !== 'admin')),
    }),
  },
  {
    id: 'history-cached',
    does: 'Reads are cached, and a manual message does not clear the cache.',
    rules: ['manual/stored'],
    operations: [read, manual],
    layers() {
      const cache = new Map<string, Map<string, Reply>>();
      return {
        async api(request, next) {
          const reply = await next();
          if (request.operation !== read && request.operation !== manual) cache.delete(idOf(request));
          if (request.operation !== read || reply.status !== 200) return reply;
          const views = cache.get(idOf(request)) ?? new Map<string, Reply>();
          const view = request.query.include ?? '';
          cache.set(idOf(request), views.set(view, views.get(view) ?? reply));
          return structuredClone(views.get(view) ?? reply);
        },
      };
    },
  },
  {
    id: 'include-all-ignored',
    does: 'include=all gives the default view.',
    rules: ['history/include-all'],
    operations: [read],
    layers: () => ({ api: before(read, ({ query }) => query.include === 'all' && delete query.include) }),
  },
  {
    id: 'created-at-is-now',
    does: 'A read gives its own time as createdAt.',
    rules: ['conversations/read-back'],
    operations: [read],
    layers: () => ({ api: after(read, (body) => Object.assign(body, { createdAt: new Date().toISOString() })) }),
  },
  {
    id: 'reply-stored-twice',
    does: "The assistant's reply is saved twice.",
    rules: ['turns/stored', 'streams/stored'],
    operations: [send],
    layers: () => ({
      api: transcript((messages) => messages.flatMap((one) => (one.role === 'assistant' ? [one, one] : [one]))),
    }),
  },
  {
    id: 'long-text-cut',
    does: 'A manual message is cut to 4,096 characters.',
    rules: ['values/text-kept'],
    operations: [manual],
    layers: () => ({
      api: before(manual, ({ body }) => {
        if (typeof body.message === 'string' && body.message.length <= 32_000)
          body.message = body.message.slice(0, 4096);
      }),
    }),
  },
  {
    id: 'blank-username-kept',
    does: 'Only a missing username becomes "admin".',
    rules: ['manual/default-username'],
    operations: [manual],
    layers: () => ({
      api: after(manual, (body, { body: { username } }) => Object.assign(body, { addedBy: username ?? 'admin' })),
    }),
  },
  {
    id: 'attribution-overwritten',
    does: "The caller's metadata has a username, which takes the place of the attribution.",
    rules: ['manual/attributed'],
    operations: [manual],
    layers() {
      const given = new Map<string, Loose>();
      return {
        api: chain(
          after(manual, (_, request) => given.set(`${idOf(request)} ${request.body.message}`, request.body.metadata)),
          transcript((messages, _, request) => {
            for (const { metadata, content } of messages.filter(({ metadata }) => metadata)) {
              metadata.username = given.get(`${idOf(request)} ${content}`)?.username ?? metadata.username;
            }
            return messages;
          }),
        ),
      };
    },
  },
  {
    id: 'manual-gets-reply',
    does: 'A manual message starts a turn.',
    rules: ['manual/stored'],
    operations: [manual],
    layers: () => ({
      api: transcript((messages) =>
        messages.flatMap((one) => (one.role === 'admin' ? [one, { role: 'assistant', content: 'Noted.' }] : [one])),
      ),
    }),
  },
  {
    id: 'patch-merges',
    does: 'PATCH merges the metadata.',
    rules: ['metadata/replaced'],
    operations: [patch],
    layers() {
      const stored = new Map<string, Loose>();
      return {
        api: chain(
          after(create, ({ conversationId }, { body }) => stored.set(conversationId, body.metadata)),
          after(patch, ({ metadata }, request) => stored.set(idOf(request), metadata)),
          before(patch, (request) => {
            const { metadata } = request.body;
            if (metadata?.constructor === Object) request.body.metadata = { ...stored.get(idOf(request)), ...metadata };
          }),
        ),
      };
    },
  },
  {
    id: 'end-not-stored',
    does: 'The end is acknowledged and not saved.',
    rules: ['end/ends'],
    operations: [end],
    layers: ({ derive }) => ({
      api: on(end, async (request, next) => {
        const reply = await next(derive(request, read));
        return reply.status === 200 ? { status: 200, body: { conversationId: idOf(request), status: 'ended' } } : reply;
      }),
    }),
  },
  {
    id: 'end-drops-transcript',
    does: 'An ended conversation reads as empty.',
    rules: ['end/transcript-retained'],
    operations: [end, read],
    layers: () => ({ api: transcript((messages, { status }) => (status === 'ended' ? [] : messages)) }),
  },
  {
    id: 'concurrent-manual-lost',
    does: 'Of manual messages that overlap, only one is saved.',
    rules: ['concurrency/messages-kept'],
    operations: [manual],
    layers: () => ({ api: lastWriterWins([manual]) }),
  },
  {
    id: 'turn-undoes-end',
    does: 'A turn saves the status that it loaded, over an end that came meanwhile.',
    rules: ['concurrency/write-during-turn', 'concurrency/end-holds'],
    operations: [send, end],
    layers() {
      const [ended, revived] = [new Set<string>(), new Set<string>()];
      return {
        api: chain(
          after(end, (_, request) => ended.add(idOf(request))),
          on(send, async (request, next) => {
            const wasLive = !ended.has(idOf(request));
            const reply = await next();
            await delay(20);
            if (wasLive && ended.has(idOf(request))) revived.add(idOf(request));
            return reply;
          }),
          after(read, (body, request) => revived.has(idOf(request)) && Object.assign(body, { status: 'active' })),
        ),
      };
    },
  },
  {
    id: 'manual-metadata-echoed',
    does: "A manual message reads back with the caller's metadata beside its attribution.",
    rules: ['manual/attribution-only'],
    operations: [manual],
    layers() {
      const given = new Map<string, Loose>();
      return {
        api: chain(
          after(manual, (_, request) => given.set(`${idOf(request)} ${request.body.message}`, request.body.metadata)),
          transcript((messages, _, request) => {
            for (const one of messages)
              one.metadata &&= { ...given.get(`${idOf(request)} ${one.content}`), ...one.metadata };
            return messages;
          }),
        ),
      };
    },
  },
  {
    id: 'patch-time-is-creation',
    does: "PATCH answers with the conversation's time of creation as updatedAt.",
    rules: ['metadata/updated-at'],
    operations: [patch],
    layers() {
      const created = new Map<string, string>();
      return {
        api: chain(
          after(create, ({ conversationId, createdAt }) => created.set(conversationId, createdAt)),
          after(patch, (body, request) => (body.updatedAt = created.get(idOf(request)))),
        ),
      };
    },
  },
  {
    id: 'length-in-utf16-units',
    does: "A username's length is counted in units of UTF-16.",
    rules: ['requests/valid-accepted'],
    operations: [manual],
    layers: () => ({
      api: before(manual, ({ body }) => {
        if (typeof body.username === 'string' && body.username.length > 120) body.username = 'a'.repeat(121);
      }),
    }),
  },
];
