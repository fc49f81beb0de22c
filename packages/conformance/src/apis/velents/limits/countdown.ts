// What the counter shows over a few requests, which any target can afford.
import type { RuleRequest, RuleResponse } from '../../../packs/authoring.ts';
import { type Context, rule } from '../context.ts';
import { sending } from '../tickets/thread.ts';
import { anyTicket, at, openTicket, subjectOf, type Ticket } from '../tickets/ticket.ts';
import { each, type Limited, limited, rateLimits, remainingOf, windowOf } from './headers.ts';

/** A source of valid requests for a limited operation, with the ticket that they are about. */
export async function requestsFor(t: Context, operation: Limited, open = (): Promise<Ticket> => anyTicket(t)) {
  const ticket = operation === 'listTickets' || operation === 'createTicket' ? undefined : await open();
  function next(): RuleRequest {
    if (ticket) return operation === 'sendMessage' ? sending(ticket, t.unique()) : at(ticket);
    return operation === 'createTicket' ? { body: { subject: subjectOf(t) } } : {};
  }
  return { ticket, next };
}

export const remaining = rule({
  ...each,
  id: 'limits/remaining',
  promise: '`X-RateLimit-Remaining` counts down by one, and that many more requests are accepted.',
  alone: 'first',
  async check(t) {
    for (const operation of limited)
      if (operation !== 'createTicket' || t.config.disposable) await t.part(operation, () => countDown(t, operation));
  },
});

const mostRequests = 5;

/**
 * One step of exactly one is proof. Any single other step proves nothing: a window may have ended, or someone else
 * may use the token. Neither gives the same wrong step time after time.
 */
async function countDown(t: Context, operation: Limited): Promise<boolean> {
  const { next } = await requestsFor(t, operation, () => (t.limits.readOnly ? anyTicket(t) : openTicket(t, 'main')));
  // The last spare token is left fresh for the check that exhausts it.
  const token = t.tenant().spareSupportTokens?.slice(0, -1)[0] ?? t.fixture('supportToken');
  const answers: RuleResponse[] = [];
  const counts: number[] = [];
  const steps = (): number[] => counts.slice(1).map((count, index) => (counts[index] ?? 0) - count);
  while (counts.length < mostRequests) {
    const answer = await t.send(operation, { ...next(), token }).success();
    answers.push(answer);
    counts.push(remainingOf(answer) ?? t.stop());
    if (steps().includes(1)) return t.verify(true);
  }
  const [step = 0, ...others] = steps();
  // A limiter may give requests back one by one, as fast as slow ones are made.
  const refillMs = windowOf(t.config) / rateLimits[operation];
  const tookMs = (answers.at(-1)?.endedAt ?? 0) - (answers[0]?.startedAt ?? 0);
  const moved = 'The rate-limit counter moved for other reasons while it was watched.';
  if (others.some((other) => other !== step) || (step <= 0 && tookMs > refillMs * (mostRequests - 2)))
    t.retry(moved, 'Give the run a token that nothing else uses.');
  const message = `Each request of ${operation} takes ${step} from X-RateLimit-Remaining.`;
  const expected = counts.map((_, index) => (counts[0] ?? 0) - index);
  return t.verify(false, { message, expected, received: counts, operation, mustRepeat: true });
}

/**
 * Two tokens take turns. With a counter each, a token's count falls by one from its own last answer. If every answer
 * is one below the one before, whichever token it was for, they share a counter.
 */
export const perToken = rule({
  ...each,
  id: 'limits/per-token',
  promise: 'A limit is per token: not per address, tenant or ticket.',
  alone: 'first',
  async check(t) {
    const { spareSupportTokens: spares = [], tokensWithout: { 'Tickets-List': _, ...listing } = {} } = t.tenant();
    const own = t.fixture('supportToken');
    const others = [...spares.slice(0, -1), ...Object.values(listing), ...spares, t.config.tenants[1]?.supportToken];
    const other = t.need(others.filter((token) => token && token !== own)[0], 'tenants[0].spareSupportTokens');
    const counts: number[] = [];
    const isShared = (): boolean => counts.every((count, index) => count === (counts[0] ?? 0) - index);
    while (counts.length < 4 && isShared()) {
      const answer = await t.api.listTickets({ token: counts.length % 2 === 0 ? own : other }).response();
      // A refusal, or a missing header, breaks a rule of its own.
      counts.push((answer.ok ? remainingOf(answer) : undefined) ?? t.stop());
    }
    const message = 'Two tokens of listTickets count down one X-RateLimit-Remaining.';
    t.verify(!isShared(), { message, received: counts, operation: 'listTickets', mustRepeat: true });
  },
});
