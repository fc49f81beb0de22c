import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { idsOf } from './against.ts';
import { nextVersion } from './next-version.ts';

const TAGS = '/api/v1/conversations/{conversation_id}/tags';
const tags = { operations: ['mergeConversationTags'], rules: ['soat/tags', 'soat/requests/valid'] };
const HINT = 'This looks like another version of soat';

const ruleOf = (report: any, id: string) => report.apis.soat.rules.list.find((rule: any) => rule.id === id);

test('with a route renamed, the built-in contract fails with the hint first, and the new document passes', async () => {
  const { run, spec, folder } = await nextVersion({
    segments: { tags: 'labels' },
    edit(document) {
      const path = TAGS.replace('tags', 'labels');
      const item = JSON.stringify(document.paths[path]).replaceAll('ConversationTags"', 'Labels"');
      delete document.paths[path];
      document.paths[path.replace('conversation_id', 'id')] = JSON.parse(
        item
          .replace(/"#[^"]*parameters\/\w+"/g, '"#/components/parameters/Id"')
          .replaceAll('"conversation_id"', '"id"'),
      );
      document.components.parameters = {
        ...document.components.parameters,
        Id: { name: 'id', in: 'path', required: true, schema: { type: 'string' } },
      };
    },
  });
  const before = await run({ ...tags, out: folder });
  expect(before).toMatchObject({
    verdict: 'failed',
    otherVersions: [{ api: 'soat', signs: [expect.stringContaining(TAGS)] }],
  });
  for (const file of ['report.md', 'report.html', 'junit.xml']) {
    const text = readFileSync(join(folder, file), 'utf8');
    expect(text.indexOf('turnwise drift --api soat')).toBeGreaterThan(text.indexOf(HINT));
    expect(text.indexOf('turnwise check --api soat --spec')).toBeLessThan(text.indexOf(before.findings[0]!.rule));
  }

  const after = await run({ ...tags, spec });
  expect([after.verdict, after.otherVersions, ruleOf(after, 'soat/tags/patch-merges').status]).toEqual([
    'passed',
    undefined,
    'passed',
  ]);
  expect(after.apis.soat!.changes).toContain('mergeConversationTags is now PATCH /api/v1/conversations/{id}/labels.');
});

test('a rule still finds its fault at the new route', async () => {
  const { run, spec } = await nextVersion({
    segments: { tags: 'labels' },
    intercept(request) {
      if (request.method === 'PATCH' && request.path.endsWith('/tags')) request.method = 'PUT';
      return undefined;
    },
  });
  const report = await run({ rules: ['soat/tags/patch-merges'], operations: tags.operations, spec });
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
  expect(ruleOf(report, 'soat/writes/read-back')).toMatchObject({ status: 'passed', reason: undefined });
  expect(ruleOf(report, 'soat/tags/patch-merges').status).toBe('skipped');
  expect(report.apis.soat!.changes).toEqual(
    expect.arrayContaining([
      'This version has no mergeConversationTags.',
      'In this version, createChat needs body.region, and the pack has no value for it.',
      'createConversation no longer takes body.name.',
    ]),
  );
});

describe('the hint', () => {
  const reads = { operations: ['getConversation'], rules: ['soat/requests/valid', 'soat/responses'] };

  test('is given when the preflight meets unknown routes', async () => {
    const { run, folder } = await nextVersion({ segments: { generate: 'reply' } });
    await expect(run({ out: folder })).rejects.toThrow(new RegExp(`^${HINT}.*/generate.*turnwise drift.*agentId`, 's'));
    expect(readFileSync(join(folder, 'report.md'), 'utf8')).toMatch(new RegExp(`${HINT}.*could not start`, 's'));
  });

  test('is not given for an operation that only fails to find its thing', async () => {
    const { run } = await nextVersion({
      intercept: ({ method, path }) =>
        method === 'GET' && /conversations\/[^/]+$/.test(path) ? [404, { error: 'Conversation not found' }] : undefined,
    });
    const { verdict, otherVersions } = await run(reads);
    expect([verdict, otherVersions]).toEqual(['failed', undefined]);
  });
});
