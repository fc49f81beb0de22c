import { randomUUID } from 'node:crypto';
import type { Fault, Loose } from '../fault.ts';
import { before, chain, on } from '../layers.ts';
import { history, interrupt, items, list, refusal, result, send, success, title } from './domus-wire.ts';

export const turnFaults: Fault[] = [
  {
    id: 'card-accepted',
    does: "Only the first block's type is checked, so a card may follow it.",
    rules: ['send/no-card'],
    operations: [send],
    layers: () => ({
      api: before(send, ({ body }) => {
        for (const block of items(body?.contents).slice(1)) if (block.type === 'card') block.type = 'form';
      }),
    }),
  },
  {
    id: 'block-metadata-dropped',
    does: "A block's metadata is not stored.",
    rules: ['send/message-in-history', 'values/keys-kept'],
    operations: [send, history],
    layers: () => ({
      api: before(send, ({ body }) => {
        for (const block of items(body?.contents)) if (block.metadata?.constructor === Object) delete block.metadata;
      }),
    }),
  },
  {
    id: 'emoji-lost',
    does: 'A column of three-byte UTF-8 turns emoji into question marks.',
    rules: ['values/text-kept'],
    operations: [send, history],
    layers: () => ({
      api: before(send, ({ body }) => {
        for (const block of items(body?.contents)) {
          if (typeof block.content === 'string') block.content = block.content.replace(/[\u{10000}-\u{10ffff}]/gu, '?');
        }
      }),
    }),
  },
  {
    id: 'sequence-of-reply',
    does: "A send answers with the user's message id and the reply's sequence.",
    rules: ['send/message-in-history'],
    operations: [send],
    layers: () => ({ api: result(send, (data) => data.ui_message_sequence++) }),
  },
  {
    id: 'stream-has-contents',
    does: 'Stream mode answers with contents.',
    rules: ['send/stream-omits-contents'],
    operations: [send],
    layers: () => ({
      api: result(send, (data) => (data.contents ??= [{ id: randomUUID(), type: 'text', content: 'One moment.' }])),
    }),
  },
  {
    id: 'memory-wins-over-stream',
    does: 'is_memory_mode holds although stream_enabled is true.',
    rules: ['send/stream-omits-contents'],
    operations: [send],
    layers: () => ({
      api: before(send, ({ body }) => {
        if (body?.is_memory_mode === true) body.stream_enabled = false;
      }),
    }),
  },
  {
    id: 'reply-stored-cut',
    does: 'The stored reply lacks its end.',
    rules: ['send/reply-in-history'],
    operations: [send, history],
    layers: () => ({
      api: result(history, ({ messages }) => {
        for (const block of messages.flatMap((row: Loose) => (row.role === 'assistant' ? row.contents : []))) {
          if (String(block.content).startsWith('You said')) block.content = block.content.slice(0, -4);
        }
      }),
    }),
  },
  {
    id: 'unknown-conversation-started',
    does: 'A send to a conversation that is not found starts another.',
    rules: ['send/conversation', 'ids/unknown-refused'],
    operations: [send],
    layers: () => ({
      api: on(send, async (request, next) => {
        const reply = await next();
        return reply.status === 404 ? next({ ...request, body: { ...request.body, conversation_id: null } }) : reply;
      }),
    }),
  },
  {
    id: 'refused-send-leaves-conversation',
    does: 'The conversation is made before the blocks are checked.',
    rules: ['requests/refusal-changes-nothing'],
    operations: [send],
    layers: () => ({
      api: on(send, async (request, next) => {
        const { body } = request;
        const blocks = items(body?.contents);
        if (!body?.conversation_id && blocks.some(({ type }) => type === 'card')) {
          await next({ ...request, body: { ...body, contents: blocks.map((block) => ({ ...block, type: 'text' })) } });
        }
        return next(request);
      }),
    }),
  },
  {
    id: 'interrupt-does-nothing',
    does: 'Interrupting an active turn is acknowledged, and the turn goes on.',
    rules: ['interrupt/stops-active-turn'],
    operations: [interrupt],
    layers: ({ derive }) => ({
      api: on(interrupt, async (request, next) => {
        const page = await next(derive(request, list, { query: { limit: '100' }, params: {} }));
        const { conversation_id: id, turn_id: turn } = request.body ?? {};
        const isNamed = (row: Loose): boolean => row.id === id && row.active_turn_id === turn && turn;
        return page.body.data?.conversations.some(isNamed) ? success({}) : next(request);
      }),
    }),
  },
  {
    id: 'interrupt-reads-path',
    does: 'Interrupt takes the turn from the path, and not from the body.',
    rules: ['interrupt/stops-active-turn', 'interrupt/stops-no-other'],
    operations: [interrupt],
    layers: () => ({
      api: before(interrupt, ({ body, params }) => {
        if (/^[\w-]{36}$/.test(body?.turn_id)) body.turn_id = params.id;
      }),
    }),
  },
  {
    id: 'active-turn-never-cleared',
    does: 'active_turn_id keeps naming the last turn.',
    rules: ['list/active-turn'],
    operations: [list],
    layers() {
      const last = new Map<string, string>();
      return {
        api: chain(
          result(send, (data) => last.set(data.conversation_id, data.turn_id)),
          result(list, ({ conversations }) => {
            for (const row of conversations) row.active_turn_id ??= last.get(row.id) ?? null;
          }),
        ),
      };
    },
  },
  {
    id: 'active-turn-never-shown',
    does: 'active_turn_id is always null.',
    rules: ['list/active-turn'],
    operations: [list],
    layers: () => ({
      api: result(list, ({ conversations }) => {
        for (const row of conversations) row.active_turn_id = null;
      }),
    }),
  },
  {
    id: 'title-not-waited-for',
    does: 'The title is answered as it stands, generated or not.',
    rules: ['title/generated'],
    operations: [title],
    layers: ({ derive }) => ({
      api: on(title, async (request, next) => {
        const page = await next(derive(request, list, { query: { limit: '100' } }));
        const row = page.body.data?.conversations.find(({ id }: Loose) => id === request.params.id);
        return row ? success({ title: row.title, title_emoji: row.title_emoji }) : next(request);
      }),
    }),
  },
  {
    id: 'model-gets-last-message-only',
    does: 'The prompt has no earlier turns.',
    rules: ['send/model-gets-conversation'],
    operations: [send],
    layers: () => ({
      model(request, next) {
        const { messages } = request.body;
        request.body.messages = messages.filter((row: Loose) => row.role === 'system' || row === messages.at(-1));
        return next(request);
      },
    }),
  },
  {
    id: 'failure-outside-envelope',
    does: 'An unexpected failure is a 500 in plain text.',
    rules: ['envelope/failure'],
    operations: [send],
    layers: () => ({
      api: on(send, async (_, next) => {
        const reply = await next();
        return reply.status >= 500 ? { status: 500, text: 'Internal Server Error' } : reply;
      }),
    }),
  },
  {
    id: 'timezone-by-pattern',
    does: 'X-Timezone must have exactly two parts, as Asia/Shanghai has.',
    rules: ['send/timezone'],
    operations: [send],
    layers: () => ({
      api: on(send, async ({ headers }, next) =>
        /^(UTC|.+\/.+\/.+)$/.test(headers['x-timezone'] ?? '') ? refusal(400) : next(),
      ),
    }),
  },
];
