import { getEventListeners } from 'node:events';
import type { ClientOptions, Hooks } from '@turnwise/sdk';
import { createSoat, type Soat } from '@turnwise/sdk/soat';
import { describe, expect, test } from 'vitest';
import { drop, failure, type Handler, json, serve, silence, token } from './local-server.ts';

const path = { conversation_id: 'c' };
const calls = {
  GET: (soat: Soat) => soat.getConversation({ path }),
  PUT: (soat: Soat) => soat.replaceConversationTags({ path, body: {} }),
  DELETE: (soat: Soat) => soat.deleteConversation({ path }),
  POST: (soat: Soat) => soat.addConversationMessage({ path, body: { role: 'user', message: 'Hi' } }),
  PATCH: (soat: Soat) => soat.mergeConversationTags({ path, body: {} }),
};
const fail = (status: number, headers?: Record<string, string>) => json({ error: 'No' }, status, headers);

async function attempts(method: keyof typeof calls, handler: Handler, options: Partial<ClientOptions> = {}) {
  const { baseUrl } = await serve(handler);
  let count = 0;
  const hooks = { onRequest: () => count++ };
  await failure(calls[method](createSoat({ baseUrl, token, maxRetryDelayMs: 0, hooks, ...options })));
  return count;
}

describe('what is repeated', () => {
  test.each(['GET', 'PUT', 'DELETE'] as const)('a %s, after any passing failure', async (method) => {
    for (const handler of [drop, ...[408, 429, 500, 502, 503, 504].map((status) => fail(status))]) {
      expect(await attempts(method, handler)).toBe(3);
    }
    expect(await attempts(method, silence, { timeoutMs: 10 })).toBe(3);
  });

  test.each(['POST', 'PATCH'] as const)('a %s, only after 429 unless the caller opts in', async (method) => {
    expect(await attempts(method, fail(429))).toBe(3);
    for (const handler of [drop, fail(500), fail(503, { 'retry-after': '0' })]) {
      expect(await attempts(method, handler)).toBe(1);
      expect(await attempts(method, handler, { retryUnsafe: true })).toBe(3);
    }
    expect(await attempts(method, silence, { timeoutMs: 10 })).toBe(1);
  });

  test.each([400, 401, 404, 409, 422, 501])('nothing, after %i', async (status) => {
    expect(await attempts('GET', fail(status))).toBe(1);
  });

  test("the same request, as often as the call's own maxRetries allows", async () => {
    const { baseUrl, requests } = await serve(fail(429), fail(429), fail(429), json({ id: 'c' }, 201));
    const soat = createSoat({ baseUrl, token, maxRetries: 0, maxRetryDelayMs: 0 });
    expect(await soat.createConversation({ body: { name: 'A' }, maxRetries: 3 })).toEqual({ id: 'c' });
    expect(requests.map(({ body }) => body)).toEqual(Array(4).fill({ name: 'A' }));
  });
});

