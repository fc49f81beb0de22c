import { ConnectionError, TimeoutError, TurnwiseError } from '@turnwise/sdk';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { HttpResponse, http } from 'msw';
import { setupServer } from 'msw/node';
import { Agent } from 'undici';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { answer, failure, json, serve, silence, token } from './local-server.ts';

describe('the address', () => {
  test.each([
    ['', '/api/v1/chats'],
    ['/', '/api/v1/chats'],
    ['/gateway/soat', '/gateway/soat/api/v1/chats'],
    ['/gateway/soat//', '/gateway/soat/api/v1/chats'],
    ['/soat/api/v1/', '/soat/api/v1/chats'],
    ['/soat\n', '/soat/api/v1/chats'],
  ])('a baseUrl that ends in %j reaches %s', async (ending, url) => {
    const { baseUrl, requests } = await serve(json([]));
    await createSoat({ baseUrl: baseUrl + ending, token }).listChats();
    expect(requests[0]!.url).toBe(url);
  });

  test.each([
    [undefined, /must start with https/],
    ['localhost:4010', /must start with https/],
    ['/soat', /only in a browser/],
    ['http://127.0.0.1/?key=1', /no user name, password or query/],
    [
      'http://me:hunter2@127.0.0.1',
      /^baseUrl must have no user name, password or query. Pass credentials as options.$/,
    ],
  ])('the baseUrl %j is refused', (baseUrl: any, message) => {
    expect(() => createSoat({ baseUrl, token })).toThrow(message);
  });

  test.each([
    ['a/b', 'a%2Fb'],
    ['a?b=c', 'a%3Fb%3Dc'],
    ['a#b', 'a%23b'],
    ['../chats', '..%2Fchats'],
    ['..\\chats', '..%5Cchats'],
    ['%2e%2e', '%252e%252e'],
    ['$& é😀', '%24%26%20%C3%A9%F0%9F%98%80'],
  ])('the path value %j stays one segment', async (conversation_id, encoded) => {
    const { baseUrl, requests } = await serve(json({}));
    await createSoat({ baseUrl, token }).getConversationTags({ path: { conversation_id } });
    expect(requests[0]!.url).toBe(`/api/v1/conversations/${encoded}/tags`);
  });

  test.each(['..', '.', '', '\ud83d', undefined, null, {}, Number.NaN])(
    'the path value %j is refused',
    async (id: any) => {
      const { baseUrl, requests } = await serve(json({}));
      const error = await failure(createSoat({ baseUrl, token }).deleteChat({ path: { chat_id: id } }));
      expect(error).toBeInstanceOf(TurnwiseError);
      expect(error.message).toContain('deleteChat needs an id in path.chat_id');
      expect(requests).toEqual([]);
    },
  );

  test('a query keeps zero and odd characters, and drops what is undefined', async () => {
    const { baseUrl, requests } = await serve(json({}));
    const query = { limit: 0, actor_id: 'a&b=+ c', offset: undefined };
    await createSoat({ baseUrl, token }).listConversations({ query });
    expect(requests[0]!.query).toEqual({ limit: '0', actor_id: 'a&b=+ c' });
  });
});

