import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtCommand } from './built-command.ts';
import { startPrismMock } from './prism-mock.ts';

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

function expectWhole(report: any) {
  const apis = Object.values<any>(report.apis);
  const sum = (count: (api: any) => number) => apis.reduce((total, api) => total + count(api), 0);
  const unseen = apis.flatMap(({ operations }) =>
    operations.list.flatMap(({ id, responses }: any) =>
      responses.flatMap((one: any) => (one.documented && !one.seen && !one.unreachable ? `${id} ${one.status}` : [])),
    ),
  );
  expect(report.findings).toEqual([]);
  expect(apis.flatMap(({ rules }) => rules.list.filter(({ status }: any) => status !== 'passed'))).toEqual([]);
  expect(apis.flatMap(({ transitions }) => transitions.list.filter(({ status }: any) => status !== 'passed'))).toEqual(
    [],
  );
  expect([sum((api) => api.operations.covered), sum((api) => api.responses.total), unseen]).toEqual([49, 178, []]);
  for (const { requests } of apis) expect(requests).toBeLessThanOrEqual(1400);
}

test('check with no target covers all four APIs, with no finding and no skipped rule', async () => {
  const { run, at } = builtCommand();
  const { code, stdout } = await run('check', '--seed', '11');
  expect(code, stdout).toBe(0);
  expectWhole(readJson(at('turnwise-report/report.json')));
}, 240_000);

test('so does check against serve on SQLite, whose data survives a restart', async () => {
  const { run, serve, at } = builtCommand();
  const soat = async (config: string, path: string, body?: object) => {
    const { url, tenants } = readJson(at(config)).apis.soat;
    const headers = { authorization: `Bearer ${tenants[0].token}`, 'content-type': 'application/json' };
    const init = { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) };
    return (await fetch(`${url}/api/v1/conversations${path}`, init)).json();
  };
  const stop = await serve('first.json', '--time-scale', '60');
  const made = await soat('first.json', '', { name: 'Before the restart' });
  await stop();

  await serve('second.json', '--time-scale', '60');
  const { code, stdout } = await run('check', '--config', 'second.json', '--seed', '12');
  expect(code, stdout).toBe(0);
  expectWhole(readJson(at('turnwise-report/report.json')));
  expect(await soat('second.json', `/${made.id}`)).toEqual(made);
}, 240_000);

test('against Prism, which keeps no state, check exits 1 and names the state rules', async () => {
  const { run } = builtCommand();
  const url = await startPrismMock('soat');
  const { code, stdout } = await run('check', '--api', 'soat', '--url', url, '--token', 'any', '--seed', '1');
  expect(code).toBe(1);
  for (const topic of ['conversations', 'messages', 'tags']) expect(stdout).toContain(`✗ soat/${topic}/`);
  expect(stdout).not.toContain('The suite itself failed');
}, 240_000);