describe('the wait', () => {
  /** The first wait that the client chooses. It is aborted, so that no test sits through it. */
  async function chosenDelay(handler: Handler) {
    const { baseUrl, requests } = await serve(handler);
    const controller = new AbortController();
    let delay: number | undefined;
    const hooks: Hooks = {
      onRetry(_attempt, _error, delayMs) {
        delay = delayMs;
        setImmediate(() => controller.abort());
      },
    };
    const error = await failure(createSoat({ baseUrl, token, hooks }).listChats({ signal: controller.signal }));
    return { delay: delay!, error, requests };
  }

  test('an abort during it rejects at once, with no further request', async () => {
    const { error, requests } = await chosenDelay(fail(429, { 'retry-after': '60' }));
    expect(error.name).toBe('AbortError');
    expect(requests).toHaveLength(1);
  });

  test.each([
    { 'retry-after': '30' },
    { 'retry-after': 'Sun, 06 Nov 1994 08:49:37 GMT', date: 'Sun, 06 Nov 1994 08:49:07 GMT' },
    { 'retry-after': 'Sunday, 06-Nov-94 08:49:37 GMT', date: 'Sun, 06 Nov 1994 08:49:07 GMT' },
    { 'retry-after': 'Sun Nov  6 08:49:37 1994', date: 'Sun, 06 Nov 1994 08:49:07 GMT' },
  ])('follows %j', async (headers: any) => {
    const { delay } = await chosenDelay(fail(429, headers));
    expect(delay).toBeGreaterThanOrEqual(30_000);
    expect(delay).toBeLessThan(30_200);
  });

  test('is a jittered backoff where Retry-After makes no sense', async () => {
    const delays = new Set<number>();
    for (const value of ['-1', 'soon', '', 'May be', '1e9', 'NaN']) {
      delays.add((await chosenDelay(fail(503, { 'retry-after': value }))).delay);
    }
    expect([...delays].filter((delay) => !(delay >= 250 && delay <= 500))).toEqual([]);
    expect(delays.size).toBeGreaterThan(1);
  });

  test('is not begun when the server asks for more than the limit', async () => {
    const { delay, error } = await chosenDelay(fail(429, { 'retry-after': '3600' }));
    expect(delay).toBeUndefined();
    expect(error).toMatchObject({ status: 429, rateLimit: { retryAfterMs: 3_600_000 } });
  });

  test('really passes before the next attempt', async () => {
    const times: number[] = [];
    const { baseUrl } = await serve(fail(429, { 'retry-after': '0.2' }), json([]));
    await createSoat({ baseUrl, token, hooks: { onRequest: () => times.push(performance.now()) } }).listChats();
    expect(times[1]! - times[0]!).toBeGreaterThanOrEqual(200);
  });
});

test('hooks see each attempt but no token, and can add a header', async () => {
  const { baseUrl, requests } = await serve(fail(503), fail(404));
  const log: unknown[] = [];
  const hooks: Hooks = {
    onRequest(attempt) {
      log.push(`${attempt.operation} ${attempt.method} ${attempt.url} ${Object.keys(attempt.headers)}`);
      attempt.headers.traceparent = `span-${attempt.number}`;
    },
    onResponse: ({ number }, { status }, durationMs) => log.push([number, status, durationMs > 0]),
    onRetry: ({ number }, { name }) => log.push([number, 'retry', name]),
    onError: ({ number }, error: any) => log.push([number, 'error', error.status]),
  };
  await failure(
    createSoat({ baseUrl, token, hooks, maxRetryDelayMs: 0, headers: { authorization: token } }).listChats(),
  );
  const sent = `listChats GET ${baseUrl}/api/v1/chats accept`;
  expect(log).toEqual([sent, [1, 503, true], [1, 'retry', 'ApiError'], sent, [2, 404, true], [2, 'error', 404]]);
  expect(requests.map(({ headers }) => headers.traceparent)).toEqual(['span-1', 'span-2']);
});

test('a signal that outlives its calls keeps no listener', async () => {
  const { baseUrl } = await serve(fail(503), json([]), fail(404));
  const { signal } = new AbortController();
  const soat = createSoat({ baseUrl, token, maxRetryDelayMs: 0 });
  await soat.listChats({ signal });
  await failure(soat.listChats({ signal }));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a signal that 50 calls share has one listener, which aborts them all and is then gone', async () => {
  const { baseUrl, requests } = await serve(silence);
  const controller = new AbortController();
  const soat = createSoat({ baseUrl, token });
  const errors = Array.from({ length: 50 }, () => failure(soat.listChats({ signal: controller.signal })));
  await expect.poll(() => requests.length, { timeout: 30_000 }).toBe(50);
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  controller.abort('Gone');
  expect(await Promise.all(errors)).toEqual(Array(50).fill('Gone'));
  expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
});

test.each([
  ['DELETE', 'a lost answer', true, drop],
  ['DELETE', 'a 504', true, fail(504)],
  ['DELETE', 'a 429', false, fail(429)],
  ['GET', 'a lost answer', false, drop],
] as const)('a 404 to a %s after %s: the first attempt may have worked is %s', async (method, _, expected, first) => {
  const { baseUrl } = await serve(first, fail(429), fail(404));
  const error = await failure(calls[method](createSoat({ baseUrl, token, maxRetryDelayMs: 0 })));
  expect(error).toMatchObject({ status: 404, earlierAttemptMayHaveWorked: expected });
  expect(error.message.endsWith('An earlier attempt may have worked.')).toBe(expected);
});