describe('credentials', () => {
  test.each([`${token}\n`, `\uFEFF${token}\r\n`, `Bearer ${token}`, async () => `${token}\n`])(
    'the token %j is tidied',
    async (given) => {
      const { baseUrl, requests } = await serve(json([]));
      await createSoat({ baseUrl, token: given }).listChats();
      expect(requests[0]!.headers.authorization).toBe(`Bearer ${token}`);
    },
  );

  test('a token function is asked again for each attempt', async () => {
    const { baseUrl, requests } = await serve(json({}, 503), json([]));
    const tokens = ['first', 'second'];
    await createSoat({ baseUrl, token: () => tokens.shift()!, maxRetryDelayMs: 0 }).listChats();
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer first', 'Bearer second']);
  });

  test('a missing or damaged token is refused when the client is made, and not quoted', () => {
    const baseUrl = 'http://127.0.0.1';
    expect(() => createElva({ baseUrl, token: undefined as any })).toThrow('token is missing');
    expect(() => createVelents({ baseUrl })).toThrow('agentToken or supportToken is missing');
    expect(() => createDomus({ baseUrl, token, userId: 'u', familyId: '' })).toThrow('familyId is missing');
    expect(() => createElva({ baseUrl, token: `${token}\nx` })).toThrow(/^token has a space(?!.*sk_)/);
  });

  test('each half of Velents gets its own token, and never the other', async () => {
    const { baseUrl, requests } = await serve(json({}));
    const velents = createVelents({ baseUrl, agentToken: 'agent', supportToken: 'support' });
    await velents.getAgent();
    await velents.getTenant();
    await expect(createVelents({ baseUrl, agentToken: 'agent' }).getTenant()).rejects.toThrow(
      'supportToken is missing',
    );
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer agent', 'Bearer support']);
  });

  test("Domus gets the user, the family and by default the runtime's time zone", async () => {
    vi.stubEnv('TZ', 'Pacific/Auckland');
    onTestFinished(() => void vi.unstubAllEnvs());
    const { baseUrl, requests } = await serve(json({ code: 0, data: { is_new: true } }));
    const options = { baseUrl, token, userId: 'u1', familyId: 'f1' };
    expect(await createDomus(options).getOrCreateVoiceConversationID()).toEqual({ is_new: true });
    await createDomus({ ...options, timezone: 'Asia/Tokyo' }).listChatConversations({
      headers: { 'X-Family-ID': 'f2' },
    });
    expect(requests.map(({ headers }) => headers)).toMatchObject([
      { 'x-user-id': 'u1', 'x-family-id': 'f1', 'x-timezone': 'Pacific/Auckland' },
      { 'x-user-id': 'u1', 'x-family-id': 'f2', 'x-timezone': 'Asia/Tokyo' },
    ]);
  });
});

describe('headers and bodies', () => {
  test("a call's header replaces the client's in any letter case, Authorization included", async () => {
    const { baseUrl, requests } = await serve(json([]));
    const soat = createSoat({ baseUrl, token, headers: new Headers({ 'X-App': 'shop', 'X-Tag': 'client' }) });
    await soat.listChats({ headers: { 'x-tag': 'call', Authorization: 'Bearer other', 'x-unset': undefined } });
    expect(requests[0]!.headers).toMatchObject({ 'x-app': 'shop', 'x-tag': 'call', authorization: 'Bearer other' });
    expect(requests[0]!.headers).not.toHaveProperty('x-unset');
  });

  test('a header with a line break is refused by name', async () => {
    const call = createSoat({ baseUrl: 'http://127.0.0.1', token }).listChats({ headers: { 'X-Key': 'a\r\nb: c' } });
    await expect(call).rejects.toThrow('The header "X-Key" has a character');
  });

  test('a body without required fields may be left out, but not one that replaces the tags', async () => {
    const { baseUrl, requests } = await serve(json({}));
    const soat = createSoat({ baseUrl, token });
    await soat.createConversation();
    const replace = soat.replaceConversationTags({ path: { conversation_id: 'c' } } as any);
    await expect(replace).rejects.toThrow('needs an object as its body');
    await expect(soat.createChat({ body: { name: 1n } as any })).rejects.toThrow('cannot send its body as JSON');
    expect(requests).toMatchObject([{ body: {}, headers: { 'content-type': 'application/json' } }]);
  });

  test('a JSON method never asks for a stream', async () => {
    const { baseUrl, requests } = await serve(json({}));
    const body: any = { message: 'Hi', stream: true };
    await createElva({ baseUrl, token }).sendMessage({ path: { conversationId: 'c' }, body });
    expect(requests[0]!.body).toEqual({ message: 'Hi' });
  });

  test('a template is text, and an acknowledgement is nothing', async () => {
    const { baseUrl } = await serve(answer(200, '\uFEFFphone,name\n'), answer(202, 'queued'));
    const velents = createVelents({ baseUrl, agentToken: token });
    expect(await velents.getBatchTemplate()).toBe('phone,name\n');
    expect(await velents.dispatch({ body: { channel_id: 2, phone: '+12025550143' } })).toBeUndefined();
  });

  test('a body is whole though a character is split between its chunks', async () => {
    const chunks = [...Buffer.from('\uFEFF[{"name":"Zoë 😀"}]')].map((byte) => Uint8Array.of(byte));
    const fetch = async () => new Response((ReadableStream as any).from(chunks));
    expect(await createSoat({ baseUrl: 'http://127.0.0.1', token, fetch }).listChats()).toEqual([{ name: 'Zoë 😀' }]);
  });

  test('withResponse gives the response and the allowance', async () => {
    const { baseUrl } = await serve(
      json({ data: [] }, 200, { 'X-RateLimit-Limit': '40', 'X-RateLimit-Remaining': '0' }),
    );
    const { data, response, rateLimit } = await createVelents({ baseUrl, supportToken: token })
      .listTickets()
      .withResponse();
    expect([data, response.status]).toEqual([{ data: [] }, 200]);
    expect(rateLimit).toEqual({ limit: 40, remaining: 0, retryAfterMs: undefined });
  });
});

