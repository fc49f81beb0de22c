import { createSoat } from '@turnwise/sdk/soat';
import { expect, test, vi } from 'vitest';
import { server, start, startChat } from './setup.ts';

test('the log has each call as it was sent and answered, refused ones too', async () => {
  const { mock, soat } = start();
  const created = await soat.createConversation({ body: { name: 'Zoë 😀' } });
  await soat.listConversations({ query: { limit: 5, actor_id: '12' } });
  await soat.getChat({ path: { chat_id: 'a/b' } }).catch(() => {});
  expect(mock.soat.calls()).toMatchObject([
    { operation: 'createConversation', body: { name: 'Zoë 😀' }, response: { status: 201, body: created } },
    { operation: 'listConversations', query: { limit: 5, actor_id: '12' }, body: undefined },
    { operation: 'getChat', path: { chat_id: 'a/b' }, response: { status: 404 } },
  ]);
  expect(mock.soat.calls('getChat')).toMatchObject([
    { headers: { authorization: `Bearer ${mock.soat.credentials.token}` } },
  ]);
  expect(mock.elva.calls()).toEqual([]);
});

test('an override answers until the handlers are reset, behind the usual checks', async () => {
  const { mock, soat } = start();
  server.use(mock.soat.override('getConversationTags', ({ path }) => ({ status: 200, body: { ...path } })));
  const path = { conversation_id: 'c1' };
  expect(await soat.getConversationTags({ path })).toEqual(path);
  const stranger = createSoat({ ...mock.soat.credentials, token: 'sk_wrong' });
  await expect(stranger.getConversationTags({ path })).rejects.toMatchObject({ status: 401 });
  expect(mock.soat.calls('getConversationTags')).toHaveLength(2);
  server.resetHandlers(...mock.handlers);
  await expect(soat.getConversationTags({ path })).rejects.toMatchObject({ status: 404 });
});

test('an override can change the real answer, once', async () => {
  const { mock, soat } = start();
  const inflate = mock.soat.override(
    'listConversations',
    async (_, original) => ({ status: 200, body: { ...(await original()).body, total: 999 } }),
    { once: true },
  );
  server.use(inflate);
  await mock.soat.addConversation({ name: 'Real' });
  expect(await soat.listConversations()).toMatchObject({ total: 999, data: [{ name: 'Real' }] });
  expect((await soat.listConversations()).total).toBe(1);
  server.restoreHandlers();
  expect((await soat.listConversations()).total).toBe(999);
});

test('an override can stream', async () => {
  const { mock, stream, path } = await startChat();
  async function* events() {
    yield { type: 'content', content: 'Canned' } as const;
    yield { type: 'done', ...path, usage: { promptTokens: 1, completionTokens: 1, totalTokens: 2 } } as const;
  }
  server.use(mock.elva.override('sendMessage', () => ({ status: 200, events: events() })));
  expect((await (await stream()).final()).text).toBe('Canned');
});

test('an override that breaks the spec is a 500, and the console says why', async () => {
  const { mock, soat } = start();
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  server.use(mock.soat.override('listChats', { status: 200, body: {} as never }));
  await expect(soat.listChats()).rejects.toMatchObject({ status: 500 });
  expect(logged.mock.calls.join()).toMatch(/soat mock failed in listChats.*body must be array/);
});
