import type { Exchange } from '../../../engine/exchange.ts';
import { type LimitedOperation, rateLimits, windowOf } from '../operations.ts';
import { anyTicket, openTicket } from '../tickets/ticket.ts';
import type { VelentsScenario, VelentsTrial } from '../types.ts';
import { remainingOf } from './headers.ts';
import { requestsFor } from './request.ts';
import { limits } from './rules.ts';

const mostRequests = 5;

/** Watches the counter over a few requests, which any target can afford. */
export const countdownScenario: VelentsScenario = {
  id: 'limits/countdown',
  rules: [limits.remaining],
  alone: 'first',
  async run(t) {
    for (const operation of Object.keys(rateLimits) as LimitedOperation[]) {
      if (operation !== 'createTicket' || t.target.disposable) await t.probe(operation, () => countDown(t, operation));
    }
  },
};

/**
 * One step of exactly one is proof. Any single other step proves nothing: a window may have ended, or someone else
 * may use the token. Neither gives the same wrong step time after time.
 */
async function countDown(t: VelentsTrial, operation: LimitedOperation): Promise<void> {
  const { next } = await requestsFor(t, operation, () => (t.readOnly ? anyTicket(t) : openTicket(t, 'main')));
  // The last spare token is left fresh for the scenario that exhausts it.
  const token = t.tenant().spareSupportTokens?.slice(0, -1)[0] ?? t.fixture('supportToken');
  const answers: Exchange[] = [];
  const counts: number[] = [];
  const steps = (): number[] => counts.slice(1).map((count, at) => (counts[at] ?? 0) - count);
  while (counts.length < mostRequests && !steps().includes(1)) {
    const answer = await t.ok(operation, { ...next(), token });
    answers.push(answer);
    counts.push(remainingOf(answer) ?? t.stop());
  }
  if (steps().includes(1)) return t.pass(limits.remaining);
  const [step = 0, ...others] = steps();
  // A limiter may give requests back one by one, as fast as slow ones are made.
  const refillMs = windowOf(t.target) / rateLimits[operation];
  const tookMs = (answers.at(-1)?.endedAt ?? 0) - (answers[0]?.startedAt ?? 0);
  if (others.some((other) => other !== step) || (step <= 0 && tookMs > refillMs * (mostRequests - 2)))
    t.inconclusive(
      'The rate-limit counter moved for other reasons while it was watched.',
      'Give the run a token that nothing else uses.',
    );
  t.check(limits.remaining, false, {
    message: `Each request of ${operation} takes ${step} from X-RateLimit-Remaining.`,
    expected: counts.map((_, at) => (counts[0] ?? 0) - at),
    received: counts,
    operation,
    mustRepeat: true,
  });
}

/**
 * Two tokens take turns. With a counter each, a token's count falls by one from its own last answer. If every answer
 * is one below the one before, whichever token it was for, they share a counter.
 */
export const twoTokensScenario: VelentsScenario = {
  id: 'limits/two-tokens',
  rules: [limits.perToken],
  alone: 'first',
  async run(t) {
    const { spareSupportTokens: spares = [], tokensWithout = {} } = t.tenant();
    const own = t.fixture('supportToken');
    const limited = Object.entries(tokensWithout).flatMap(([lacks, token]) => (lacks === 'Tickets-List' ? [] : token));
    const others = [...spares.slice(0, -1), ...limited, ...spares, t.target.tenants[1]?.supportToken];
    const other = t.need(
      others.find((token) => token && token !== own),
      'tenants[0].spareSupportTokens',
    );
    const counts: number[] = [];
    const isShared = (): boolean => counts.every((count, at) => count === (counts[0] ?? 0) - at);
    while (counts.length < 4 && isShared()) {
      const answer = await t.call('listTickets', { token: counts.length % 2 === 0 ? own : other });
      // A refusal, or a missing header, breaks a rule of its own.
      counts.push((answer.ok ? remainingOf(answer) : undefined) ?? t.stop());
    }
    t.check(limits.perToken, !isShared(), {
      message: 'Two tokens of listTickets count down one X-RateLimit-Remaining.',
      received: counts,
      operation: 'listTickets',
      mustRepeat: true,
    });
  },
};
