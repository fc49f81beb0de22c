import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { Loose, Variant } from '../fault.ts';
import { before, chain, on } from '../layers.ts';
import {
  add,
  asTenant,
  cards,
  context,
  history,
  interrupt,
  items,
  list,
  messages,
  refusal,
  result,
  send,
  success,
  suggestions,
  title,
  update,
} from './domus-wire.ts';

export const variants: Variant[] = [
  {
    id: 'errors-as-200',
    does: 'Every business error, a refused token too, is HTTP 200 with a code of another numbering.',
    layers: () => ({
      async api(_, next) {
        const reply = await next();
        const isBusiness = reply.status >= 400 && reply.status < 500;
        return isBusiness ? { status: 200, body: { ...reply.body, code: -reply.status } } : reply;
      },
    }),
  },
  {
    id: 'bare-envelope',
    does: 'An error is a 400 with only its code. A success has no message, and an interrupt no data.',
    layers: () => ({
      async api({ operation }, next) {
        const { status, body } = await next();
        if (status >= 400) return { status: status < 500 ? 400 : 500, body: { code: 1 } };
        return { status, body: { code: 0, data: operation === interrupt ? undefined : body.data } };
      },
    }),
  },
  {
    id: 'user-header-replaced',
    does: "A gateway sets X-User-ID to the token's user.",
    layers: ({ target: { tenants } }) => ({
      api(request, next) {
        const { relativeToken: token, relativeUserId: userId } = tenants[0];
        const user = [...tenants, { token, userId }].find(
          (one) => request.headers.authorization === `Bearer ${one.token}`,
        );
        if (user) request.headers['x-user-id'] = user.userId;
        return next(request);
      },
    }),
  },
  {
    id: 'optional-fields-absent',
    does: 'Answers have no optional field that the prose does not promise.',
    layers: () => ({
      api: chain(
        result(list, ({ conversations }) => conversations.map((row: Loose) => delete row.active_turn_id)),
        result(history, (data) => ['offset', 'total_count', 'has_more'].map((field) => delete data[field])),
        result(send, (data) => ['title', 'title_emoji', 'usage_context'].map((field) => delete data[field])),
        result(messages, (data) => data.messages.map((row: Loose) => delete row.created_at)),
        result(context, (data) => (data.environment = { family_info: { name: 'Home' } })),
      ),
    }),
  },
  {
    id: 'offset-beside-cursor',
    does: 'The sequence modes ignore an offset.',
    layers: () => ({ api: before(history, ({ query }) => query.type?.startsWith('seq_') && delete query.offset) }),
  },
  {
    id: 'sparse-sequences',
    does: 'Sequences start high and leave gaps.',
    layers() {
      const [base, step] = [1_700_000_000_000, 10];
      const inward = (query: Loose, name: string, round: (value: number) => number): void => {
        if (/^\d{1,15}$/.test(query[name] ?? '')) query[name] = String(Math.max(0, round((query[name] - base) / step)));
      };
      return {
        api: chain(
          before(history, ({ query }) => [
            inward(query, 'before_seq', Math.ceil),
            inward(query, 'after_seq', Math.floor),
          ]),
          result(history, (data) => data.messages.map((row: Loose) => (row.sequence = base + step * row.sequence))),
          result(send, (data) => (data.ui_message_sequence = base + step * data.ui_message_sequence)),
        ),
      };
    },
  },
  {
    id: 'history-from-newest',
    does: 'History counts its offset from the newest message, and every page has its newest first.',
    layers: () => ({
      api: on(history, async (request, next) => {
        const reply = await next();
        const { data } = reply.body;
        if (reply.status !== 200) return reply;
        if ((request.query.type ?? 'history') === 'history') {
          const all = (await next({ ...request, query: { type: 'latest', limit: '100' } })).body.data.messages;
          data.messages = all.reverse().slice(data.offset, data.offset + data.limit);
        } else data.messages.reverse();
        return reply;
      }),
    }),
  },
  {
    id: 'voice-apart-from-history',
    does: 'Voice turns are model messages only, with ids of their own and segments of another shape.',
    layers() {
      const spoken = new Set<string>();
      const isTyped = ({ id }: Loose): boolean => !spoken.has(id);
      return {
        api: chain(
          result(add, (data) => {
            for (const id of data.message_ids) spoken.add(id);
            data.message_ids = data.message_ids.map(() => randomUUID());
          }),
          result(messages, (data) => {
            for (const row of data.messages) {
              row.segments = row.segments.map((one: Loose) => ({
                kind: one.type,
                value: one.text ?? JSON.stringify(one[one.type]),
              }));
            }
          }),
          on(history, async (request, next) => {
            const reply = await next();
            if (reply.status !== 200) return reply;
            const { type = 'history', before_seq: to = Number.POSITIVE_INFINITY, after_seq: from = -1 } = request.query;
            const { limit } = reply.body.data;
            const offset = Number(request.query.offset ?? 0);
            const all = (await next({ ...request, query: { limit: '100' } })).body.data.messages;
            const rows = all.filter(isTyped).filter(({ sequence }: Loose) => sequence > from && sequence < to);
            const isFromEnd = type === 'latest' || type === 'seq_back';
            return success({
              limit,
              messages: isFromEnd ? rows.slice(-limit) : rows.slice(offset, offset + limit),
            });
          }),
        ),
      };
    },
  },
  {
    id: 'send-names-reply',
    does: "A blocking send answers with the id and sequence of the assistant's message.",
    layers: ({ derive }) => ({
      api: on(send, async (request, next) => {
        const reply = await next();
        const { data } = reply.body;
        if (!data?.contents || request.body.is_memory_mode) return reply;
        const query = { type: 'seq_forward', after_seq: String(data.ui_message_sequence), limit: '1' };
        const page = await next(derive(request, history, { params: { id: data.conversation_id }, query }));
        const [{ id, sequence }] = page.body.data.messages;
        return success({ ...data, ui_message_id: id, ui_message_sequence: sequence });
      }),
    }),
  },
  {
    id: 'memory-mode-stored',
    does: 'Memory mode stores its messages.',
    layers: () => ({ api: before(send, ({ body }) => body?.is_memory_mode === true && delete body.is_memory_mode) }),
  },
  {
    id: 'lenient-turns',
    does: "Interrupt goes by its body alone, and succeeds on a turn that is over. An unfinished turn's suggestions are empty.",
    layers: () => ({
      api: chain(
        before(interrupt, ({ body, params }) => {
          if (typeof body?.turn_id === 'string') params.id = body.turn_id;
        }),
        on([interrupt, suggestions], async ({ operation }, next) => {
          const reply = await next();
          return reply.status === 409 ? success(operation === interrupt ? {} : { items: [] }) : reply;
        }),
      ),
    }),
  },
  {
    id: 'strict-about-ids',
    does: "is_new is refused for a conversation that exists, and another's id is 403.",
    layers: ({ derive }) => ({
      async api(request, next) {
        if (request.operation === add && request.body?.is_new === true) {
          const query = { 'conversation-id': request.body.conversation_id };
          if ((await next(derive(request, messages, { query }))).body.data?.conversation_exists) return refusal(409);
        }
        const reply = await next(request);
        return reply.status === 404 ? refusal(403) : reply;
      },
    }),
  },
  {
    id: 'slow-to-stop',
    does: 'An interrupt is passed on through a queue, so the list shows the turn for a little longer.',
    layers() {
      const stopping = new Map<string, string>();
      return {
        api: chain(
          result(interrupt, (_, { body }) => {
            stopping.set(body.conversation_id, body.turn_id);
            delay(400).then(() => stopping.delete(body.conversation_id));
          }),
          result(list, ({ conversations }) => {
            for (const row of conversations) row.active_turn_id ??= stopping.get(row.id) ?? null;
          }),
        ),
      };
    },
  },
  {
    id: 'busy-user',
    does: "The user's own devices start conversations all through the run.",
    layers({ derive, target: { tenants } }) {
      let requests = 0;
      return {
        async api(request, next) {
          if (++requests % 7 === 0) {
            const model_messages = [{ role: 'user', segments: [{ type: 'text', text: 'Lights off' }] }];
            const body = {
              conversation_id: randomUUID(),
              is_new: true,
              source: 'voice',
              title: 'Lights',
              model_messages,
            };
            await next(asTenant(derive(request, add, { body }), tenants[0]));
          }
          return next(request);
        },
      };
    },
  },
  {
    id: 'timezone-unchecked',
    does: 'Any X-Timezone that is not empty will do.',
    layers: () => ({
      api: before(send, ({ headers }) => {
        if (headers['x-timezone']) headers['x-timezone'] = 'UTC';
      }),
    }),
  },
  {
    id: 'title-not-stored',
    does: 'The list does not get the generated emoji.',
    layers: () => ({ api: result(title, (data) => (data.title_emoji = '🏠')) }),
  },
  {
    id: 'suggestions-for-any-turn',
    does: 'A turn that was interrupted gets suggestions.',
    layers: () => ({
      api: on(suggestions, async (_, next) => {
        const reply = await next();
        return reply.status === 409 ? success({ items: ['Go on'] }) : reply;
      }),
    }),
  },
  {
    id: 'visible-data-ignored',
    does: 'The model gets the whole of a result that has modelVisibleData.',
    layers: () => ({
      api: before(add, ({ body }) => {
        for (const { tool_result: run } of items(body?.model_messages).flatMap(({ segments }) => items(segments))) {
          if (run?.content?.modelVisibleData) run.content = { whole: run.content };
        }
      }),
    }),
  },
  {
    id: 'family-shares-conversations',
    does: "A member of the family can use another member's conversation by its id.",
    layers: ({
      target: {
        tenants: [first],
      },
    }) => ({
      api: on([history, title, send, interrupt, suggestions, messages, add, update], async (request, next) => {
        const reply = await next();
        const { authorization, 'x-user-id': user, 'x-family-id': family } = request.headers;
        const isRelative = authorization === `Bearer ${first.relativeToken}` && user === first.relativeUserId;
        const missed = reply.status === 404 || reply.body?.data?.conversation_exists === false;
        return isRelative && family === first.familyId && missed ? next(asTenant(request, first)) : reply;
      }),
    }),
  },
  {
    id: 'own-content-shapes',
    does: 'An image, file or form without a url is refused.',
    layers: () => ({
      api: on(send, async ({ body }, next) =>
        items(body?.contents).some(({ type, content }) => ['image', 'file', 'form'].includes(type) && !content?.url)
          ? refusal(400)
          : next(),
      ),
    }),
  },
  {
    id: 'no-card-for-tool',
    does: 'The tool that the suite names is not one that gets a card.',
    layers: () => ({ api: result(cards, (data) => (data.contents = [])) }),
  },
  {
    id: 'context-without-family',
    does: "The agent context has no family_info, but in the first tenant's family, where it lacks the caller's role.",
    layers: ({ target: { tenants } }) => ({
      api: result(context, ({ environment }, { body }) => {
        const { family_info: info } = environment;
        if (body.family_id !== tenants[0].familyId) delete environment.family_info;
        else info.roles = info.roles.filter(({ user_id }: Loose) => user_id !== body.user_id);
      }),
    }),
  },
  {
    id: 'zero-limit-is-default',
    does: 'limit=0 means the default.',
    layers: () => ({
      api: before([list, history, messages], ({ query }) => query.limit === '0' && delete query.limit),
    }),
  },
  {
    id: 'prompt-without-tool-runs',
    does: "A chat turn's prompt leaves out the tool runs of earlier voice turns.",
    layers: () => ({
      model(request, next) {
        request.body.messages = request.body.messages.filter((row: Loose) => row.role !== 'tool' && !row.tool_calls);
        return next(request);
      },
    }),
  },
];
