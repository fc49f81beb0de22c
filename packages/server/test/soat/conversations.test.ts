import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { soatDeployment } from './deployment.ts';

const { one, two, as, call, other, conversation } = await soatDeployment();
const say = (path: string, message: string, more = {}) =>
  call('POST', `${path}/messages`, { message, role: 'user', ...more });
const thread = async (path: string) =>
  (await call('GET', `${path}/messages`)).body.data.map((message: any) => message.content + message.position).join(' ');

test('a conversation is created, closed, listed and deleted', async () => {
  const created = await other('POST', '/conversations', { name: 'First' });
  expect(created).toMatchObject({ status: 201, body: { name: 'First', status: 'open', project_id: two.projectId } });
  const path = `/conversations/${created.body.id}`;
  const closed = await other('PATCH', path, { status: 'closed', name: 'ignored' });
  expect(closed.body).toMatchObject({ name: 'First', status: 'closed' });
  expect((await other('GET', '/conversations?unknown=a/b')).body).toEqual({
    data: [closed.body],
    total: 1,
    limit: 50,
    offset: 0,
  });
  expect((await other('GET', '/conversations?limit=0')).body).toMatchObject({ data: [], total: 1 });
  expect((await other('DELETE', path)).status).toBe(204);
  expect((await other('GET', path)).status).toBe(404);
});

test('messages keep their positions, and their authors are the actors', async () => {
  const path = await conversation();
  await say(path, 'a');
  const written = await say(path, 'b', { position: 5, actor_id: one.actorId });
  await say(path, 'c', { position: 0 });
  expect(await thread(path)).toBe('c0 a1 b6');
  expect((await call('GET', `${path}/actors`)).body).toMatchObject([{ id: one.actorId }]);
  expect((await call('GET', `/conversations?actor_id=${one.actorId}`)).body.total).toBe(1);

  const message = `/messages/${written.body.document_id}`;
  expect((await call('DELETE', (await conversation()) + message)).status).toBe(404);
  expect((await call('DELETE', path + message)).status).toBe(204);
  expect((await call('GET', `${path}/actors`)).body).toEqual([]);
  expect((await call('GET', `/conversations?actor_id=${one.actorId}`)).body.total).toBe(0);
});

test('tags are replaced and merged, whatever their keys', async () => {
  const tags = `${await conversation()}/tags`;
  await call('PUT', tags, { old: '0' });
  await call('PUT', tags, '{"__proto__":"\\u0000","a":"1"}');
  await Promise.all(['b', 'c'].map((key) => call('PATCH', tags, { [key]: key })));
  expect((await call('PUT', tags, '{"__proto__":1}')).status).toBe(400);
  const stored = Object.entries((await call('GET', tags)).body).map((entry) => entry.join('='));
  expect(stored.sort()).toEqual(['__proto__=\0', 'a=1', 'b=b', 'c=c']);
});

test('credentials are checked before anything else', async () => {
  const forged = `${two.jwt.split('.', 2).join('.')}.${one.jwt.split('.')[2]}`;
  for (const token of [undefined, 'junk', 'sk_unknown', 'a.b.c', one.revokedToken, one.expiredJwt, forged]) {
    expect((await as(token)('POST', '/conversations', '{broken')).status).toBe(401);
  }
});

test('a JWT names its project where the API asks for one', async () => {
  const chat = { ai_provider_id: one.aiProviderId };
  const answers = await Promise.all([
    as(one.jwt)('POST', '/conversations', {}),
    as(one.jwt)('POST', '/conversations', { project_id: one.projectId }),
    as(one.jwt)('POST', '/chats', chat),
    as(one.multiProjectJwt)('POST', '/chats', chat),
    as(one.multiProjectJwt)('POST', '/chats', { ...chat, project_id: one.projectId }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([400, 201, 201, 400, 201]);
});

test("one tenant cannot reach another's things", async () => {
  const path = await conversation();
  const chat = `/chats/${(await call('POST', '/chats', { ai_provider_id: one.aiProviderId })).body.id}`;
  const foreign = `/conversations/${(await other('POST', '/conversations', {})).body.id}`;
  const { document_id } = (await other('POST', `${foreign}/messages`, { message: 'private', role: 'user' })).body;
  const answers = await Promise.all([
    other('DELETE', path),
    other('GET', `/chats?project_id=${one.projectId}`),
    other('POST', '/conversations', { project_id: one.projectId }),
    other('POST', `${chat}/actors`, { name: 'A' }),
    other('POST', '/conversations', { actor_id: one.actorId }),
    other('DELETE', chat),
    other('POST', '/chats', { ai_provider_id: one.aiProviderId }),
    say(path, 'a', { actor_id: two.actorId }),
    call('POST', `${path}/generate`, { agent_id: two.agentId }),
    call('POST', `${chat}/completions`, { messages: [{ role: 'user', document_id }] }),
    call('POST', `${chat}/completions`, { messages: [{ role: 'user', document_id: two.documentId }] }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 400, 404, 404, 404, 404, 404, 404]);
});

const valid = '"message":"a","role":"user"';
test.each<[string, unknown, object, number, RegExp]>([
  ['broken JSON', '{"message": secret', {}, 400, /^The request body is not valid JSON( at position \d+)?\.$/],
  ['no body', undefined, {}, 400, /body is required/],
  ['null', 'null', {}, 400, /body must be object/],
  ['a missing field', { role: 'user' }, {}, 400, /"message" is required/],
  ['a number as text', `{${valid},"position":"1"}`, {}, 400, /"position" must be integer/],
  ['a wrong choice', { message: 'a', role: 'x' }, {}, 400, /"role" .*user, assistant, system/],
  ['a huge position', `{${valid},"position":1e300}`, {}, 400, /"position" must be from 0/],
  ['an infinite number', `{${valid},"metadata":{"n":1e999}}`, {}, 400, /number that is too large/],
  ['deep nesting', `{${valid},"metadata":{"a":${'['.repeat(9999)}${']'.repeat(9999)}}}`, {}, 400, /100 levels/],
  ['bad UTF-8', new Uint8Array([0x22, 0xff, 0x22]), {}, 400, /UTF-8/],
  ['a wrong media type', `{${valid}}`, { 'content-type': 'text/plain' }, 415, /application\/json/],
  ['an oversized body', ' '.repeat(5 << 20), {}, 413, /larger than/],
  ['a body that inflates', gzipSync(' '.repeat(5 << 20)), { 'content-encoding': 'gzip' }, 413, /larger than/],
])('%s is refused, and changes nothing', async (_name, body, headers, status, error) => {
  const path = await conversation();
  expect(await call('POST', `${path}/messages`, body, headers)).toMatchObject({
    status,
    body: { error: expect.stringMatching(error) },
  });
  expect(await thread(path)).toBe('');
});

test.each(['-1', '0x10', '1e2', '', '1.5', '1&limit=2', '9'.repeat(20)])('limit=%s is refused', async (limit) => {
  expect((await call('GET', `/conversations?limit=${limit}`)).body.error).toMatch(/query parameter "limit"/);
});

test("unknown paths and methods get the API's own error", async () => {
  for (const path of ['/nothing', '/conversations/%E0%A4%A', '/conversations/a%2Fb%00']) {
    expect(await call('GET', path)).toMatchObject({ status: 404, body: { error: expect.any(String) } });
  }
  const wrong = await call('PUT', '/conversations', {});
  expect([wrong.status, wrong.headers.get('allow')]).toEqual([405, 'GET, POST']);
});
