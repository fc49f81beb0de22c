import type { Fault, Loose, Request } from '../fault.ts';
import { before, on } from '../layers.ts';
import { history, list, messages, result } from './domus-wire.ts';

const shift = ({ query }: Request, name: string, by: number): void => {
  if (/^\d+$/.test(query[name] ?? '')) query[name] = String(Math.max(0, Number(query[name]) + by));
};

export const readFaults: Fault[] = [
  {
    id: 'list-offset-ignored',
    does: 'Every page of the list is the first, whatever offset it states.',
    rules: ['list/window'],
    operations: [list],
    layers: () => ({
      api: on(list, async (request, next) => {
        const reply = await next();
        if (reply.status !== 200) return reply;
        const first = await next({ ...request, query: { ...request.query, offset: '0' } });
        reply.body.data.conversations = first.body.data.conversations;
        return reply;
      }),
    }),
  },
  {
    id: 'list-total-is-page-length',
    does: 'total_count counts the page.',
    rules: ['list/total'],
    operations: [list],
    layers: () => ({ api: result(list, (data) => (data.total_count = data.conversations.length)) }),
  },
  {
    id: 'list-order-unstable',
    does: 'The list has no order, so its pages overlap.',
    rules: ['list/window'],
    operations: [list],
    layers() {
      let reads = 0;
      return {
        api: on(list, async (request, next) => {
          const reply = await next();
          if (reply.status !== 200 || reply.body.data.total_count > 100) return reply;
          const rows = (await next({ ...request, query: { limit: '100' } })).body.data.conversations;
          const { data } = reply.body;
          rows.unshift(...rows.splice(-(reads++ % rows.length)));
          data.conversations = rows.slice(data.offset, data.offset + data.limit);
          return reply;
        }),
      };
    },
  },
  {
    id: 'list-time-in-milliseconds',
    does: 'updated_at is in milliseconds.',
    rules: ['list/updated-in-seconds'],
    operations: [list],
    layers: () => ({
      api: result(list, ({ conversations }) => {
        for (const row of conversations) row.updated_at *= 1000;
      }),
    }),
  },
  {
    id: 'list-default-of-ten',
    does: 'A page of the list holds 10 by default, and says 20.',
    rules: ['list/default-size'],
    operations: [list],
    layers: () => ({ api: result(list, (data, { query }) => query.limit ?? data.conversations.splice(10)) }),
  },
  {
    id: 'seq-back-inclusive',
    does: 'seq_back includes the message at the cursor.',
    rules: ['history/seq-back'],
    operations: [history],
    layers: () => ({ api: before(history, (request) => shift(request, 'before_seq', 1)) }),
  },
  {
    id: 'seq-forward-skips-one',
    does: 'seq_forward starts one message late.',
    rules: ['history/seq-forward'],
    operations: [history],
    layers: () => ({ api: before(history, (request) => shift(request, 'after_seq', 1)) }),
  },
  {
    id: 'seq-back-takes-oldest',
    does: 'seq_back applies its limit from the start of the conversation.',
    rules: ['history/seq-back'],
    operations: [history],
    layers: () => ({
      api: on(history, async (request, next) => {
        const reply = await next();
        if (reply.status !== 200 || request.query.type !== 'seq_back') return reply;
        const all = await next({ ...request, query: { ...request.query, limit: '100' } });
        reply.body.data.messages = all.body.data.messages.slice(0, reply.body.data.limit);
        return reply;
      }),
    }),
  },
  {
    id: 'latest-gives-oldest',
    does: 'The latest mode gives the first page.',
    rules: ['history/latest'],
    operations: [history],
    layers: () => ({
      api: before(history, ({ query }) => query.type === 'latest' && !('offset' in query) && delete query.type),
    }),
  },
  {
    id: 'after-seq-zero-is-missing',
    does: 'after_seq=0 is taken for no cursor.',
    rules: ['history/seq-forward', 'requests/valid-accepted'],
    operations: [history],
    layers: () => ({
      api: before(
        history,
        ({ query }) => query.type === 'seq_forward' && query.after_seq === '0' && delete query.after_seq,
      ),
    }),
  },
  {
    id: 'latest-takes-offset',
    does: 'The latest mode ignores an offset, where it should refuse it.',
    rules: ['history/cursor-forbidden'],
    operations: [history],
    layers: () => ({ api: before(history, ({ query }) => query.type === 'latest' && delete query.offset) }),
  },
  {
    id: 'seq-back-without-cursor',
    does: 'seq_back without before_seq starts at the end.',
    rules: ['history/cursor-required'],
    operations: [history],
    layers: () => ({
      api: before(history, ({ query }) => {
        if (query.type === 'seq_back') query.before_seq ??= '999999';
      }),
    }),
  },
  {
    id: 'has-more-on-full-page',
    does: 'has_more is true whenever the page is full.',
    rules: ['history/has-more'],
    operations: [history],
    layers: () => ({ api: result(history, (data) => (data.has_more = data.messages.length === data.limit)) }),
  },
  {
    id: 'history-limit-clamped',
    does: 'A limit over 100 is lowered, and not refused.',
    rules: ['requests/invalid-refused'],
    operations: [history],
    layers: () => ({
      api: before(history, ({ query }) => {
        if (Number(query.limit) > 100) query.limit = '100';
      }),
    }),
  },
  {
    id: 'history-cached',
    does: "A conversation's history is cached, and no write clears the cache.",
    rules: ['send/message-in-history', 'send/reply-in-history'],
    operations: [history, 'sendChatMessage'],
    layers() {
      const cache = new Map<string, Loose>();
      return {
        api: result(history, (data, { params, query }) => {
          const key = JSON.stringify([params, query]);
          if (!cache.has(key)) cache.set(key, structuredClone(data));
          Object.assign(data, cache.get(key));
        }),
      };
    },
  },
  {
    id: 'rounds-limit-counts-messages',
    does: "Get-messages' limit counts pairs of messages, and not rounds.",
    rules: ['voice/last-rounds'],
    operations: [messages],
    layers: () => ({
      api: result(messages, (data, { query }) => {
        data.messages = data.messages.slice(-2 * Number(query.limit ?? 5));
        data.count = data.messages.length;
      }),
    }),
  },
  {
    id: 'rounds-default-of-ten',
    does: 'Get-messages returns 10 rounds by default.',
    rules: ['voice/last-rounds'],
    operations: [messages],
    layers: () => ({ api: before(messages, ({ query }) => (query.limit ??= '10')) }),
  },
  {
    id: 'count-off-by-one',
    does: 'count leaves out the last message.',
    rules: ['voice/count'],
    operations: [messages],
    layers: () => ({ api: result(messages, (data) => (data.count = Math.max(0, data.count - 1))) }),
  },
  {
    id: 'always-exists',
    does: 'conversation_exists is always true.',
    rules: ['voice/conversation-exists'],
    operations: [messages],
    layers: () => ({ api: result(messages, (data) => (data.conversation_exists = true)) }),
  },
  {
    id: 'negative-limit-is-default',
    does: 'A negative limit of the list means the default.',
    rules: ['requests/invalid-refused'],
    operations: [list],
    layers: () => ({ api: before(list, ({ query }) => Number(query.limit) < 0 && delete query.limit) }),
  },
];
