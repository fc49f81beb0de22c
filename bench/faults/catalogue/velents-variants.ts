import { setTimeout as delay } from 'node:timers/promises';
import type { Layer, Loose, Mutation, Reply, Setting } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';
import { limited } from './velents-guards.ts';

const tickets = ['createTicket', 'listTickets', 'getTicket'];
const limits: Record<string, number> = { createTicket: 30, sendMessage: 60 };

/** Changes each ticket or message of the support answers. */
const everyRecord = (change: (record: Loose) => unknown, operations = limited): Layer =>
  after(operations, ({ data }) => [data].flat().forEach((record) => void change(record)));

/** Takes a request from a counter. Gives how many remain, or how long to wait. */
type Take = (key: string, limit: number, windowMs: number) => { remaining: number } | { waitMs: number };

/** Another rate limiter, in the server's place. Requests go on under the tenant's tokens in turn, to stay clear of the server's. */
function limiter({ target }: Setting, keyOf: (token: string, operation: string) => string, take: Take): Layer {
  let turn = 0;
  return on(limited, async (request, next) => {
    const token = request.headers.authorization?.slice('Bearer '.length) ?? '';
    const pools: string[][] = target.tenants.map((tenant: Loose) => [
      tenant.supportToken,
      ...tenant.spareSupportTokens,
    ]);
    const pool = pools.find((tokens) => tokens.includes(token));
    if (!pool) return next();
    const limit = limits[request.operation] ?? 40;
    const taken = take(keyOf(token, request.operation), limit, target.rateLimitWindowMs);
    const reply: Reply =
      'waitMs' in taken
        ? { status: 429, headers: { 'retry-after': String(Math.ceil(taken.waitMs / 1000)) } }
        : await next({
            ...request,
            headers: { ...request.headers, authorization: `Bearer ${pool[turn++ % pool.length]}` },
          });
    const remaining = String('remaining' in taken ? taken.remaining : 0);
    return {
      ...reply,
      headers: { ...reply.headers, 'x-ratelimit-limit': String(limit), 'x-ratelimit-remaining': remaining },
    };
  });
}

function slidingWindow(): Take {
  const logs = new Map<string, number[]>();
  return (key, limit, windowMs) => {
    const log = (logs.get(key) ?? []).filter((at) => at > Date.now() - windowMs);
    if (log.length >= limit) return { waitMs: (log.at(-limit) ?? 0) + windowMs - Date.now() };
    logs.set(key, [...log, Date.now()]);
    return { remaining: limit - log.length - 1 };
  };
}

function clockWindow(): Take {
  const counts = new Map<string, number>();
  return (key, limit, windowMs) => {
    const now = Date.now();
    const slot = `${key} ${Math.floor(now / windowMs)}`;
    const count = (counts.get(slot) ?? 0) + 1;
    counts.set(slot, count);
    return count > limit ? { waitMs: windowMs - (now % windowMs) } : { remaining: limit - count };
  };
}

function bucket(): Take {
  const fullAt = new Map<string, number>();
  return (key, limit, windowMs) => {
    const now = Date.now();
    const debt = Math.max(0, (fullAt.get(key) ?? 0) - now) + windowMs / limit;
    if (debt > windowMs) return { waitMs: debt - windowMs };
    fullAt.set(key, now + debt);
    return { remaining: Math.floor(((windowMs - debt) * limit) / windowMs) };
  };
}

const perOperation = (token: string, operation: string): string => `${token} ${operation}`;

