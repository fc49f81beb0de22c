import type { ConfigOf, RuleResponse } from '../../../packs/authoring.ts';
import { abilities, hasBody, prose, rule } from '../context.ts';

/** Requests per token and window. The lowest comes first, for targets that count all operations together. */
export const rateLimits = { createTicket: 30, listTickets: 40, getTicket: 40, getHistory: 40, sendMessage: 60 };
export type Limited = keyof typeof rateLimits;
export const limited = Object.keys(rateLimits) as Limited[];
export const windowOf = ({ rateLimitWindowMs = 60_000 }: ConfigOf<'velents'>): number => rateLimitWindowMs;

/** Each limited operation keeps the promise, or breaks it, by itself. */
export const each = { pointer: prose, perOperation: true };

const count = (header = ''): number | undefined => (/^\s*\d+\s*$/.test(header) ? Number(header) : undefined);
export const limitOf = ({ headers }: RuleResponse) => count(headers['x-ratelimit-limit']);
export const remainingOf = ({ headers }: RuleResponse) => count(headers['x-ratelimit-remaining']);

const stated = rule({
  ...each,
  id: 'limits/as-stated',
  promise: '`X-RateLimit-Limit` is the documented limit: 30 to create, 60 to send, and 40 for each read.',
});

export const headerRules = [
  rule({
    id: 'limits/retry-after-only-on-429',
    promise: 'No success, and no refusal but a 429, carries `Retry-After`.',
    pointer: prose,
    onAnswer(t, { operation, status, headers: { 'retry-after': received } }) {
      if (!(operation in abilities) || status === 429 || status >= 500) return;
      t.verify(received === undefined, `The ${status} answer of ${operation} has a Retry-After.`, {
        received,
        operation,
      });
    },
  }),
  rule({
    ...each,
    id: 'limits/headers',
    promise: 'Authenticated answers of a limited operation carry `X-RateLimit-Limit` and `X-RateLimit-Remaining`.',
    also: [stated],
    onAnswer(t, answer) {
      const { operation, status, ok, request, headers } = answer;
      // A request that is turned away unread may not have reached the limiter.
      const reached = ok || ([404, 422, 429].includes(status) && request.about !== 'credentials');
      const readable = !hasBody(operation) || (request.body !== null && typeof request.body === 'object');
      if (!(operation in rateLimits) || !reached || !readable) return;
      const [expected, limit, left] = [rateLimits[operation as Limited], limitOf(answer), remainingOf(answer)];
      const received = { limit: headers['x-ratelimit-limit'], remaining: headers['x-ratelimit-remaining'] };
      const lacking = `The ${status} answer of ${operation} lacks a rate-limit header, or has one that is not a count.`;
      t.verify(limit !== undefined && left !== undefined, lacking, { operation, received });
      if (limit === undefined || left === undefined) return;
      const other = { message: `${operation} gives its limit as ${limit}.`, operation, expected, received: limit };
      // Whether a refused request counts is open.
      const most = status === 429 ? 0 : ok ? limit - 1 : limit;
      if (!t.verify(limit === expected, stated, other) || left <= most) return;
      const message = `The ${status} answer of ${operation} says that ${left} of ${limit} requests remain.`;
      t.verify(false, { rule: 'limits/remaining', message, operation, expected: `at most ${most}`, received: left });
    },
  }),
];
