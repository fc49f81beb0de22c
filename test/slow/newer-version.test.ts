import { join } from 'node:path';
import { type ApiName, check } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import { bundlePath } from '@turnwise/specs';
import { expect, onTestFinished, test } from 'vitest';
import { apis } from '../suite/against.ts';
import { type Change, nextVersion } from '../suite/next-version.ts';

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
