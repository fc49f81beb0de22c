import type { Fault, Layer, Loose, Request } from '../fault.ts';
import { before, on } from '../layers.ts';

const outbound = ['dispatch', 'createBatch'];
const taken = { status: 200 };

/** A layer for one type of event. */
function onEvent(type: string, layer: Layer): Layer {
  return (request, next) => (request.body?.event?.type === type ? layer(request, next) : next());
}

/** Changes one type of event in place. */
function changed(type: string, change: (request: Request) => unknown): Layer {
  return onEvent(type, (request, next) => {
    change(request);
    return next(request);
  });
}

const rowsOf = ({ body }: Request): Loose[] =>
  Array.isArray(body.rows) && body.rows.every((row: Loose) => row?.phone?.[0] === '+') ? body.rows : [];

export const webhookFaults: Fault[] = [
  {
    id: 'webhook-started-twice',
    does: 'onStarted is delivered twice.',
    rules: ['webhooks/started-once-and-first'],
    operations: outbound,
    layers: () => ({ webhook: onEvent('onStarted', async (_, next) => (await next()) && next()) }),
  },
  {
    id: 'webhook-message-after-end',
    does: "A conversation's first onMessage is delivered after its onEnded.",
    rules: ['webhooks/ended-once-and-last', 'webhooks/message-per-exchange'],
    operations: outbound,
    layers() {
      const held = new Map<number, Request>();
      return {
        async webhook(request, next) {
          const { event, conversation } = request.body;
          if (event.type === 'onMessage' && !held.has(conversation.id))
            return held.set(conversation.id, request) && taken;
          const reply = await next();
          if (event.type === 'onEnded' && held.has(conversation.id)) await next(held.get(conversation.id));
          return reply;
        },
      };
    },
  },
  {
    id: 'webhook-never-ends',
    does: 'onEnded is not sent.',
    rules: ['webhooks/ended-once-and-last'],
    operations: outbound,
    layers: () => ({ webhook: onEvent('onEnded', async () => taken) }),
  },
  {
    id: 'webhook-first-exchange-untold',
    does: "A conversation's first exchange has no onMessage.",
    rules: ['webhooks/message-per-exchange'],
    operations: outbound,
    layers() {
      const begun = new Set<number>();
      return {
        webhook: onEvent('onMessage', async ({ body }, next) =>
          begun.has(body.conversation.id) ? next() : begun.add(body.conversation.id) && taken,
        ),
      };
    },
  },
  {
    id: 'webhook-no-updates',
    does: 'onUpdate is not sent.',
    rules: ['webhooks/update-per-extraction'],
    operations: outbound,
    layers: () => ({ webhook: onEvent('onUpdate', async () => taken) }),
  },
  {
    id: 'webhook-end-without-history',
    does: 'onEnded has no history.',
    rules: ['webhooks/payload'],
    operations: outbound,
    layers: () => ({ webhook: changed('onEnded', ({ body }) => delete body.result.history) }),
  },
  {
    id: 'webhook-headers-not-on-end',
    does: "onEnded comes without the caller's headers.",
    rules: ['webhooks/headers-sent'],
    operations: outbound,
    layers: () => ({
      webhook: changed('onEnded', (request) => (request.headers = { 'content-type': 'application/json' })),
    }),
  },
  {
    id: 'webhook-body-nested',
    does: "The caller's body is put under a key, and not merged.",
    rules: ['webhooks/body-merged'],
    operations: outbound,
    layers: () => ({
      webhook(request, next) {
        const { event, agent, conversation, result, ...body } = request.body;
        return next({ ...request, body: { event, agent, conversation, result, body } });
      },
    }),
  },
  {
    id: 'webhook-falsy-values-dropped',
    does: 'Values that are 0, false or null are left out of events.',
    rules: ['webhooks/phone-and-values'],
    operations: outbound,
    layers: () => ({
      webhook(request, next) {
        const { conversation } = request.body;
        conversation.values = Object.fromEntries(Object.entries(conversation.values).filter(([, value]) => value));
        return next(request);
      },
    }),
  },
  {
    id: 'webhook-wrong-agent',
    does: 'Every event names the first agent.',
    rules: ['webhooks/names-agent'],
    operations: outbound,
    layers: () => ({
      webhook: (request, next) =>
        next({ ...request, body: { ...request.body, agent: { ...request.body.agent, id: 1 } } }),
    }),
  },
  {
    id: 'batch-drops-last-row',
    does: 'The last of several rows gets no conversation.',
    rules: ['outbound/one-conversation-per-row'],
    operations: ['createBatch'],
    layers: () => ({ api: before('createBatch', (request) => rowsOf(request).length > 1 && request.body.rows.pop()) }),
  },
  {
    id: 'batch-values-carry-over',
    does: "A row's values are merged over those of the rows before it.",
    rules: ['webhooks/phone-and-values'],
    operations: ['createBatch'],
    layers: () => ({
      api: before('createBatch', (request) => {
        const rows = rowsOf(request);
        for (const [at, row] of rows.entries()) if (at > 0) row.values = { ...rows[at - 1].values, ...row.values };
      }),
    }),
  },
  {
    id: 'refused-batch-starts-good-rows',
    does: 'The rows before a bad one are started, although the batch is refused.',
    rules: ['outbound/refusal-starts-nothing'],
    operations: ['createBatch'],
    layers: () => ({
      api: on('createBatch', async (request, next) => {
        const reply = await next();
        const rows = request.body?.rows;
        if (reply.status === 422 && Array.isArray(rows) && rows.length > 1)
          await next({ ...request, body: { ...request.body, rows: rows.slice(0, 1) } });
        return reply;
      }),
    }),
  },
];
