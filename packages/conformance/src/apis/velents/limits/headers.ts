import type { Exchange } from '../../../engine/exchange.ts';
import { isLimited, rateLimits } from '../operations.ts';
import type { VelentsTrial } from '../types.ts';
import { limits } from './rules.ts';

function count(header: string | undefined): number | undefined {
  return header !== undefined && /^\s*\d+\s*$/.test(header) ? Number(header) : undefined;
}

export const limitOf = ({ headers }: Exchange): number | undefined => count(headers['x-ratelimit-limit']);
export const remainingOf = ({ headers }: Exchange): number | undefined => count(headers['x-ratelimit-remaining']);

/** Checks the headers of one answer. A request that is turned away unread may not have reached the limiter. */
export function checkLimitHeaders(t: VelentsTrial, exchange: Exchange): void {
  const { operation, status, ok, call, headers } = exchange;
  if (status !== 429 && status < 500) {
    t.check(limits.retryAfterOnly, headers['retry-after'] === undefined, {
      message: `The ${status} answer of ${operation.id} has a Retry-After.`,
      received: headers['retry-after'],
      operation: operation.id,
    });
  }
  const reached = ok || ([404, 422, 429].includes(status) && call.about !== 'credentials');
  const readable = !operation.body || (call.body !== null && typeof call.body === 'object');
  if (!isLimited(operation.id) || !reached || !readable) return;
  const [limit, remaining] = [limitOf(exchange), remainingOf(exchange)];
  const received = { limit: headers['x-ratelimit-limit'], remaining: headers['x-ratelimit-remaining'] };
  const problem = { operation: operation.id, received };
  t.check(limits.headers, limit !== undefined && remaining !== undefined, {
    ...problem,
    message: `The ${status} answer of ${operation.id} lacks a rate-limit header, or has one that is not a count.`,
  });
  if (limit === undefined || remaining === undefined) return;
  const expected = rateLimits[operation.id];
  const message = `${operation.id} gives its limit as ${limit}.`;
  if (!t.check(limits.stated, limit === expected, { ...problem, message, expected, received: limit })) return;
  // Whether a refused request counts is open.
  const most = status === 429 ? 0 : ok ? limit - 1 : limit;
  if (remaining > most) {
    const message = `The ${status} answer of ${operation.id} says that ${remaining} of ${limit} requests remain.`;
    t.check(limits.remaining, false, { ...problem, message, expected: `at most ${most}`, received: remaining });
  }
}
