import { type RuleRequest, type RuleResponse, retryAfterMs } from '../../../packs/authoring.ts';
import { type Context, rule } from '../context.ts';
import { changesNothing, checkNotOpened } from '../tickets/refusals.ts';
import { readHistory } from '../tickets/thread.ts';
import { perToken, remaining, requestsFor } from './countdown.ts';
import { each, type Limited, limited, limitOf, rateLimits, remainingOf, windowOf } from './headers.ts';

/** For timers that fire a little early, and clocks that tick coarsely. */
const graceMs = 60;
/** How many requests go at once. One by one, a slow target's window would end before its limit is reached. */
const batchSize = 10;

type Send = (change?: RuleRequest) => Promise<RuleResponse>;

const retryAfter = rule({
  ...each,
  id: 'limits/retry-after',
  promise: 'A 429 carries `Retry-After` in seconds, and waiting that long is enough.',
  pointer: '#/components/responses/RateLimitExceeded',
});

const waitOf = (refusal?: RuleResponse): number =>
  retryAfterMs(refusal?.headers['retry-after'], refusal?.headers.date) ?? Number.NaN;

/** Drives each limited operation to its 429, with a token of its own if there are enough, and then waits once for all. */
export const enforced = rule({
  ...each,
  id: 'limits/enforced',
  promise: 'Requests up to the limit are accepted, and the next gets 429.',
  also: [remaining, perToken, retryAfter, changesNothing],
  alone: 'first',
  async check(t) {
    t.need(t.config.disposable, 'disposable');
    const spares = t.tenant().spareSupportTokens ?? [];
    // Operations may share a counter, so only a token's last 429 says when it is free.
    const held = new Map<string, { operation: Limited; readyAt: number; retry(): Promise<void>; show(): void }>();
    for (const [index, operation] of limited.entries()) {
      await t.part(operation, async () => {
        // The first spare tokens stand in for the usual one, so the last are the freshest.
        const token = spares.at(-1 - (index % Math.max(1, spares.length - 1))) ?? t.fixture('supportToken');
        const { value, show } = await t.aside(() => hold(t, operation, token));
        if (value) held.set(token, { ...value, operation, show });
      });
    }
    for (const { operation, retry, show } of [...held.values()].sort((a, b) => a.readyAt - b.readyAt)) {
      await t.part(operation, () => {
        show();
        return retry();
      }, [retryAfter]);
    }
  },
});

/** Uses up a token's limit, and checks what holds meanwhile. Gives when the token is free, and the check of that. */
async function hold(t: Context, operation: Limited, token: string) {
  const { next, ticket } = await requestsFor(t, operation);
  const other = ticket && (await requestsFor(t, operation));
  const send: Send = (change) => t.send(operation, { ...next(), token, impatient: true, ...change }).response();
  const isShared = token === t.tenant().supportToken;
  const refusal = await exhaust(t, operation, send, isShared);
  const apart = (rule: typeof perToken | string, check: () => Promise<void>) => t.attempt(() => t.aside(check), [rule]);

  await apart(perToken, async () => {
    // The window may have ended meanwhile, and then the first ticket is open again too.
    const answer = other && (await send(other.next()));
    if (!answer?.ok || !remainingOf(answer)) return;
    const message = `${operation} accepts a token for one ticket while it answers 429 for another.`;
    t.verify((await send()).status !== 429, perToken, { message, operation, cause: 'per-ticket', mustRepeat: true });
  });
  await apart(perToken, async () => {
    const [spare] = t.fixture('spareSupportTokens');
    const fresh = spare === token ? t.fixture('supportToken') : t.need(spare, 'tenants[0].spareSupportTokens');
    const message = `${operation} answered 429 to one token after another had used up its limit.`;
    t.verify((await send({ token: fresh })).status !== 429, perToken, { message, operation, mustRepeat: true });
  });
  await apart(changesNothing, async () => {
    const refused = (refusal.request.body ?? {}) as { subject?: string; message?: string };
    if (refused.subject) await checkNotOpened(t, refused.subject, 429);
    if (!refused.message || !ticket) return;
    const stored = (await readHistory(t, ticket)).some(({ body }) => body === refused.message);
    const message = 'sendMessage answered 429, and yet the message is in the history.';
    t.verify(!stored, { rule: changesNothing, message, operation, mustRepeat: false });
  });

  const header = refusal.headers['retry-after'];
  // The limits are per minute, so a longer wait is in the wrong unit, or is a point in time.
  if (!(waitOf(refusal) <= Math.max(60_000, windowOf(t.config)) + 1000)) {
    const message = `The 429 of ${operation} has ${header ? 'a Retry-After that is no wait within its window' : 'no Retry-After'}.`;
    return void t.verify(false, retryAfter, { message, received: header, operation });
  }
  const readyAt = refusal.endedAt + waitOf(refusal) + graceMs;
  async function retry(): Promise<void> {
    await t.sleep(Math.max(0, readyAt - performance.now()));
    const message = `${operation} still answered 429 after the ${header} s that it had asked for.`;
    t.verify((await send()).status !== 429, retryAfter, { message, operation, mustRepeat: isShared });
  }
  return { readyAt, retry };
}

