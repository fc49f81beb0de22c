import { Agent, request } from 'undici';
import { afterAll, expect, test } from 'vitest';
import { startListeners } from '../../src/listeners/listeners.ts';

const listeners = await startListeners({ webhook: {}, tool: {} });
const webhook = listeners.webhook!;
afterAll(() => listeners.close());

test('starts only what is named, on loopback', () => {
  expect(listeners.model).toBeUndefined();
  expect(listeners.urls.map((url) => url.replace(/\d+$/, ''))).toEqual(['http://127.0.0.1:', 'https://127.0.0.1:']);
});

test('keeps inboxes apart, with paths as they were sent', async () => {
  const [inbox, other] = [webhook.open(), webhook.open()];
  const arrived = inbox.until((received) => received.length === 1, 30_000);
  const response = await fetch(`${inbox.url}/a%2Fb?q=x+y`, { method: 'PUT', body: '{"a":1}', headers: { 'X-A': 'b' } });
  expect(await response.json()).toEqual({ ok: true });
  expect(await arrived).toBe(true);
  expect(inbox.received).toMatchObject([
    { method: 'PUT', path: expect.stringMatching(/\/a%2Fb$/), query: { q: 'x y' }, headers: { 'x-a': 'b' } },
  ]);
  expect(inbox.received[0]!.body).toEqual({ a: 1 });
  expect(await other.until((received) => received.length > 0, 5)).toBe(false);
});

test('answers as told, by the number of the request', async () => {
  const inbox = webhook.open((_request, index) => (index === 0 ? { status: 503, body: 'busy', delayMs: 1 } : {}));
  const first = await fetch(inbox.url);
  expect([first.status, await first.text(), (await fetch(inbox.url)).status]).toEqual([503, 'busy', 200]);
});

test('finds a marker in the URL, headers or body of a request over HTTPS', async () => {
  const tool = listeners.tool!;
  const dispatcher = new Agent({ connect: { ca: tool.cert } });
  await request(`${tool.url}/fixed/m%201`, { dispatcher });
  await request(`${tool.url}/fixed`, { dispatcher, headers: { 'x-context': 'm 1' } });
  await request(`${tool.url}/fixed`, { dispatcher, method: 'POST', body: 'm 1' });
  await request(`${tool.url}/fixed`, { dispatcher, method: 'POST', body: 'm 2' });
  expect(tool.containing('m 1')).toHaveLength(3);
  await dispatcher.close();
});

test('refuses a huge body, and forgets the oldest of a flood', async () => {
  const inbox = webhook.open();
  const post = (size: number) => fetch(inbox.url, { method: 'POST', body: 'x'.repeat(size) });
  expect((await post(5 * 2 ** 20)).status).toBe(413);
  for (let index = 0; index < 6; index++) await post(3 * 2 ** 20 + index);
  expect(inbox.received.map(({ text }) => text.length % 2 ** 20)).toEqual([1, 2, 3, 4, 5]);
});

test('hands out the public URL, and ends waits on closing', async () => {
  const tunnelled = await startListeners({ webhook: { publicUrl: 'https://tunnel.example.test/hooks/' } });
  const inbox = tunnelled.webhook!.open();
  expect(inbox.url).toMatch(/^https:\/\/tunnel\.example\.test\/hooks\/inbox\/\w+$/);
  const waiting = inbox.until(() => false, 600_000);
  await tunnelled.close();
  expect(await waiting).toBe(false);
});

test('explains a busy port and a bad certificate', async () => {
  const port = Number(new URL(webhook.url).port);
  await expect(startListeners({ model: { port } })).rejects.toThrow(/in use.*listeners\.model\.port/);
  await expect(startListeners({ tool: { cert: 'a', key: 'b' } })).rejects.toThrow('must be a PEM certificate');
});
