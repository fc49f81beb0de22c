import type { Fault, Loose, Request } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';
import { perKey } from './per-key.ts';
import { eachValue, isMap, rewriteMap, rewriteText, without } from './rewrite.ts';

const create = 'createConversation';
const read = 'getConversation';
const update = 'updateConversation';
const add = 'addConversationMessage';
const list = 'listConversationMessages';
const remove = 'removeConversationMessage';
const actors = 'listConversationActors';
const tags = 'getConversationTags';
const merge = 'mergeConversationTags';
const replace = 'replaceConversationTags';
const complete = 'createChatCompletionForChat';

const idOf = ({ params }: Request): string | undefined => params.conversation_id;

const metadataRules = ['messages/add-as-given', 'writes/read-back', 'values/keys-kept', 'values/text-kept'];
const tagRules = ['tags/put-replaces', 'tags/patch-merges', 'writes/read-back', 'values/keys-kept', 'values/text-kept'];

/** Calls `note` for each message that was removed. */
const onRemoved = (note: (documentId: string, request: Request) => unknown) =>
  on(remove, async (request, next) => {
    const reply = await next();
    if (reply.status === 204) note(request.params.document_id ?? '', request);
    return reply;
  });

const valueFaults: Fault[] = [
  {
    id: 'deep-line-ends-normalised',
    does: 'A message is read in text mode, which turns CR LF and CR into LF.',
    rules: ['values/text-kept', 'messages/add-as-given'],
    operations: [add, list],
    layers: () => ({
      api: before(add, ({ body }) => rewriteText(body, 'message', (text) => text.replace(/\r\n?/g, '\n'))),
    }),
  },
  {
    id: 'deep-metadata-single-precision',
    does: 'A fraction in metadata keeps seven digits, as a 32-bit float does.',
    rules: metadataRules,
    operations: [add, list],
    layers: () => ({
      api: before(add, ({ body }) =>
        rewriteMap(body, 'metadata', (metadata) =>
          eachValue(metadata, (value) =>
            typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value,
          ),
        ),
      ),
    }),
  },
  {
    id: 'deep-metadata-nulls-stripped',
    does: 'Keys whose value is null are stripped from stored metadata, though the answer to the write has them.',
    rules: metadataRules,
    operations: [add, list],
    layers: () => ({
      api: after(list, ({ data }) => {
        for (const message of data)
          rewriteMap(message, 'metadata', (map) => without(map, (_, value) => value === null));
      }),
    }),
  },
  {
    id: 'deep-tag-keys-collide',
    does: 'Tag keys keep their case but are unique without it, so of "Env" and "env" only one is kept.',
    rules: tagRules,
    operations: [replace, merge, tags],
    layers: () => ({
      api: after([replace, merge, tags], (body, _, reply) => {
        const rows = new Map(Object.entries(body).map((entry) => [entry[0].toLowerCase(), entry]));
        reply.body = Object.fromEntries(rows.values());
      }),
    }),
  },
  {
    id: 'deep-tag-numeric-affinity',
    does: 'A tag value that looks like a number is stored as one, so "007" reads as "7" and "1.50" as "1.5".',
    rules: tagRules,
    operations: [replace, merge, tags],
    layers: () => ({
      api: before([replace, merge], ({ body }) => {
        for (const key of Object.keys(body))
          rewriteText(body, key, (text) =>
            /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? String(Number(text)) : text,
          );
      }),
    }),
  },
  {
    id: 'deep-name-percent-decoded',
    does: "A conversation's name is percent-decoded, so %20 in it becomes a space.",
    rules: ['values/text-kept', 'conversations/create-as-given'],
    operations: [create, read],
    layers: () => ({
      api: before(create, ({ body }) =>
        rewriteText(body, 'name', (name) =>
          name.replace(/(%[0-9a-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString()),
        ),
      ),
    }),
  },
  {
    id: 'deep-system-braces-500',
    does: "A chat's system message is used as a format string, so a brace in it makes each completion fail.",
    rules: ['contract/no-server-error'],
    operations: [complete],
    layers() {
      const broken = new Set<string | undefined>();
      return {
        api: chain(
          after('createChat', ({ id, system_message }) => /[{}]/.test(system_message ?? '') && broken.add(id)),
          on(complete, async (request, next) => {
            const reply = await next();
            if (reply.status !== 200 || !broken.has(request.params.chat_id)) return reply;
            for await (const _ of reply.events ?? []);
            return { status: 500, body: { error: 'Internal Server Error' } };
          }),
        ),
      };
    },
  },
];

const sequenceFaults: Fault[] = [
  {
    id: 'deep-total-keeps-inserted',
    does: 'The total of messages is a counter, which is not lowered when one that was put before another is removed.',
    rules: ['paging/total', 'messages/remove-one'],
    operations: [list, remove],
    layers() {
      const stateOf = perKey(() => ({ highest: -1, inserted: new Set<string>(), surplus: 0 }));
      return {
        api: chain(
          after(add, ({ position, document_id }, request) => {
            const state = stateOf(idOf(request));
            if (Number.isInteger(request.body.position) && position <= state.highest) state.inserted.add(document_id);
            state.highest = Math.max(state.highest, position);
          }),
          onRemoved((id, request) => stateOf(idOf(request)).inserted.has(id) && stateOf(idOf(request)).surplus++),
          after(list, (body, request) => (body.total += stateOf(idOf(request)).surplus)),
        ),
      };
    },
  },
  {
    id: 'deep-replaced-tags-return',
    does: 'PATCH merges into the tags as they were last read, so those that a PUT has since removed come back.',
    rules: ['tags/patch-merges', 'tags/put-replaces', 'writes/change-nothing-else', 'writes/read-back'],
    operations: [merge, replace, tags],
    layers() {
      const stateOf = perKey(() => ({ read: {} as Loose, removed: {} as Loose }));
      return {
        api: chain(
          after(tags, (body, request) => Object.assign(stateOf(idOf(request)), { read: body, removed: {} })),
          after(replace, (body, request) => {
            const state = stateOf(idOf(request));
            state.removed = without(state.read, (key) => Object.hasOwn(body, key));
          }),
          after(merge, (_, request) => Object.assign(stateOf(idOf(request)), { read: {}, removed: {} })),
          before(merge, (request) => {
            if (isMap(request.body)) request.body = { ...stateOf(idOf(request)).removed, ...request.body };
          }),
        ),
      };
    },
  },
  {
    id: 'deep-returning-actor-unlisted',
    does: 'An actor whose last message was removed is marked as gone, and writing again does not clear the mark.',
    rules: ['actors/are-the-authors'],
    operations: [actors, add, remove],
    layers() {
      const stateOf = perKey(() => ({ authors: new Map<string, string>(), gone: new Set<string | undefined>() }));
      return {
        api: chain(
          after(add, (body, request) => stateOf(idOf(request)).authors.set(body.document_id, body.actor_id)),
          onRemoved((id, request) => {
            const { authors, gone } = stateOf(idOf(request));
            const author = authors.get(id);
            authors.delete(id);
            if (author && ![...authors.values()].includes(author)) gone.add(author);
          }),
          after(actors, (body, request, reply) => {
            reply.body = body.filter(({ id }: Loose) => !stateOf(idOf(request)).gone.has(id));
          }),
        ),
      };
    },
  },
  {
    id: 'deep-reopening-restarts-positions',
    does: 'The first message after a conversation was closed and reopened goes to position 0.',
    rules: ['messages/append-after-highest', 'messages/listed-by-position'],
    operations: [add, update, list],
    layers() {
      const stateOf = perKey(() => ({ closed: false, reopened: false }));
      return {
        api: chain(
          after(update, ({ status }, request) => {
            const state = stateOf(idOf(request));
            state.reopened ||= state.closed && status === 'open';
            state.closed = status === 'closed';
          }),
          after(add, (_, request) => (stateOf(idOf(request)).reopened = false)),
          before(add, (request) => {
            if (stateOf(idOf(request)).reopened && !('position' in request.body)) request.body.position = 0;
          }),
        ),
      };
    },
  },
  {
    id: 'deep-second-close-lost',
    does: 'Closing is recorded once for each conversation, so a second close is acknowledged and not stored.',
    rules: ['conversations/patch-sets-status', 'writes/read-back'],
    operations: [update, read],
    layers({ derive }) {
      const stateOf = perKey(() => ({ wasClosed: false }));
      return {
        api: on(update, async (request, next) => {
          if (request.body?.status !== 'closed') return next();
          const state = stateOf(idOf(request));
          const reply = await next(state.wasClosed ? derive(request, read) : request);
          if (reply.status !== 200) return reply;
          state.wasClosed = true;
          return { ...reply, body: { ...reply.body, status: 'closed' } };
        }),
      };
    },
  },
];

export const deepFaults: Fault[] = [...valueFaults, ...sequenceFaults];