describe('time', () => {
  test('a body that stalls after its headers is a TimeoutError, and its connection is closed', async () => {
    const { baseUrl, requests } = await serve((response) => response.writeHead(201).write('{"id":'));
    const error = await failure(createSoat({ baseUrl, token, timeoutMs: 500 }).createConversation());
    expect(error).toBeInstanceOf(TimeoutError);
    expect(error.message).toContain('createConversation got no whole answer in 500 ms');
    await requests[0]?.closed;
  });

  test("the default outlasts Elva's 120 seconds, and holds though fetch ignores its signal", async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const elva = createElva({ baseUrl: 'http://127.0.0.1', token, fetch: () => new Promise(() => {}) });
    const onError = vi.fn();
    elva.sendMessage({ path: { conversationId: 'c' }, body: { message: 'Hi' } }).catch(onError);
    await vi.advanceTimersByTimeAsync(125_000);
    expect(onError).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(5000);
    expect(onError).toHaveBeenCalledWith(expect.any(TimeoutError));
  });

  test('a token that comes after the deadline sends nothing', async () => {
    const fetch = vi.fn();
    let give = (_: string) => {};
    const late = new Promise<string>((resolve) => {
      give = resolve;
    });
    const soat = createSoat({ baseUrl: 'http://127.0.0.1', token: () => late, timeoutMs: 1, fetch });
    await expect(soat.createConversation()).rejects.toThrow(TimeoutError);
    give(token);
    await new Promise(setImmediate);
    expect(fetch).not.toHaveBeenCalled();
  });

  test('Infinity turns the timeout off, and nonsense is refused', async () => {
    const { baseUrl } = await serve((response, request) => setTimeout(() => json([])(response, request), 20));
    expect(await createSoat({ baseUrl, token, timeoutMs: Infinity, maxRetries: 0 }).listChats()).toEqual([]);
    for (const timeoutMs of [0, -1, Number.NaN, '5' as any]) {
      expect(() => createSoat({ baseUrl, token, timeoutMs })).toThrow('timeoutMs must be a number');
    }
  });

  test("an abort rejects with the signal's reason and closes the connection", async () => {
    const controller = new AbortController();
    const reason = new Error('The user left');
    const { baseUrl, requests } = await serve(() => controller.abort(reason), silence);
    const soat = createSoat({ baseUrl, token });
    expect(await failure(soat.listChats({ signal: controller.signal }))).toBe(reason);
    await requests[0]!.closed;
    expect(await failure(soat.listChats({ signal: controller.signal }))).toBe(reason);
    expect(requests).toHaveLength(1);
  });
});

