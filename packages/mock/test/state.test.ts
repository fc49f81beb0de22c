import { createMock } from '@turnwise/mock';
import { createElvaMock } from '@turnwise/mock/elva';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { describe, expect, test, vi } from 'vitest';
import { BASE_URL, collect, server, start, startChat, textMessage } from './setup.ts';

test('what is created is listed, and gone after reset', async () => {
  const { mock, soat } = start();
  const created = await soat.createConversation({ body: { name: 'First' } });
  expect((await soat.listConversations()).data).toEqual([created]);
  mock.reset();
  expect(mock.soat.calls()).toEqual([]);
  expect((await soat.listConversations()).total).toBe(0);
});

test('two mocks share credentials and nothing else', async () => {
  const [one, two] = [start(), start({ baseUrl: 'https://other.example.test', seed: 7, clock: () => 0 })];
  expect(two.mock.config.apis.domus.tenants).toEqual(one.mock.config.apis.domus.tenants);
  const conversationId = await one.mock.elva.addConversation();
  await one.mock.elva.setCredits(0);
  await expect(two.elva.getConversation({ path: { conversationId } })).rejects.toMatchObject({ status: 404 });
  const path = { conversationId: await two.mock.elva.addConversation() };
  expect((await two.elva.sendMessage({ path, body: { message: 'Hi' } })).message.content).toBe('You said: Hi');
});

test.each(['1970-01-02', '2030-01-01', '2999-01-01'])('tokens are valid, or expired, in %s', async (date) => {
  const { mock, domus } = start({ clock: () => new Date(date) });
  const soatWith = (token?: string) => createSoat({ ...mock.soat.credentials, token: token! }).listConversations();
  expect((await domus.listChatConversations()).total_count).toBe(0);
  expect((await soatWith(mock.soat.credentials.jwt)).total).toBe(0);
  await expect(soatWith(mock.soat.credentials.expiredJwt)).rejects.toMatchObject({ status: 401 });
  const expired = createDomus({ ...mock.domus.credentials, token: mock.domus.credentials.expiredToken! });
  await expect(expired.listChatConversations()).rejects.toMatchObject({ status: 401 });
});

test('a wrong call gets the error of its API', async () => {
  const { mock, elva, velents } = start();
  await expect(elva.createConversation({ body: {} as never })).rejects.toMatchObject({
    status: 400,
    body: { details: { fieldErrors: { agentId: ['The field "agentId" is required.'] } } },
  });
  await expect(velents.createTicket({ body: { subject: 5 as never } })).rejects.toMatchObject({
    status: 422,
    body: { errors: { subject: ['The field "subject" must be string.'] } },
  });
  const path = { conversationId: await mock.elva.addConversation() };
  const stranger = createElva({ ...mock.elva.credentials, ...mock.config.apis.elva.tenants[1] });
  await expect(stranger.getConversation({ path })).rejects.toMatchObject({ status: 403 });
});

test('ids and times repeat with a seed and a clock, and only then', async () => {
  const clock = () => new Date('2030-05-06T07:08:09Z');
  const play = async ({ mock, soat, velents, domus }: ReturnType<typeof start>) => [
    await soat.createConversation({ body: {} }),
    await mock.velents.addTickets(2),
    await velents.createTicket({ body: { subject: 'Late' } }),
    await domus.sendChatMessage(textMessage('Hi')),
  ];
  const seeded = start({ seed: 1, clock });
  const first = await play(seeded);
  expect(first[0]).toMatchObject({ created_at: '2030-05-06T07:08:09.000Z' });
  seeded.mock.reset();
  expect(await play(seeded)).toEqual(first);
  expect(await play(start({ seed: 1, clock }))).toEqual(first);
  expect(await play(start({ seed: 2, clock }))).not.toEqual(first);
  expect(await play(start({ clock }))).not.toEqual(await play(start({ clock })));
});

describe('a snapshot', () => {
  test('holds what was arranged before it, awaited or not, and can be restored again and again', async () => {
    const { mock, soat } = start({ seed: 1 });
    void mock.soat.addConversations(2);
    const snapshot = mock.snapshot();
    void mock.soat.addConversations(5);
    const ids = new Set<string>();
    for (let round = 0; round < 2; round++) {
      mock.restore(snapshot);
      ids.add((await soat.createConversation({ body: {} })).id);
      expect((await soat.listConversations()).total).toBe(3);
    }
    expect(ids.size).toBe(1);
    mock.reset();
    expect((await soat.listConversations()).total).toBe(0);
  });

  test('that is taken during a turn does not block the next', async () => {
    const { mock, stream, send } = await startChat({ clock: () => 0 });
    const held = mock.elva.holdStream('sendMessage');
    await stream();
    await held.next();
    mock.restore(mock.snapshot());
    expect((await send('Again')).message.content).toBe('You said: Again');
  });

  test('of one API is refused by a mock of all, which keeps its state', async () => {
    const { mock, transcript } = await startChat();
    const other = createElvaMock({ baseUrl: BASE_URL }).snapshot();
    expect(() => mock.restore(other)).toThrow('This is no snapshot of soat.');
    expect(await transcript()).toEqual([]);
  });
});

