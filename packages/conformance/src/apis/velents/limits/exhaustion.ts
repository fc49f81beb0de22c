import type { Call, Exchange } from '../../../engine/exchange.ts';
import type { Rule } from '../../../engine/rule.ts';
import { requests } from '../../../engine/shared-rules.ts';
import { retryAfterMs } from '../../../http/retry-after.ts';
import { readHistory } from '../conversations/thread.ts';
import { type LimitedOperation, rateLimits, windowOf } from '../operations.ts';
import { checkNotOpened } from '../tickets/refusals.ts';
import type { Ticket } from '../tickets/ticket.ts';
import type { VelentsScenario, VelentsTrial } from '../types.ts';
import { exhaust } from './exhaust.ts';
import { remainingOf } from './headers.ts';
import { requestsFor } from './request.ts';
import { limits } from './rules.ts';

/** For timers that fire a little early, and clocks that tick coarsely. */
const graceMs = 60;

/** An operation that has been driven to its 429. */
interface Held {
  operation: LimitedOperation;
  token: string;
  next(): Call;
  refusal: Exchange;
  readyAt: number;
  exchanges: Exchange[];
}

/** Drives each limited operation to its 429, with a token of its own if there are enough, and then waits once for all. */
export const exhaustionScenario: VelentsScenario = {
  id: 'limits/exhaustion',
  rules: [limits.enforced, limits.remaining, limits.perToken, limits.retryAfter, requests.refusalChangesNothing],
  alone: 'first',
  async run(t) {
    t.need(t.target.disposable, 'disposable');
    const spares = t.tenant().spareSupportTokens ?? [];
    const held: Held[] = [];
    for (const [index, operation] of (Object.keys(rateLimits) as LimitedOperation[]).entries()) {
      await t.probe(operation, async () => {
        // The first spare tokens stand in for the usual one, so the last are the freshest.
        const token = spares.at(-1 - (index % Math.max(1, spares.length - 1))) ?? t.fixture('supportToken');
        const { value, exchanges } = await t.trail.aside(() => hold(t, operation, token));
        if (value) held.push({ ...value, exchanges });
      });
    }
    // Operations may share a counter, so only a token's last 429 says when it is free.
    const latest = new Map(held.map((one) => [one.token, one]));
    for (const one of [...latest.values()].sort((a, b) => a.readyAt - b.readyAt)) {
      await t.probe(one.operation, () => retry(t, one), [limits.retryAfter]);
    }
  },
};

async function hold(
  t: VelentsTrial,
  operation: LimitedOperation,
  token: string,
): Promise<Omit<Held, 'exchanges'> | undefined> {
  const { next, ticket } = await requestsFor(t, operation);
  const other = ticket && (await requestsFor(t, operation));
  const exclusive = token !== t.tenant().supportToken;
  const refusal = await exhaust(t, operation, () => ({ ...next(), token }), exclusive);
  const apart = (rule: Rule, check: () => Promise<void>): Promise<unknown> =>
    t.attempt(() => t.trail.aside(check), [rule]);
  if (other) await apart(limits.perToken, () => checkOtherTicket(t, operation, token, other.next(), next()));
  await apart(limits.perToken, () => checkOtherToken(t, operation, token, next()));
  await apart(requests.refusalChangesNothing, () => checkNothingDone(t, refusal, ticket));

  const header = refusal.headers['retry-after'];
  const waitMs = retryAfterMs(header);
  // The limits are per minute, so a longer wait is in the wrong unit, or is a point in time.
  const usable = waitMs !== undefined && waitMs <= Math.max(60_000, windowOf(t.target)) + 1000;
  const message = `The 429 of ${operation} has ${header ? 'a Retry-After that is no wait within its window' : 'no Retry-After'}.`;
  if (usable) return { operation, token, next, refusal, readyAt: refusal.endedAt + waitMs + graceMs };
  t.check(limits.retryAfter, false, { message, received: header, operation });
  return undefined;
}

async function checkOtherToken(t: VelentsTrial, operation: LimitedOperation, spent: string, call: Call): Promise<void> {
  const [spare] = t.fixture('spareSupportTokens');
  const token = spare === spent ? t.fixture('supportToken') : t.need(spare, 'tenants[0].spareSupportTokens');
  const { status } = await t.call(operation, { ...call, token, impatient: true });
  t.check(limits.perToken, status !== 429, {
    message: `${operation} answered 429 to one token after another had used up its limit.`,
    operation,
    mustRepeat: true,
  });
}

/** The window may have ended meanwhile, and then the first ticket is open again too. */
async function checkOtherTicket(
  t: VelentsTrial,
  operation: LimitedOperation,
  token: string,
  other: Call,
  first: Call,
): Promise<void> {
  const answer = await t.call(operation, { ...other, token, impatient: true });
  if (!answer.ok || !remainingOf(answer)) return;
  const { status } = await t.call(operation, { ...first, token, impatient: true });
  t.check(limits.perToken, status !== 429, {
    message: `${operation} accepts a token for one ticket while it answers 429 for another.`,
    operation,
    cause: 'per-ticket',
    mustRepeat: true,
  });
}

async function checkNothingDone(t: VelentsTrial, { call, operation }: Exchange, ticket?: Ticket): Promise<void> {
  const { subject, message } = (call.body ?? {}) as { subject?: string; message?: string };
  if (subject) await checkNotOpened(t, subject, 429);
  if (!message || !ticket) return;
  const stored = (await readHistory(t, ticket)).some(({ body }) => body === message);
  t.check(requests.refusalChangesNothing, !stored, {
    message: 'sendMessage answered 429, and yet the message is in the history.',
    operation: operation.id,
    mustRepeat: false,
  });
}

async function retry(t: VelentsTrial, { operation, token, next, refusal, readyAt, exchanges }: Held): Promise<void> {
  t.trail.cite(exchanges);
  await t.sleep(Math.max(0, readyAt - performance.now()));
  const { status } = await t.call(operation, { ...next(), token, impatient: true });
  t.check(limits.retryAfter, status !== 429, {
    message: `${operation} still answered 429 after the ${refusal.headers['retry-after']} s that it had asked for.`,
    operation,
    mustRepeat: token === t.tenant().supportToken,
  });
}