/** Drives an operation to its 429, and returns that answer. `isShared`: others may have the token too. */
async function exhaust(t: Context, operation: Limited, send: Send, isShared: boolean): Promise<RuleResponse> {
  const [found, expected] = [t.failures(), rateLimits[operation]];
  const first = await t.aside(() => drive(t, operation, send, isShared));
  if (isShared || first.value.count >= expected || t.failures() > found) {
    first.show();
    return first.value.refusal;
  }
  // Earlier requests may have used a part of the limit. After an idle window, all of it is there.
  await t.sleep(windowOf(t.config) + 100);
  const { refusal, count } = await drive(t, operation, send, isShared);
  const message = `${operation} accepted only ${count} requests of a token that had been idle for a whole window.`;
  t.verify(count >= expected, { message, expected, received: count, operation, cause: 'early' });
  return refusal;
}

/**
 * Sends requests until one gets 429, and counts those before it. It never sends more at once than are said to remain.
 * The window may be fixed, sliding or a bucket, and shared with other operations.
 */
async function drive(t: Context, operation: Limited, send: Send, mustRepeat: boolean) {
  const [stated, windowMs] = [rateLimits[operation], windowOf(t.config)];
  const burst = (length: number) =>
    t.together(() => {
      const calls = Array.from({ length }, () => send({ about: 'concurrent' }));
      return Promise.allSettled(calls).then(() => Promise.all(calls));
    });
  let first = await send();
  if (first.status === 429) first = await t.sleep(windowMs).then(() => send());
  // A wrong figure in the header has a rule of its own.
  const limit = Math.max(stated, Math.min(limitOf(first) ?? 0, 2 * stated));
  const isRecent = ({ startedAt }: RuleResponse): boolean => performance.now() - startedAt < windowMs;
  /** The accepted requests that one window's length could hold, and those of them since the counter last rose. */
  let [recent, counted]: [RuleResponse[], RuleResponse[]] = [[], []];
  let left: number | undefined;

  for (let batch = [first], total = 0; total < 4 * limit; ) {
    const failed = batch.find(({ ok, status }) => !ok && status !== 429);
    if (failed) t.retry(`${operation} answered ${failed.status} before its limit was reached.`);
    const accepted = batch.filter(({ ok }) => ok);
    total += accepted.length;
    const counts = accepted.flatMap((answer) => remainingOf(answer) ?? []);
    const renewed = counts.length === 0 ? accepted.length > 0 : counts.some((one) => one > 0 && one >= (left ?? 0));
    recent = [...recent, ...accepted].filter(isRecent);
    // Part of a batch may belong to the window before, so none of it counts, unless it is a single request.
    counted = (renewed ? (accepted.length === 1 ? accepted : []) : [...counted, ...accepted]).filter(isRecent);
    const refilled = Math.ceil(((performance.now() - (counted[0]?.startedAt ?? performance.now())) * limit) / windowMs);

    const refusal = batch.findLast(({ status }) => status === 429);
    // Only a limiter that gives requests back one by one asks for so short a wait.
    const mayRefill = (waitOf(refusal) || 0) <= windowMs / limit + 1000;
    const tooMany = counted.length > limit + (mayRefill ? refilled : 0) || recent.length > 2 * limit;
    if (tooMany || refusal) {
      const received = recent.length > 2 * limit ? recent.length : counted.length;
      const message = `${operation} accepted ${received} requests of one token in one window.`;
      if (!t.verify(!tooMany, { message, expected: limit, received, operation, mustRepeat })) t.stop();
    }
    if (refusal) {
      const message = `${operation} answered 429 to one of ${batch.length} requests when ${left} were said to remain.`;
      t.verify(!left, remaining, { message, operation, mustRepeat });
      return { refusal, count: total };
    }
    left = counts.length > 0 ? Math.min(...counts) : undefined;
    batch = await burst(left === undefined ? batchSize : Math.min(batchSize, left || 2));
  }
  const remedy = 'Check apis.velents.rateLimitWindowMs, or raise limits.requestsPerSecond.';
  return t.undecided(`The target answers too slowly for ${operation} to reach its limit.`, remedy);
}
