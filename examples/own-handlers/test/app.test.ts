import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { check } from '@turnwise/conformance';
import { afterAll, expect, test } from 'vitest';
import { createApp } from '../app.ts';

const server = createApp(new Map([['sk_example', 'proj_1']])).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => void server.close());

const url = `http://127.0.0.1:${(server.address() as any).port}`;

const send = (path: string, body?: object, key = 'sk_example') =>
  fetch(`${url}/api/v1${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });

test('the handlers answer', async () => {
  const created = await (await send('/conversations', { name: 'Mine' })).json();
  expect(await (await send(`/conversations/${created.id}`)).json()).toMatchObject({ name: 'Mine', status: 'open' });

  const request = { ai_provider_id: 'any', messages: [{ role: 'user', content: 'a' }], stream: true };
  const stream = await (await send('/chats/completions', request)).text();
  expect(stream).toBe('data: {"choices":[{"delta":{"content":"A"}}]}\n\ndata: [DONE]\n\n');
});

test('the router refuses what the handlers should never see', async () => {
  expect((await send('/conversations', { status: 'asleep' })).status).toBe(400);
  expect((await send('/conversations', {}, 'sk_other')).status).toBe(401);
});

test('the suite passes the operations that are written, while the others answer 501', async () => {
  expect((await send('/conversations')).status).toBe(501);
  const config = { apis: { soat: { url, tenants: [{ token: 'sk_example' }] } } };
  const report = await check({ config, operations: ['createConversation', 'getConversation'], seed: 1, runs: 2 });
  expect([report.verdict, report.findings]).toEqual(['passed', []]);
  expect(report.requests).toBeGreaterThan(20);
});

test('a missing operation and an undocumented status do not compile', async () => {
  const tsc = fileURLToPath(new URL('../../../node_modules/typescript/bin/tsc', import.meta.url));
  const project = fileURLToPath(new URL('tsconfig.json', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [tsc, '-p', project]).catch((error) => error);
  expect(stdout).toBe('');
});
