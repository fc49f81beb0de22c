import { setTimeout as delay } from 'node:timers/promises';
import type { Layer, Loose, Request, Variant } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';
import { bucket, clockWindow, limited, limiter, slidingWindow } from './velents-limiters.ts';

const tickets = ['createTicket', 'listTickets', 'getTicket'];

/** Changes each ticket or message of the support answers. */
const everyRecord = (change: (record: Loose) => unknown, operations = limited): Layer =>
  after(operations, ({ data }) => [data].flat().forEach((record) => void change(record)));

const perOperation = (token: string, { operation }: Request): string => `${token} ${operation}`;

export const variants: Variant[] = [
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
  {
    id: 'legal-same-secret',
    does: "The two tenants' support tokens differ only in the tenant's id.",
    layers({
      target: {
        tenants: [first, second],
      },
    }) {
      const real = second.supportToken;
      const [start, secret] = [real, first.supportToken].map((token) => token.split('_PersonalAccessToken_'));
      second.supportToken = `${start[0]}_PersonalAccessToken_${secret[1]}`;
      return {
        api(request, next) {
          const { headers } = request;
          if (headers.authorization === `Bearer ${second.supportToken}`) headers.authorization = `Bearer ${real}`;
          return next(request);
        },
      };
    },
  },
];