test('a closed port is a ConnectionError with the address and the cause', async () => {
  const { baseUrl, close } = await serve(silence);
  await close();
  const error = await failure(createSoat({ baseUrl, token, maxRetries: 0 }).listChats());
  expect(error).toBeInstanceOf(ConnectionError);
  expect(error.message).toMatch(/listChats got no answer from http:\/\/127.0.0.1:\d+ .*ECONNREFUSED/);
  expect(error.cause).toBeInstanceOf(Error);
});

test('a client made before MSW starts is still intercepted', async () => {
  const { baseUrl, requests } = await serve(json([]));
  const soat = createSoat({ baseUrl, token });
  const msw = setupServer(http.get(`${baseUrl}/api/v1/chats`, () => HttpResponse.json([{ id: 'mocked' }])));
  msw.listen();
  onTestFinished(() => msw.close());
  expect(await soat.listChats()).toEqual([{ id: 'mocked' }]);
  expect(requests).toEqual([]);
});

test("a fetch that refuses the global AbortSignal, as Node's does under jsdom, still works", async () => {
  const { baseUrl, requests } = await serve(json({ id: 'c1' }, 201));
  const strictFetch = async (url: string, init: RequestInit) => {
    if (init.signal) throw new TypeError('Expected signal ("AbortSignal {}") to be an instance of AbortSignal.');
    return fetch(url, init);
  };
  expect(await createSoat({ baseUrl, token, fetch: strictFetch }).createConversation()).toEqual({ id: 'c1' });
  expect(requests).toHaveLength(1);
});

test("an answer that outlasts Node's own limit gives an error with the limit and the remedy, which works", async () => {
  const { baseUrl, requests } = await serve(silence, json([]));
  const through = (headersTimeout: number) => {
    const dispatcher = new Agent({ headersTimeout });
    onTestFinished(() => dispatcher.destroy());
    const send = (url: string, init: RequestInit) => fetch(url, { ...init, dispatcher } as RequestInit);
    return createSoat({ baseUrl, token, timeoutMs: 600_000, maxRetries: 0, fetch: send }).listChats();
  };
  await expect(through(1)).rejects.toThrow(/Node's fetch waits 300 s at most.*headersTimeout and bodyTimeout at 0/);
  expect(requests).toHaveLength(1);
  expect(await through(0)).toEqual([]);
});

test('options in a second argument are honoured', async () => {
  const { baseUrl, requests } = await serve(json({}));
  const getChat: (...args: unknown[]) => Promise<unknown> = createSoat({ baseUrl, token }).getChat as any;
  const path = { chat_id: 'c' };
  expect(await failure(getChat({ path }, { signal: AbortSignal.abort('Stop') }))).toBe('Stop');
  await getChat({ path }, { headers: { 'x-tag': 'second' } });
  expect(requests).toMatchObject([{ url: '/api/v1/chats/c', headers: { 'x-tag': 'second' } }]);
});

test('a Domus sequence that a number cannot hold is an error, and never a cursor', async () => {
  const page = '{"code":0,"data":{"messages":[{"id":"m","sequence":9007199254740993}],"has_more":true}}';
  const { baseUrl, requests } = await serve(answer(200, page));
  const domus = createDomus({ baseUrl, token, userId: 'u', familyId: 'f' });
  const read = (after_seq: any) =>
    domus.getChatConversationHistory({ path: { id: 'c' }, query: { type: 'seq_forward', after_seq } });
  await expect(read(2 ** 53)).rejects.toThrow('was not sent, as its cursor is beyond 2^53');
  await expect(read('9007199254740991')).rejects.toThrow('was served, but with a sequence beyond 2^53');
  expect(requests.map(({ query }) => query.after_seq)).toEqual(['9007199254740991']);
});
