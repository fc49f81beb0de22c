import type { Layer, Loose, Reply, Request, Setting } from '../fault.ts';
import { on } from '../layers.ts';

export const limited = ['createTicket', 'listTickets', 'getTicket', 'sendMessage', 'getHistory'];
const limits: Record<string, number> = { createTicket: 30, sendMessage: 60 };

/** Takes a request from a counter. Gives how many remain, or how long to wait. */
export type Take = (key: string, limit: number, windowMs: number) => { remaining: number } | { waitMs: number };

/** Another rate limiter. Requests go on under the tenant's tokens in turn, to stay clear of the server's own. */
export function limiter({ target }: Setting, keyOf: (token: string, request: Request) => string, take: Take): Layer {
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
    const taken = take(keyOf(token, request), limit, target.rateLimitWindowMs);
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

export function slidingWindow(): Take {
  const logs = new Map<string, number[]>();
  return (key, limit, windowMs) => {
    const log = (logs.get(key) ?? []).filter((at) => at > Date.now() - windowMs);
    if (log.length >= limit) return { waitMs: (log.at(-limit) ?? 0) + windowMs - Date.now() };
    logs.set(key, [...log, Date.now()]);
    return { remaining: limit - log.length - 1 };
  };
}

export function clockWindow(): Take {
  const counts = new Map<string, number>();
  return (key, limit, windowMs) => {
    const now = Date.now();
    const slot = `${key} ${Math.floor(now / windowMs)}`;
    const count = (counts.get(slot) ?? 0) + 1;
    counts.set(slot, count);
    return count > limit ? { waitMs: windowMs - (now % windowMs) } : { remaining: limit - count };
  };
}

export function bucket(): Take {
  const fullAt = new Map<string, number>();
  return (key, limit, windowMs) => {
    const now = Date.now();
    const debt = Math.max(0, (fullAt.get(key) ?? 0) - now) + windowMs / limit;
    if (debt > windowMs) return { waitMs: debt - windowMs };
    fullAt.set(key, now + debt);
    return { remaining: Math.floor(((windowMs - debt) * limit) / windowMs) };
  };
}
