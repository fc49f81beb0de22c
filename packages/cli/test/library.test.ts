import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { check } from '@turnwise/conformance';
import { afterAll, expect, test } from 'vitest';
import { startFaultySoat } from './faulty-soat.ts';

const soat = await startFaultySoat();
afterAll(() => soat.close());

const options = { config: soat.config, rules: ['soat/tags/patch-merges'], seed: 1, runs: 0 };

test('resolves to the report, for a URL in the config, another URL or a fetch function', async () => {
  const { verdict, findings } = await check(options);
  expect([verdict, findings[0]!.curl![0]]).toEqual(['failed', expect.stringContaining(soat.url)]);
  expect((await check({ ...options, url: soat.directUrl })).verdict).toBe('passed');
  const direct: typeof fetch = (url, init) => fetch(String(url).replace(soat.url, soat.directUrl), init);
  expect((await check({ ...options, fetch: direct })).verdict).toBe('passed');
});

test.each([
  [{ sead: 1 }, 'check(): sead: Unknown key. Did you mean "seed"?'],
  [{ apis: ['sot'] }, 'Did you mean "soat"?'],
  [{ config: undefined }, 'Give a config'],
  [{ config: { apis: { soat: { url: 'a', tenants: [] } } } }, 'config: apis.soat.tenants: This is empty.'],
])('rejects %j', async (mistake, message) => {
  await expect(check({ ...options, ...mistake } as any)).rejects.toThrow(message);
});

test('the vitest adapter fails the broken rule alone, skips what was left out, and fails a run with a gap', async () => {
  const config = fileURLToPath(new URL('adapter/vitest.config.js', import.meta.url));
  const env = { ...process.env, OPTIONS: JSON.stringify({ ...options, rules: ['soat/tags'] }) };
  const args = ['--no', '--', 'vitest', 'run', '--config', config, '--reporter=json'];
  const { stdout } = await promisify(execFile)('npx', args, { env }).catch((error) => error);
  const every: any[] = JSON.parse(stdout).testResults[0].assertionResults;
  const generic = every.filter(({ ancestorTitles }) => ancestorTitles.includes('by its document'));
  expect(generic.find(({ title }) => title.startsWith('chats/contract/schema')).status).toBe('passed');
  expect(generic.filter(({ status }) => status === 'failed')).toEqual([]);
  const all = every.filter((result) => !generic.includes(result));
  const results = all.filter(({ ancestorTitles }) => !ancestorTitles.includes('cut short'));
  const cutShort = all.slice(results.length).flatMap(({ failureMessages }) => failureMessages);
  expect(cutShort[0]).toContain('Undecided: The run reached its limit of 25 requests.');
  expect(cutShort.at(-1)).toMatch(/Not checked\n.*limit of 25 requests\. Raise limits\.requests/);
  const failed = results.filter(({ status }) => status === 'failed');
  expect(failed.map(({ title }) => title.split(':')[0])).toEqual(['soat/tags/patch-merges']);
  expect(failed[0].failureMessages[0]).toContain('/api/v1/conversations/{1}/tags');
  expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['passed', 'failed', 'skipped']));
});
