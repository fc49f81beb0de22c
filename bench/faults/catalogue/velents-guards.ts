import type { Fault, Layer, Loose, Request } from '../fault.ts';
import { after, before, on } from '../layers.ts';
import { limited, limiter, slidingWindow, type Take } from './velents-limiters.ts';

const withToken = (request: Request, token: string): Request => ({
  ...request,
  headers: { ...request.headers, authorization: `Bearer ${token}` },
});

/** Tries a refused request again with other tokens, as a server does that leaves a check out. */
function retried(operation: string, status: number, tokens: string[]): Layer {
  return on(operation, async (request, next) => {
    const reply = await next();
    for (const token of reply.status === status ? tokens : []) {
      const other = await next(withToken(request, token));
      if (other.status !== status) return other;
    }
    return reply;
  });
}

/** Takes one token for another. */
function swapped(operations: string | string[], from: string, to: string): Layer {
  return on(operations, (request, next) =>
    next(request.headers.authorization === `Bearer ${from}` ? withToken(request, to) : request),
  );
}

/** Changes the headers of the limited operations' answers. */
function limitHeaders(
  change: (headers: Record<string, string>, status: number) => unknown,
  operations = limited,
): Layer {
  return on(operations, async (_, next) => {
    const reply = await next();
    if (reply.headers?.['x-ratelimit-limit']) change(reply.headers, reply.status);
    return reply;
  });
}

const supportTokens = ({ tenants }: Loose): string[] => tenants.map(({ supportToken }: Loose) => supportToken);