export const variants: Mutation[] = [
  {
    id: 'legal-sliding-shared-counter',
    does: 'All operations of a token share one counter, in a sliding window.',
    layers: (setting) => ({ api: limiter(setting, (token) => token, slidingWindow()) }),
  },
  {
    id: 'legal-clock-window',
    does: 'Windows start on the clock, and not at the first request.',
    layers: (setting) => ({ api: limiter(setting, perOperation, clockWindow()) }),
  },
  {
    id: 'legal-token-bucket',
    does: 'Requests are given back one by one.',
    layers: (setting) => ({ api: limiter(setting, perOperation, bucket()) }),
  },
  {
    id: 'legal-sparse-answers',
    does: 'Optional fields, meta and links are left out.',
    layers: () => ({
      api: chain(
        after('listTickets', (body) => delete body.meta && delete body.links),
        everyRecord((record) => {
          for (const [key, value] of Object.entries(record))
            if (value === null || ['id', 'author', 'created_at'].includes(key)) delete record[key];
        }),
        after('getAgent', ({ data }) => delete data.channel_ids),
      ),
    }),
  },
  {
    id: 'legal-coarse-times-other-ids',
    does: 'Times are whole seconds at another offset, and ids hold a slash and a space.',
    layers: () => ({
      api: chain(
        (request, next) => {
          for (const [name, id] of Object.entries(request.params)) request.params[name] = id.replace('/ ', '_');
          return next(request);
        },
        everyRecord((record) => {
          const local = new Date(Date.parse(record.created_at) + 3 * 3_600_000);
          record.created_at = `${local.toISOString().slice(0, 19)}+03:00`;
          for (const key of ['id', 'public_id', 'conversation_id']) record[key] &&= record[key].replace('_', '/ ');
        }),
      ),
    }),
  },
  {
    id: 'legal-busy-help-desk',
    does: 'An agent echoes every message, tickets get a tag, and a colleague keeps opening tickets.',
    layers: ({ target, derive }) => ({
      api: chain(
        after('getHistory', (body) => {
          const echo = (message: Loose): Loose => ({ ...message, id: `${message.id}-r`, author: { type: 'agent' } });
          body.data = body.data.flatMap((message: Loose) => [message, echo(message)]);
        }),
        after('getTicket', ({ data }) => data.tags.reverse().push('triaged')),
        on('listTickets', async (request, next) => {
          const headers = { authorization: `Bearer ${target.tenants[0].tokensWithout['Tenant-Show']}` };
          await next(derive(request, 'createTicket', { headers, body: { subject: 'Printer on fire' } }));
          return next();
        }),
      ),
    }),
  },
  {
    id: 'legal-relative-links',
    does: 'Links are relative, and carry a cursor.',
    layers: () => ({
      api: chain(
        before(
          'listTickets',
          (request) => (request.query = request.query.cursor ? { page: atob(request.query.cursor) } : {}),
        ),
        after('listTickets', (body) => {
          const { next } = body.links;
          body.links = { next: next && `?cursor=${btoa(new URL(next).searchParams.get('page') ?? '')}` };
          delete body.meta.total;
        }),
      ),
    }),
  },
  {
    id: 'legal-other-refusals',
    does: 'Text is trimmed and limited, the other kind of token gets 403, and any channel is taken.',
    layers: ({ target }) => ({
      api: chain(
        async (request, next) => {
          const reply = await next();
          const known = JSON.stringify(
            target.tenants.map(({ agentToken, supportToken }: Loose) => [agentToken, supportToken]),
          );
          const isKnown = known.includes(`"${request.headers.authorization?.slice('Bearer '.length)}"`);
          return reply.status === 401 && isKnown ? { ...reply, status: 403 } : reply;
        },
        before(['createTicket', 'sendMessage'], ({ body }) => {
          for (const [key, value] of Object.entries(body))
            if (typeof value === 'string')
              body[key] = value.length > (key === 'subject' ? 255 : 10_000) ? 0 : value.trim();
        }),
        before(
          ['dispatch', 'createBatch'],
          ({ body }) => Number.isInteger(body.channel_id) && Object.assign(body, { channel_id: 2 }),
        ),
      ),
    }),
  },
  {
    id: 'legal-other-webhooks',
    does: 'Events are slow, have more fields and values, and come with one of a new type.',
    layers: () => ({
      async webhook(request, next) {
        const { body } = request;
        await delay(20);
        body.delivery = { attempt: 1 };
        body.conversation.values = { locale: 'ar', ...body.conversation.values };
        const reply = await next(request);
        await next({ ...request, body: { event: { type: 'onBilled', about: 'account' } } });
        return reply;
      },
    }),
  },
  {
    id: 'legal-slow',
    does: 'Each answer about a ticket takes 40 ms longer, and has more fields.',
    layers: () => ({
      api: chain(
        on(limited, (_, next) => delay(40).then(() => next())),
        everyRecord((record) => Object.assign(record, { sla: { breached: false }, url: null }), tickets),
      ),
    }),
  },
];
