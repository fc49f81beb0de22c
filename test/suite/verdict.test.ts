import type { Report } from '@turnwise/conformance';
import { expect, test, vi } from 'vitest';
import { on } from '../../bench/faults/layers.ts';
import * as registry from '../../packages/conformance/src/apis/registry.ts';
import { deployment, idsOf, tagsOnly } from './against.ts';

const apiOf = (report: Report) => Object.values(report.apis)[0]!;
const statusOf = (report: Report, id: string) => apiOf(report).rules.list.find((rule) => rule.id === id)!;
const openChats = on('listChats', async (request, next) =>
  request.headers.authorization ? next() : { status: 200, body: [] },
);

function expectGap(report: Report, cause: string, remedy: string) {
  expect(report.verdict).toBe('incomplete');
  expect(apiOf(report).gaps).toContainEqual(
    expect.objectContaining({ cause: expect.stringContaining(cause), remedy: expect.stringContaining(remedy) }),
  );
}

test('a request limit that cuts half of the run leaves rules undecided, and names them', async () => {
  const { run } = await deployment('soat');
  const report = await run({}, { limits: { requests: 700 } });
  expectGap(report, '700 requests', '--max-requests');
  const { rules, gaps } = apiOf(report);
  expect(gaps![0]!.rules).toContain('soat/auth/required');
  expect(gaps![0]!.rules).toHaveLength(rules.undecided!);
  expect(rules.passed + rules.skipped + rules.undecided!).toBe(rules.list.length);
});

test('a limit that ends the preflight is told in the same way', async () => {
  const { run } = await deployment('soat');
  expectGap(await run({}, { limits: { requests: 2 } }), '2 requests', '--max-requests');
});

test('too few turns leave rules undecided, and no turns at all skips them', async () => {
  const { run } = await deployment('soat');
  const options = { rules: ['soat/completions', 'soat/tags/put'], runs: 0 };
  expectGap(await run(options, { limits: { modelTurns: 1 } }), '1 model turn', '--max-turns');
  const none = await run(options, { limits: { modelTurns: 0 } });
  expect([none.verdict, apiOf(none).rules.undecided]).toEqual(['passed', 0]);
  expect(statusOf(none, 'soat/completions/answers')).toMatchObject({
    status: 'skipped',
    reason: expect.stringContaining('limits.modelTurns'),
  });
});

test('a rate too slow for the time limit does not pass a server with an open endpoint', async () => {
  const { run } = await deployment('soat', openChats);
  expectGap(await run({}, { limits: { requestsPerSecond: 20, seconds: 2 } }), 'limit of 2 s', '--rate');
});

test('a model that answers 503 to every turn is no pass and no error', async () => {
  const { run } = await deployment('soat', async ({ operation }, next) =>
    /generate|Completion/.test(operation) ? { status: 503, body: { error: 'Overloaded' } } : next(),
  );
  const report = await run({ rules: ['soat/completions', 'soat/concurrency/tag'], runs: 0 });
  expectGap(report, 'status 503', 'services behind it');
  expect(statusOf(report, 'soat/completions/answers').status).toBe('undecided');
  expect(statusOf(report, 'soat/concurrency/tag-writes').status).toBe('passed');
});

test('a read-only run that reaches next to nothing does not pass', async () => {
  const { run } = await deployment('elva');
  expectGap(await run({}, { limits: { readOnly: true } }), 'of 6 operations', '--read-only');
});

test('a second tenant whose variable is empty is a gap, and having none is a skip', async () => {
  const { run, target } = await deployment('soat');
  const options = { rules: ['soat/lists/scoped', 'soat/tags/put'], runs: 0 };
  const [first] = target.tenants;
  vi.stubEnv('SECOND_TOKEN', '');
  const empty = { ...target, tenants: [first, { token: `\${SECOND_TOKEN}` }] };
  expectGap(await run(options, { apis: { soat: empty } }), 'SECOND_TOKEN is empty', 'Set SECOND_TOKEN');
  vi.unstubAllEnvs();
  const alone = await run(
    { ...options, rules: ['soat/isolation', 'soat/tags/put'] },
    { apis: { soat: { ...target, tenants: [first] } } },
  );
  expect(alone.verdict).toBe('passed');
  expect(statusOf(alone, 'soat/isolation/foreign-id-refused').status).toBe('skipped');
});