export const guardFaults: Fault[] = [
  {
    id: 'foreign-history-readable',
    does: "Another tenant's history can be read.",
    rules: ['isolation/foreign-id-refused'],
    operations: ['getHistory'],
    layers: ({ target }) => ({ api: retried('getHistory', 404, supportTokens(target)) }),
  },
  {
    id: 'foreign-tickets-listed',
    does: "The second tenant's list is the first tenant's.",
    rules: ['list/own-tenant-only'],
    operations: ['listTickets'],
    layers: ({ target }) => ({
      api: swapped('listTickets', target.tenants[1].supportToken, target.tenants[0].supportToken),
    }),
  },
  {
    id: 'send-needs-no-ability',
    does: 'Send does not ask for its ability.',
    rules: ['auth/ability-required'],
    operations: ['sendMessage'],
    layers: ({ target: { tenants } }) => ({
      api: swapped('sendMessage', tenants[0].tokensWithout['Conversations-Send'], tenants[0].supportToken),
    }),
  },
  {
    id: 'history-needs-show-too',
    does: 'The history needs Tickets-Show as well.',
    rules: ['auth/ability-enough'],
    operations: ['getHistory'],
    layers: ({ target: { tenants } }) => ({
      api: swapped('getHistory', tenants[0].tokensWithout['Tickets-Show'], tenants[0].tokensWithout['Tickets-History']),
    }),
  },
  {
    id: 'me-lists-every-ability',
    does: 'Every token is said to have all six abilities.',
    rules: ['tenant/lists-abilities'],
    operations: ['getTenant'],
    layers: ({ target }) => ({
      api: after('getTenant', ({ data }) => (data.abilities = Object.keys(target.tenants[0].tokensWithout))),
    }),
  },
  {
    id: 'support-token-opens-agent',
    does: "A support token reads the agent's value keys.",
    rules: ['auth/own-kind-only'],
    operations: ['getAgentValues'],
    layers: ({ target: { tenants } }) => ({
      api: swapped('getAgentValues', tenants[0].supportToken, tenants[0].agentToken),
    }),
  },
  {
    id: 'batch-needs-no-token',
    does: 'Anyone can send a batch.',
    rules: ['auth/required'],
    operations: ['createBatch'],
    layers: ({ target }) => ({ api: retried('createBatch', 401, [target.tenants[0].agentToken]) }),
  },
  {
    id: 'unknown-priority-accepted',
    does: 'A priority that is not listed becomes normal.',
    rules: ['requests/invalid-refused'],
    operations: ['createTicket'],
    layers: () => ({
      api: before(
        'createTicket',
        ({ body }) =>
          typeof body.priority === 'string' && !/^(low|high|urgent)$/.test(body.priority) && delete body.priority,
      ),
    }),
  },
  {
    id: 'errors-not-by-field',
    does: "Send's 422 files every error under one key.",
    rules: ['envelope/errors-by-field'],
    operations: ['sendMessage'],
    layers: () => ({
      api: on('sendMessage', async (_, next) => {
        const reply = await next();
        if (reply.status === 422) reply.body.errors = { general: Object.values(reply.body.errors).flat() };
        return reply;
      }),
    }),
  },
  {
    id: 'limit-headers-on-success-only',
    does: 'Refusals carry no rate-limit headers.',
    rules: ['limits/headers'],
    operations: limited,
    layers: () => ({
      api: limitHeaders((headers, status) => status >= 400 && delete headers['x-ratelimit-remaining']),
    }),
  },
  {
    id: 'limit-misstated',
    does: 'The history gives its limit as 60.',
    rules: ['limits/as-stated'],
    operations: ['getHistory'],
    layers: () => ({ api: limitHeaders((headers) => (headers['x-ratelimit-limit'] = '60'), ['getHistory']) }),
  },
  {
    id: 'limit-counts-twice',
    does: 'Each read of a ticket counts twice.',
    rules: ['limits/remaining', 'limits/enforced'],
    operations: ['getTicket'],
    layers: () => ({
      api: on('getTicket', async (_, next) => {
        await next();
        return next();
      }),
    }),
  },
  {
    id: 'limit-not-enforced',
    does: 'The list counts down to zero, and then goes on answering.',
    rules: ['limits/enforced'],
    operations: ['listTickets'],
    layers: ({ target }) => ({
      api: on('listTickets', async (request, next) => {
        const reply = await next();
        if (reply.status !== 429) return reply;
        const other = await next(withToken(request, target.tenants[0].tokensWithout['Tenant-Show']));
        return { ...other, headers: { ...other.headers, 'x-ratelimit-remaining': '0' } };
      }),
    }),
  },
  {
    id: 'limit-per-tenant',
    does: "All of a tenant's tokens share one counter for the history.",
    rules: ['limits/per-token'],
    operations: ['getHistory'],
    layers: ({ target: { tenants } }) => ({
      api: on('getHistory', (request, next) => {
        const isSpare = tenants[0].spareSupportTokens.includes(request.headers.authorization?.slice('Bearer '.length));
        return next(isSpare ? withToken(request, tenants[0].supportToken) : request);
      }),
    }),
  },
  {
    id: 'limit-per-ticket',
    does: 'Each ticket has a counter of its own for being read.',
    rules: ['limits/per-token'],
    operations: ['getTicket'],
    layers: (setting) => ({
      api: on(
        'getTicket',
        limiter(setting, (token, { path }) => `${token} ${path}`, slidingWindow()),
      ),
    }),
  },
  {
    id: 'limit-lower-than-stated',
    does: 'The list allows 30 requests, and counts down from there under a limit of 40.',
    rules: ['limits/enforced', 'limits/remaining'],
    operations: ['listTickets'],
    layers(setting) {
      const take = slidingWindow();
      return {
        api: on(
          'listTickets',
          limiter(
            setting,
            (token) => token,
            (key, _, windowMs) => take(key, 30, windowMs),
          ),
        ),
      };
    },
  },
  {
    id: 'limit-off-by-one',
    does: 'Creating a ticket allows one request more than its limit.',
    rules: ['limits/enforced', 'limits/remaining'],
    operations: ['createTicket'],
    layers(setting) {
      const take = slidingWindow();
      const lax: Take = (key, limit, windowMs) => {
        const taken = take(key, limit + 1, windowMs);
        return 'remaining' in taken ? { remaining: Math.max(0, taken.remaining - 1) } : taken;
      };
      return {
        api: on(
          'createTicket',
          limiter(setting, (token) => token, lax),
        ),
      };
    },
  },
  {
    id: 'retry-after-missing',
    does: 'A 429 has no Retry-After.',
    rules: ['limits/retry-after'],
    operations: limited,
    layers: () => ({ api: limitHeaders((headers) => delete headers['retry-after']) }),
  },
  {
    id: 'retry-after-rounded-down',
    does: 'Retry-After is rounded down.',
    rules: ['limits/retry-after'],
    operations: limited,
    layers: () => ({
      api: limitHeaders(
        (headers, status) =>
          status === 429 && Object.assign(headers, { 'retry-after': String(Number(headers['retry-after']) - 1) }),
      ),
    }),
  },
  {
    id: 'limit-per-address',
    does: 'All tokens from one address share one counter for the list.',
    rules: ['limits/per-token'],
    operations: ['listTickets'],
    layers: (setting) => ({
      api: on(
        'listTickets',
        limiter(setting, () => 'address', slidingWindow()),
      ),
    }),
  },
  {
    id: 'retry-after-always',
    does: 'Every answer of a limited operation has a Retry-After.',
    rules: ['limits/retry-after-only-on-429'],
    operations: limited,
    layers: () => ({ api: limitHeaders((headers) => (headers['retry-after'] ??= '1')) }),
  },
  {
    id: 'template-quote-unclosed',
    does: "The template's first column opens a quote that nothing closes.",
    rules: ['agent/template-is-csv'],
    operations: ['getBatchTemplate'],
    layers: () => ({
      api: on('getBatchTemplate', async (_, next) => {
        const reply = await next();
        return reply.status === 200 ? { ...reply, text: `"${reply.text}` } : reply;
      }),
    }),
  },
  {
    id: 'repeated-identifier-500',
    does: "A second ticket with the same identifier trips over the column's unique index.",
    rules: ['contract/no-server-error'],
    operations: ['createTicket'],
    layers() {
      const taken = new Set<string>();
      return {
        api: on('createTicket', async ({ body }, next) => {
          const reply = await next();
          if (reply.status !== 201 || !body.identifier) return reply;
          if (taken.has(body.identifier)) return { ...reply, status: 500, body: { message: 'Server Error' } };
          taken.add(body.identifier);
          return reply;
        }),
      };
    },
  },
];
