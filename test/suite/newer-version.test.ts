import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nextVersion, ruleOf } from './next-version.ts';

const TAGS = '/api/v1/conversations/{conversation_id}/tags';
const tags = { operations: ['mergeConversationTags'], rules: ['soat/tags', 'soat/requests/valid'] };
const HINT = 'This looks like another version of soat';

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

test('the hint is given when the preflight meets unknown routes', async () => {
  const { run, folder } = await nextVersion({ segments: { generate: 'reply' } });
  await expect(run({ out: folder })).rejects.toThrow(new RegExp(`^${HINT}.*/generate.*turnwise drift.*agentId`, 's'));
  expect(readFileSync(join(folder, 'report.md'), 'utf8')).toMatch(new RegExp(`${HINT}.*could not start`, 's'));
});
