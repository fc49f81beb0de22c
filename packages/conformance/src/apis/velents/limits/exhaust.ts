import type { Call, Exchange } from '../../../engine/exchange.ts';
import { retryAfterMs } from '../../../http/retry-after.ts';
import { type LimitedOperation, rateLimits, windowOf } from '../operations.ts';
import type { VelentsTrial } from '../types.ts';
import { limitOf, remainingOf } from './headers.ts';
import { limits } from './rules.ts';

/** How many requests go at once. One by one, a slow target's window would end before its limit is reached. */
const batchSize = 10;

/**
 * Sends requests until one gets 429, and returns that one. It never sends more at once than are said to remain.
 * The window may be fixed, sliding or a bucket, and shared with other operations. `exclusive`: nobody else has the token.
 */
export async function exhaust(
  t: VelentsTrial,
  operation: LimitedOperation,
  next: () => Call,
  exclusive: boolean,
): Promise<Exchange> {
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

  for (let sent = 1; sent < 4 * limit; sent += batch.length) {
    const failed = batch.find(({ ok, status }) => !ok && status !== 429);
    if (failed) t.skip(`${operation} answered ${failed.status} before its limit was reached.`);
    const accepted = batch.filter(({ ok }) => ok);
    const counts = accepted.flatMap((answer) => remainingOf(answer) ?? []);
    const before = left;
    const renewed =
      counts.length === 0 ? accepted.length > 0 : counts.some((count) => count > 0 && count >= (before ?? 0));
    const isRecent = ({ startedAt }: Exchange): boolean => performance.now() - startedAt < windowMs;
    recent = [...recent, ...accepted].filter(isRecent);
    // Part of a batch may belong to the window before, so none of it counts, unless it is a single request.
    counted = (renewed ? (accepted.length === 1 ? accepted : []) : [...counted, ...accepted]).filter(isRecent);
    const refilled = Math.ceil(((performance.now() - (counted[0]?.startedAt ?? performance.now())) * limit) / windowMs);

    const refusal = batch.find(({ status }) => status === 429);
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
      return refusal;
    }
    left = counts.length > 0 ? Math.min(...counts) : undefined;
    batch = await send(left === undefined ? batchSize : Math.min(batchSize, left || 2));
  }
  return t.skip(
    `The target answers too slowly for ${operation} to reach its limit within apis.velents.rateLimitWindowMs.`,
  );
}