test.each(['conversations/tags', 'conversations/random'])('the suite throwing in %s is no pass', async (id) => {
  const { run } = await deployment('soat');
  const soat = registry.compileBuiltIn('soat', true);
  soat.scenarios.find((one) => one.id === id)!.run = () => Promise.reject(new RangeError('oops'));
  const spy = vi.spyOn(registry, 'compileBuiltIn').mockReturnValue(soat);
  const report = await run({ rules: ['soat/tags/put'] }).finally(() => spy.mockRestore());
  expectGap(report, `The suite itself failed in ${id}: RangeError: oops`, 'report this');
});

test('a random sequence that was asked for and did not fit is no pass', async () => {
  const { run } = await deployment('soat');
  const { requests } = await run(tagsOnly);
  expectGap(await run({ ...tagsOnly, runs: 3 }, { limits: { requests: requests + 5 } }), 'requests', '--max-requests');
});

test('a failure that there was no time to repeat is reported, beside what was not checked', async () => {
  const stop = new AbortController();
  const { run } = await deployment('soat', async (request, next) => {
    if (!request.headers.authorization && request.operation === 'listChats') setTimeout(() => stop.abort(), 30);
    return openChats(request, next);
  });
  const report = await run({ rules: ['soat/auth/required'], signal: stop.signal }, { limits: { concurrency: 1 } });
  expect(report.verdict).toBe('failed');
  expect(report.findings).toMatchObject([{ id: 'soat/auth/required:listChats', repeats: 'unconfirmed' }]);
  expect(apiOf(report).incomplete).toContain('interrupted');
});

test('requests are held back to confirm what a cut run has found', async () => {
  const { run } = await deployment(
    'soat',
    on('mergeConversationTags', (request, next) =>
      next({ ...request, method: 'PUT', operation: 'replaceConversationTags' }),
    ),
  );
  const report = await run({}, { limits: { requests: 400 } });
  expect(report.findings).toMatchObject([{ rule: 'soat/tags/patch-merges', repeats: 'always' }]);
  expect(apiOf(report).rules.undecided).toBeGreaterThan(0);
  expect(report.requests).toBeLessThanOrEqual(400);
});

test('a rule behind a broken operation is blocked by that finding', async () => {
  const { run } = await deployment(
    'soat',
    on('createChat', async () => ({ status: 500, body: { error: 'No' } })),
  );
  const report = await run({ rules: ['soat/chats', 'soat/contract/no-server-error'], runs: 0 });
  const id = 'soat/contract/no-server-error:createChat';
  expect(idsOf(report)).toEqual([id]);
  expect(statusOf(report, 'soat/chats/delete-removes')).toMatchObject({ status: 'undecided', blockedBy: id });
  expect(report.findings[0]!.blocks).toContain('soat/chats/delete-removes');
  expect(apiOf(report).gaps).toEqual([]);

  const narrow = await run({ rules: ['soat/chats'], runs: 0 });
  expectGap(narrow, 'contract/no-server-error', '--rule');
});

test('an offset without a colon is a finding', async () => {
  const { run } = await deployment(
    'soat',
    on('getChat', async (_request, next) => {
      const reply = await next();
      return reply.status === 200
        ? { ...reply, body: { ...reply.body, created_at: '2026-03-01T10:00:00+0200' } }
        : reply;
    }),
  );
  const report = await run({ operations: ['getChat'], rules: ['soat/contract/schema'], runs: 0 });
  expect(report.findings).toMatchObject([{ id: 'soat/contract/schema:Chat.created_at', severity: 'error' }]);
});

test('two events with no blank line between them are a finding', async () => {
  const { run } = await deployment(
    'soat',
    on('createChatCompletion', async (_request, next) => {
      const { events, ...reply } = await next();
      if (!events) return reply;
      let text = '';
      for await (const data of events) text += `data: ${data}\n`;
      return { ...reply, text: `${text}\n` };
    }),
  );
  const report = await run({ operations: ['createChatCompletion'], runs: 0 });
  expect(idsOf(report)).toEqual(['soat/contract/media-type:createChatCompletion:joined-events']);
});

test('only the named operations are judged, and a 501 elsewhere reads as not implemented yet', async () => {
  const written = ['createConversation', 'getConversation'];
  const { run } = await deployment('soat', async ({ operation }, next) =>
    written.includes(operation) ? next() : { status: 501, body: { error: 'Not implemented' } },
  );
  const report = await run({ operations: written, runs: 1 });
  expect([report.verdict, report.findings]).toEqual(['passed', []]);
  expect(statusOf(report, 'soat/conversations/create-as-given').status).toBe('passed');
  expect(statusOf(report, 'soat/tags/put-replaces').status).toBe('skipped');

  const early = await run({ operations: ['listChats'] });
  expect(early.findings).toMatchObject([{ message: expect.stringContaining('listChats is not implemented yet') }]);
});
