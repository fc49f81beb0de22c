import { HttpResponse, http } from 'msw';
import { expect, test } from 'vitest';
import { BASE_URL, server, start } from './setup.ts';

test("/title:generate matches, and /title:other is left to the app's own handlers", async () => {
  server.use(http.all('*', () => new HttpResponse(null, { status: 418 })));
  const { mock } = start();
  const { baseUrl, token, userId, familyId } = mock.domus.credentials;
  const id = await mock.domus.addConversation({ title: 'Dinner plans' });
  const headers = { authorization: `Bearer ${token}`, 'x-user-id': userId, 'x-family-id': familyId };
  const post = (end: string) => fetch(`${baseUrl}/api/v1/chat/conversation/${id}/${end}`, { method: 'POST', headers });
  expect(await (await post('title:generate')).json()).toMatchObject({ data: { title: 'Dinner plans' } });
  for (const end of ['title:other', 'title', 'titleX']) expect((await post(end)).status).toBe(418);
  expect((await fetch(`${BASE_URL}/soatmeal/api/v1/chats`)).status).toBe(418);
});

test('methods and odd paths are treated as the server treats them', async () => {
  const { baseUrl, token } = start().mock.soat.credentials;
  const send = (method: string, path: string) =>
    fetch(`${baseUrl}/api/v1/${path}`, { method, headers: { authorization: `Bearer ${token}` } });
  const wrong = await send('PUT', 'chats');
  expect([wrong.status, wrong.headers.get('allow')]).toEqual([405, 'GET, POST']);
  const head = await send('HEAD', 'chats');
  expect([head.status, await head.text()]).toEqual([200, '']);
  expect((await send('GET', 'chats/?a=b#c')).status).toBe(200);
  expect(await (await send('GET', 'chats/%E0%A4%A')).json()).toEqual({ error: 'Chat not found.' });
});

test('a client that uses node:https is served too', async () => {
  const { baseUrl, token } = start().mock.soat.credentials;
  const { get } = await import('node:https').then((module) => module.default);
  const { text } = await import('node:stream/consumers');
  const body = await new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${token}` };
    get(`${baseUrl}/api/v1/chats`, { headers }, (response) => resolve(text(response))).on('error', reject);
  });
  expect(body).toBe('[]');
});