describe('under fake timers', () => {
  test('every API answers with no timer advanced, at the faked time', async () => {
    vi.useFakeTimers({ now: new Date('2031-02-03T04:05:06Z') });
    const { mock, soat, velents, domus, stream } = await startChat();
    expect((await (await stream()).final()).text).toBe('You said: Hi');
    expect((await soat.createConversation({ body: {} })).created_at).toBe('2031-02-03T04:05:06.000Z');
    expect((await domus.sendChatMessage(textMessage('Hi'))).contents).toMatchObject([{ content: 'You said: Hi' }]);
    const rows = Array.from({ length: 25 }, () => ({ phone: '+12025550143' }));
    await velents.createBatch({
      body: { name: 'All', channel_id: 2, rows, webhook: { link: 'https://hooks.example.test' } },
    });
    expect((await mock.velents.webhooks()).filter(({ body }) => body.event.type === 'onEnded')).toHaveLength(25);
  });

  test("a Domus turn in stream mode and Velents' rate limit follow them", async () => {
    vi.useFakeTimers();
    const { domus, velents } = start();
    const activeTurn = async () => (await domus.listChatConversations()).conversations[0]!.active_turn_id;
    const { turn_id } = await domus.sendChatMessage(textMessage('Hi', true));
    expect(await activeTurn()).toBe(turn_id);
    for (let count = 0; count < 40; count++) await velents.listTickets();
    await expect(velents.listTickets()).rejects.toMatchObject({ status: 429 });
    await vi.advanceTimersByTimeAsync(60_000);
    expect(await activeTurn()).toBeNull();
    expect(await collect(velents.listTickets())).toEqual([]);
  });

  test('reset ends all that is under way, and leaves no timer and no trace', async () => {
    vi.useFakeTimers();
    const { mock, domus, soat, stream } = await startChat();
    await domus.sendChatMessage(textMessage('Hi', true));
    const held = mock.elva.holdStream('sendMessage');
    const unused = mock.soat.holdStream('createChatCompletion').next();
    const reply = (await stream()).final().catch((error) => error.name);
    mock.soat.failOnce('createConversation', { delayMs: 1000 });
    const waiting = soat.createConversation({ body: {} }).catch((error) => error.name);
    await vi.advanceTimersByTimeAsync(10);

    mock.reset();
    expect(await Promise.all([reply, waiting, held.next(), unused])).toEqual([
      'StreamError',
      'ConnectionError',
      undefined,
      undefined,
    ]);
    expect(vi.getTimerCount()).toBe(0);
    expect((await domus.listChatConversations()).total_count).toBe(0);
    expect((await soat.listConversations()).total).toBe(0);
  });
});

test('one API is served at the root, with or without its version', async () => {
  for (const baseUrl of [BASE_URL, `${BASE_URL}/`, `${BASE_URL}/api/v1`, new URL('https://API.example.test:443')]) {
    const mock = createElvaMock({ baseUrl });
    server.use(...mock.handlers);
    expect(mock.config).toMatchObject({ formatVersion: 1, apis: { elva: { url: BASE_URL, disposable: true } } });
    const { agentId, token } = mock.credentials;
    await createElva({ baseUrl, token }).createConversation({ body: { agentId } });
    expect(mock.calls()).toHaveLength(1);
  }
});

test.each([
  [undefined, 'must be an object'],
  [{}, 'The mock has no baseUrl.'],
  [{ baseURL: BASE_URL }, 'unknown key "baseURL". Use one of: baseUrl,'],
  [{ baseUrl: '/api' }, '"/api" is relative, and outside a browser there is no page'],
  [{ baseUrl: 'localhost:3000' }, 'Start it with http:// or https://.'],
  [{ baseUrl: 'http://localhost:port' }, 'Check its host and port.'],
  [{ baseUrl: `${BASE_URL}?key=1` }, 'Give only the origin and a path.'],
  [{ baseUrl: BASE_URL, seed: 'one' }, 'Give a whole number.'],
  [{ baseUrl: BASE_URL, clock: new Date() }, 'clock is not a function.'],
  [{ baseUrl: BASE_URL, timeScale: 0 }, 'Give a number from 1 up'],
  [{ baseUrl: BASE_URL, eventDelayMs: -1 }, 'Give milliseconds'],
])('the options %j are refused with a remedy', (options, message) => {
  expect(() => createMock(options as never)).toThrow(message);
});
