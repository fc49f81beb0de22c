import { createMock } from '@turnwise/mock';
import { createElvaMock } from '@turnwise/mock/elva';
import { type ListenOptions, listen } from '@turnwise/mock/node';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { expect, onTestFinished, test } from 'vitest';

async function start(options?: ListenOptions) {
  const mock = createMock({ baseUrl: 'https://api.example.test/v' });
  const served = await listen(mock, options);
  onTestFinished(async () => {
    mock.reset();
    await served.close();
  });
  const at = (api: 'elva' | 'soat' | 'velents') => ({ baseUrl: `${served.url}/${api}`, maxRetries: 0 });
  const elva = createElva({ ...mock.elva.credentials, ...at('elva') });
  const path = { conversationId: await mock.elva.addConversation() };
  return {
    mock,
    served,
    soat: createSoat({ ...mock.soat.credentials, ...at('soat') }),
    velents: createVelents({ ...mock.velents.credentials, ...at('velents') }),
    stream: (signal?: AbortSignal) => elva.streamMessage({ path, body: { message: 'Hi' }, signal }),
    send: (message: string) => elva.sendMessage({ path, body: { message } }),
    transcript: async () => (await elva.getConversation({ path })).messages.map(({ content }) => content),
  };
}

test('url stands for baseUrl, in the config and in the links of a list too', async () => {
  const { mock, served, velents } = await start();
  expect(served.config.apis.velents.url).toBe(`${served.url}/velents`);
  await mock.velents.addTickets(26);
  expect((await velents.listTickets()).links?.next).toBe(`${served.url}/velents/Company/Support/Tickets?page=2`);
  expect(mock.velents.calls('listTickets')).toHaveLength(1);
});

test('a mock of one API is served at the root', async () => {
  const mock = createElvaMock({ baseUrl: 'https://elva.example.test' });
  const { url, close } = await listen(mock, { port: 0 });
  const { token, agentId } = mock.credentials;
  const create = () => createElva({ baseUrl: url, token, maxRetries: 0 }).createConversation({ body: { agentId } });
  expect(await create()).toMatchObject({ agentId });
  await Promise.all([close(), close()]);
  await expect(create()).rejects.toMatchObject({ name: 'ConnectionError' });
});

test('events arrive one by one, and a caller that leaves stops the turn', async () => {
  const { mock, stream, send, transcript } = await start();
  const held = mock.elva.holdStream('sendMessage');
  const caller = new AbortController();
  const events = (await stream(caller.signal))[Symbol.asyncIterator]();
  await held.next();
  expect((await events.next()).value).toEqual({ type: 'content', content: 'You' });
  caller.abort();
  // A turn that still ran would hold this one up.
  await send('Again');
  expect(await transcript()).toEqual(['Again', 'You said: Again']);
});

test('faults cut the connection, after what was sent', async () => {
  const { mock, stream, send } = await start();
  mock.elva.failOnce('sendMessage', { dropAfter: 2 });
  await expect((await stream()).final()).rejects.toMatchObject({ name: 'StreamError', text: 'You said:' });
  mock.elva.failOnce('sendMessage', 'network');
  await expect(send('Hi')).rejects.toMatchObject({ name: 'ConnectionError' });
});

test('closing breaks a stream that is open', async () => {
  const { mock, served, stream } = await start();
  mock.elva.holdStream('sendMessage');
  const reply = (await stream()).final().catch((error) => error.name);
  await served.close();
  expect(await reply).toBe('StreamError');
});

test('overrides go ahead of the mock until they are reset', async () => {
  const { mock, served, soat } = await start();
  await mock.soat.addChat();
  served.use(mock.soat.override('listChats', { status: 200, body: [] }));
  expect(await soat.listChats()).toEqual([]);
  served.resetHandlers();
  expect(await soat.listChats()).toHaveLength(1);
});

test('a page may call and read every header, if its origin is let in', async () => {
  const { mock, served } = await start({ origins: ['http://localhost:5173'] });
  const tickets = `${served.url}/velents/Company/Support/Tickets`;
  const asking = { 'access-control-request-method': 'GET', 'access-control-request-headers': 'authorization' };
  const preflight = (origin: string) => fetch(tickets, { method: 'OPTIONS', headers: { origin, ...asking } });
  expect((await preflight('http://localhost:5173')).headers.get('access-control-allow-headers')).toBe('authorization');
  expect((await preflight('http://localhost:3000')).status).toBe(403);

  const authorization = `Bearer ${mock.velents.credentials.supportToken}`;
  const { headers } = await fetch(tickets, { headers: { origin: 'http://localhost:5173', authorization } });
  expect(headers.get('access-control-allow-origin')).toBe('http://localhost:5173');
  expect(headers.get('access-control-expose-headers')).toContain('x-ratelimit-remaining');
});

test('an unknown path says what is served, and a huge body is refused', async () => {
  const { served, send } = await start();
  const lost = await fetch(`${served.url}/api/v1/chats`);
  expect([lost.status, (await lost.json()).error]).toEqual([404, expect.stringContaining('soat under /v/soat')]);
  await expect(send('x'.repeat(5_000_000))).rejects.toMatchObject({ status: 413 });
});

test('a port that is taken, and wrong options, are refused with a remedy', async () => {
  const { mock, served } = await start();
  await expect(listen(mock, { port: Number(new URL(served.url).port) })).rejects.toThrow('The port is taken.');
  await expect(listen(mock, { port: '80' as never })).rejects.toThrow('Give a whole number');
  await expect(listen(mock, { origins: ['http://localhost/'] })).rejects.toThrow('with no path');
  await expect(listen(mock.handlers as never)).rejects.toThrow('listen needs a mock.');
});
