import { join } from 'node:path';
import { type ApiName, check } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import { bundlePath } from '@turnwise/specs';
import { expect, onTestFinished, test } from 'vitest';
import { apis, idsOf } from '../suite/against.ts';
import { type Change, nextVersion, ruleOf } from '../suite/next-version.ts';

const versions: [string, Change, RegExp][] = [
  ['a renamed route', { segments: { tags: 'labels' } }, /does not know 3 routes/],
  ['a renamed resource and envelope', { segments: { conversations: 'threads' }, fields: { data: 'items' } }, /routes/],
  ['renamed ids and labels', { fields: { document_id: 'message_id', name: 'title' } }, /message_id for document_id/],
  ['renamed states and texts', { fields: { status: 'state', content: 'text' } }, /state for status/],
  ['fields that are gone', { fields: { updated_at: null, position: null, total: null } }, /lack 3 documented fields/],
];

test.each(versions)('a whole run against %s', { timeout: 300_000 }, async (_name, change, sign) => {
  const { run, spec } = await nextVersion(change);
  const { verdict, findings, apis } = await run({ spec });
  expect([verdict, findings, apis.soat!.rules.undecided]).toEqual(['passed', [], 0]);
  expect(apis.soat!.rules.passed).toBeGreaterThan(40);
  const told = await run().then(({ otherVersions }) => otherVersions?.[0]?.signs.join(' '), String);
  expect(told).toMatch(sign);
});

test('a rule still finds its fault at the new route', async () => {
  const { run, spec } = await nextVersion({
    segments: { tags: 'labels' },
    intercept(request) {
      if (request.method === 'PATCH' && request.path.endsWith('/tags')) request.method = 'PUT';
      return undefined;
    },
  });
  const report = await run({ rules: ['soat/tags/patch-merges'], operations: ['mergeConversationTags'], spec });
  expect(idsOf(report)).toEqual(['soat/tags/patch-merges']);
  expect(report.findings[0]!.steps.at(-1)!.request.path).toMatch(/\/labels$/);
});

test('what is gone is skipped with the reason, and a new field is filled if the document says how', async () => {
  const { run, spec } = await nextVersion({
    segments: { tags: null },
    fields: { updated_at: null, name: 'title' },
    edit({ components: { schemas } }) {
      Object.assign(schemas.CreateConversationRequest, { required: ['kind'] }).properties.kind = { enum: ['text'] };
      schemas.CreateChatRequest.properties.region = { type: 'string' };
      schemas.CreateChatRequest.required.push('region');
    },
    intercept: ({ method, path, body }) =>
      method === 'POST' && path.endsWith('/conversations') && body?.kind !== 'text'
        ? [400, { error: 'No kind.' }]
        : undefined,
  });
  const report = await run({ spec, operations: ['updateConversation'] });
  expect([report.verdict, report.findings]).toEqual(['passed', []]);
  expect(ruleOf(report, 'soat/writes/read-back')).toMatchObject({ status: 'passed' });
  expect(ruleOf(report, 'soat/tags/patch-merges').status).toBe('skipped');
  expect(report.apis.soat!.changes).toEqual(
    expect.arrayContaining([
      'This version has no mergeConversationTags.',
      'In this version, createChat needs body.region, and the pack has no value for it.',
      'createConversation no longer takes body.name.',
    ]),
  );
});

test('an operation that the pack does not know is judged by the document', async () => {
  const schema = { type: 'object', required: ['used'] };
  const responses = { 200: { description: '', content: { 'application/json': { schema } } }, 401: { description: '' } };
  const { run, spec } = await nextVersion({
    edit: ({ paths }) =>
      Object.assign(paths, {
        '/api/v1/usage': { get: { operationId: 'getUsage', security: [{ bearerAuth: [] }], responses } },
      }),
    intercept: ({ path }) => (path.endsWith('/usage') ? [200, {}] : undefined),
  });
  const { findings } = await run({ spec, operations: ['getUsage'] });
  expect(findings.map(({ rule }) => rule).sort()).toEqual(['soat/auth/required', 'soat/contract/schema']);
});

test('the hint is not given for an operation that only fails to find its thing', async () => {
  const reads = { operations: ['getConversation'], rules: ['soat/requests/valid', 'soat/responses'] };
  const { run } = await nextVersion({
    intercept: ({ method, path }) =>
      method === 'GET' && /conversations\/[^/]+$/.test(path) ? [404, { error: 'Conversation not found' }] : undefined,
  });
  const { verdict, otherVersions } = await run(reads);
  expect([verdict, otherVersions]).toEqual(['failed', undefined]);
});

/** The vendors' own documents if there is a folder of them, and otherwise our contract. */
function documentsOf(api: ApiName): string[] {
  // biome-ignore lint/suspicious/noUndeclaredEnvVars: no turbo task runs these tests
  const folder = process.env.TURNWISE_VENDOR_SPECS;
  const names = api === 'soat' ? ['soat-conversations', 'soat-chats'] : [api];
  return folder ? names.map((name) => join(folder, `${name}.yaml`)) : [bundlePath(api, 'contract')];
}

test.each(apis)('the same version of %s changes nothing', { timeout: 300_000 }, async (api) => {
  const { config, close } = await startServer({ apis: [api], log: false });
  onTestFinished(close);
  const report = await check({ config, apis: [api], spec: documentsOf(api), seed: 1, runs: 0 });
  expect(report).toMatchObject({ verdict: 'passed', findings: [], apis: { [api]: { changes: [] } } });
});
