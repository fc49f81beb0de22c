import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { on } from '../../bench/faults/layers.ts';
import { deployment, idsOf, tagsOnly } from './against.ts';

const never = new Promise<never>(() => {});
const answers = { rules: ['soat/contract/answers'], runs: 0 };

test('an operation that hangs is one finding, and is then left alone', async () => {
  let calls = 0;
  const { run } = await deployment(
    'soat',
    on('getChat', () => {
      calls++;
      return never;
    }),
  );
  const report = await run(answers, { limits: { timeoutMs: 2000 } });
  expect(idsOf(report)).toEqual(['soat/contract/answers:getChat']);
  expect(report.findings[0]!.message).toContain('no answer came within 2 s');
  expect(calls).toBeLessThan(10);
});

test('an endless body, an endless stream and a reset are a finding each', async () => {
  function* endless() {
    for (;;) yield JSON.stringify({ choices: [{ delta: { content: 'more '.repeat(1000) } }] });
  }
  const { run } = await deployment('soat', async (request, next) => {
    if (request.operation === 'listConversationActors') throw new Error('reset');
    if (request.operation === 'getConversationTags')
      return { status: 200, headers: { 'content-type': 'application/json' }, events: endless() };
    const reply = await next();
    return reply.events && request.operation === 'createChatCompletion' ? { ...reply, events: endless() } : reply;
  });
  const report = await run(answers, { limits: { responseBytes: 500_000 } });
  expect(Object.fromEntries(report.findings.map(({ operation, message }) => [operation, message]))).toEqual({
    createChatCompletion: 'The request failed: the answer passed 500000 bytes.',
    getConversationTags: 'The request failed: the answer passed 500000 bytes.',
    listConversationActors: expect.stringContaining('other side closed'),
  });
});

test.each([
  ['resets every connection', () => Promise.reject(new Error('gone'))],
  ['leaves only its gateway', async () => ({ status: 502, text: 'Bad Gateway' })],
])('a target that %s halfway gives no verdict and no finding', async (_, fail) => {
  let seen = 0;
  const { run } = await deployment('soat', (_request, next) => (++seen > 120 ? fail() : next()));
  const report = await run();
  expect([report.verdict, report.findings]).toEqual(['incomplete', []]);
  expect(report.apis.soat!.incomplete).toContain('stopped answering');
  expect(report.apis.soat!.leftovers.map(({ kind }) => kind)).toContain('conversation');
  expect(seen).toBeLessThan(250);
});

test('a run that its limit cuts short does not pass', async () => {
  let seen = 0;
  const { run } = await deployment('soat', (_request, next) => ++seen && next());
  const report = await run({}, { limits: { requests: 60 } });
  expect([report.verdict, report.requests]).toEqual(['incomplete', seen]);
  expect(report.apis.soat!.incomplete).toContain('Raise limits.requests');
  expect(seen).toBeLessThanOrEqual(60);
});

test('a slow target meets the time limit, and is cleaned up', async () => {
  const { run } = await deployment('soat', (_request, next) => delay(40).then(() => next()));
  const report = await run({}, { limits: { seconds: 2 } });
  expect([report.verdict, report.findings]).toEqual(['incomplete', []]);
  expect(report.apis.soat!.incomplete).toContain('Raise limits.seconds');
  expect(report.apis.soat!.leftovers.filter(({ kind }) => kind !== 'actor')).toEqual([]);
});

test.each([
  ['seconds', () => '1'],
  ['a date', () => new Date(Date.now() + 2000).toUTCString()],
])('Retry-After in %s is obeyed, and the refused request is sent again', async (_, retryAfter) => {
  const seen: { at: number; text: string; operation: string }[] = [];
  const firstMerge = () => seen.findIndex(({ operation }) => operation === 'mergeConversationTags');
  const { run } = await deployment('soat', async ({ operation, text }, next) => {
    seen.push({ at: Date.now(), text, operation });
    return firstMerge() === seen.length - 1 ? { status: 429, headers: { 'retry-after': retryAfter() } } : next();
  });
  const report = await run(tagsOnly, { limits: { concurrency: 1 } });
  const [refused, again] = seen.slice(firstMerge());
  expect(again).toEqual({ ...refused, at: expect.toSatisfy((at) => at - refused!.at >= 990) });
  expect([report.verdict, report.findings]).toEqual(['passed', []]);
  expect(report.apis.soat!.inconclusive).toEqual({ 'status 429': 1 });
});

test('a failure that does not repeat is intermittent, and keeps its evidence', async () => {
  let done = false;
  const { run } = await deployment(
    'soat',
    on('mergeConversationTags', async (request, next) => {
      const reply = await next();
      if (done || reply.status !== 200 || Object.keys(reply.body).length <= Object.keys(request.body).length)
        return reply;
      done = true;
      return { ...reply, body: request.body };
    }),
  );
  const { findings } = await run(tagsOnly, { limits: { concurrency: 1 } });
  expect(findings).toMatchObject([{ rule: 'soat/tags/patch-merges', repeats: 'intermittent' }]);
  expect(findings[0]!.steps.at(-1)!.response.body).toEqual(findings[0]!.received);
});
