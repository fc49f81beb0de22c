import { expect, test } from 'vitest';
import { builtCommand } from '../suite/built-command.ts';
import { startPrismMock } from '../suite/prism-mock.ts';
import { expectWhole, readJson } from '../suite/whole-report.ts';

test('check covers all of serve on SQLite, whose data survives a restart', async () => {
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
});

test('against Prism, which keeps no state, check exits 1 and names the state rules', async () => {
  const { run } = builtCommand();
  const url = await startPrismMock('soat');
  const { code, stdout } = await run('check', '--api', 'soat', '--url', url, '--token', 'any', '--seed', '1');
  expect(code).toBe(1);
  for (const topic of ['conversations', 'messages', 'tags']) expect(stdout).toContain(`✗ soat/${topic}/`);
  expect(stdout).not.toContain('The suite itself failed');
});
