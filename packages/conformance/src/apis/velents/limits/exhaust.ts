import type { Call, Exchange } from '../../../engine/exchange.ts';
import { retryAfterMs } from '../../../http/retry-after.ts';
import { type LimitedOperation, rateLimits, windowOf } from '../operations.ts';
import type { VelentsTrial } from '../types.ts';
import { limitOf, remainingOf } from './headers.ts';
import { limits } from './rules.ts';

/** How many requests go at once. One by one, a slow target's window would end before its limit is reached. */
const batchSize = 10;

/** Drives an operation to its 429, and returns that answer. `exclusive`: nobody else has the token. */
export async function exhaust(
  t: VelentsTrial,
  operation: LimitedOperation,
  next: () => Call,
  exclusive: boolean,
): Promise<Exchange> {
  const found = t.violations.length;
  const expected = rateLimits[operation];
  const first = await t.trail.aside(() => drive(t, operation, next, exclusive));
  if (!exclusive || first.value.count >= expected || t.violations.length > found) {
    t.trail.cite(first.exchanges);
    return first.value.refusal;
  }
  // Earlier requests may have used a part of the limit. After an idle window, all of it is there.
  await t.sleep(windowOf(t.target) + 100);
  const { refusal, count } = await drive(t, operation, next, exclusive);
  const message = `${operation} accepted only ${count} requests of a token that had been idle for a whole window.`;
  t.check(limits.enforced, count >= expected, { message, expected, received: count, operation, cause: 'early' });
  return refusal;
}

/**
 * Sends requests until one gets 429, and counts those before it. It never sends more at once than are said to remain.
 * The window may be fixed, sliding or a bucket, and shared with other operations.
 */
async function drive(
  t: VelentsTrial,
  operation: LimitedOperation,
  next: () => Call,
  exclusive: boolean,
): Promise<{ refusal: Exchange; count: number }> {
  const windowMs = windowOf(t.target);
  const send = (count: number): Promise<Exchange[]> =>
    t.burst(
      Array.from({ length: count }, () => [operation, { ...next(), impatient: true }]),
      true,
    );
  let batch: Exchange[] = [await t.call(operation, { ...next(), impatient: true })];
  if (batch[0]?.status === 429) {
    await t.sleep(windowMs);
    batch = await send(1);
  }
  // A wrong figure in the header has a rule of its own.
  const limit = Math.max(
    rateLimits[operation],
    Math.min(limitOf(batch[0] as Exchange) ?? 0, 2 * rateLimits[operation]),
  );
  const problem = { operation, mustRepeat: !exclusive };
  /** The accepted requests that one window's length could hold, and those of them since the counter last rose. */
  let recent: Exchange[] = [];
  let counted: Exchange[] = [];
  let left: number | undefined;

  for (let total = 0; total < 4 * limit; ) {
    const failed = batch.find(({ ok, status }) => !ok && status !== 429);
    if (failed) t.inconclusive(`${operation} answered ${failed.status} before its limit was reached.`);
    const accepted = batch.filter(({ ok }) => ok);
    total += accepted.length;
    const counts = accepted.flatMap((answer) => remainingOf(answer) ?? []);
    const before = left;
    const renewed =
      counts.length === 0 ? accepted.length > 0 : counts.some((count) => count > 0 && count >= (before ?? 0));
    const isRecent = ({ startedAt }: Exchange): boolean => performance.now() - startedAt < windowMs;
    recent = [...recent, ...accepted].filter(isRecent);
    // Part of a batch may belong to the window before, so none of it counts, unless it is a single request.
    counted = (renewed ? (accepted.length === 1 ? accepted : []) : [...counted, ...accepted]).filter(isRecent);
    const refilled = Math.ceil(((performance.now() - (counted[0]?.startedAt ?? performance.now())) * limit) / windowMs);

    const refusal = batch.findLast(({ status }) => status === 429);
    // Only a limiter that gives requests back one by one asks for so short a wait.
    const mayRefill = (retryAfterMs(refusal?.headers['retry-after']) ?? 0) <= windowMs / limit + 1000;
    const tooMany = counted.length > limit + (mayRefill ? refilled : 0) || recent.length > 2 * limit;
    if (tooMany || refusal) {
      const count = recent.length > 2 * limit ? recent.length : counted.length;
      const message = `${operation} accepted ${count} requests of one token in one window.`;
      if (!t.check(limits.enforced, !tooMany, { ...problem, message, expected: limit, received: count })) t.stop();
    }
    if (refusal) {
      const message = `${operation} answered 429 to one of ${batch.length} requests when ${before} were said to remain.`;
      t.check(limits.remaining, !before, { ...problem, message });
      return { refusal, count: total };
    }
    left = counts.length > 0 ? Math.min(...counts) : undefined;
    batch = await send(left === undefined ? batchSize : Math.min(batchSize, left || 2));
  }
  return t.undecided(
    `The target answers too slowly for ${operation} to reach its limit.`,
    'Check apis.velents.rateLimitWindowMs, or raise limits.requestsPerSecond.',
  );
}
