import { inspect } from 'node:util';
import { ApiError, ConnectionError, ContractError, TurnwiseError } from '@turnwise/sdk';
import { createDomus, isDomusError } from '@turnwise/sdk/domus';
import { createElva, isElvaError } from '@turnwise/sdk/elva';
import { createSoat, isSoatError } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { describe, expect, test } from 'vitest';
import { answer, failure, type Handler, json, serve, token } from './local-server.ts';

const calls = {
  elva: (baseUrl: string) =>
    createElva({ baseUrl, token }).sendMessage({ path: { conversationId: 'c' }, body: { message: '' } }),
  soat: (baseUrl: string) => createSoat({ baseUrl, token }).createConversation().withResponse(),
  velents: (baseUrl: string) =>
    createVelents({ baseUrl, agentToken: token }).dispatch({ body: { channel_id: 2, phone: '' } }),
  domus: (baseUrl: string) =>
    createDomus({ baseUrl, token, userId: 'u', familyId: 'f', maxRetries: 0 }).listChatConversations(),
};

async function errorOf(api: keyof typeof calls, handler: Handler) {
  return failure(calls[api]((await serve(handler)).baseUrl));
}

describe('the four dialects', () => {
  test("Elva's flattened details become field errors", async () => {
    const body = { error: 'Bad body', details: { formErrors: ['Too odd'], fieldErrors: { message: ['Empty'] } } };
    const error = await errorOf('elva', json(body, 400, { 'x-request-id': 'r1' }));
    expect(error).toBeInstanceOf(ApiError);
    expect(error).toBeInstanceOf(TurnwiseError);
    expect(error).toMatchObject({ name: 'ApiError', api: 'elva', operation: 'sendMessage', status: 400, body });
    expect(error.fieldErrors).toEqual({ '': ['Too odd'], message: ['Empty'] });
    expect(error.headers.get('x-request-id')).toBe('r1');
    expect(error.message).toBe('sendMessage failed with 400: Bad body (Too odd; message: Empty)');
  });

  test("Velents' map has the same shape", async () => {
    const error = await errorOf('velents', json({ message: 'Invalid', errors: { phone: ['Empty'], x: 'Lone' } }, 422));
    expect(error.fieldErrors).toEqual({ phone: ['Empty'], x: ['Lone'] });
    expect(error.message).toBe('dispatch failed with 422: Invalid (phone: Empty; x: Lone)');
  });

  test.each([200, 404, 500])("Domus' non-zero code throws under the status %i", async (status) => {
    const error = await errorOf('domus', json({ code: 4041, message: 'No such family', data: null }, status));
    expect(error).toMatchObject({ name: 'ApiError', status, code: 4041 });
    expect(error.message).toBe(`listChatConversations failed with ${status} (code 4041): No such family`);
  });

  test.each([
    [json({ error: 'Not yours' }, 403), '403: Not yours'],
    [json({ error: { message: 'Nested' } }, 400), '400: Nested'],
    [json({ title: 'Odd' }, 400), '400: {"title":"Odd"}'],
    [json({ error: 'Two\nlines\u001b[2J' }, 400), '400: Two lines [2J'],
    [answer(401, ''), '401: Unauthorized'],
    [answer(400, '{"error":"Cut'), '400: {"error":"Cut'],
    [answer(500, 'x'.repeat(9000)), `500: ${'x'.repeat(400)}…`],
  ])('the words of body %# are found', async (handler, ending) => {
    expect((await errorOf('soat', handler)).message).toBe(`createConversation failed with ${ending}`);
  });

  test('a guard tests the API, the operation, the status and that the body is JSON', async () => {
    const error = await errorOf('elva', json({ error: 'No credits' }, 402));
    expect([
      isElvaError(error),
      isElvaError(error, 'sendMessage'),
      isElvaError(error, 'sendMessage', 402),
    ]).not.toContain(false);
    const page = await errorOf('elva', answer(402, '<p>Pay</p>'));
    expect([
      isElvaError(error, 'sendMessage', 400),
      isElvaError(error, 'endConversation'),
      isElvaError(page),
      isElvaError(new Error()),
      isSoatError(error),
      isDomusError(error),
    ]).not.toContain(true);
  });
});

describe('answers that are not from the API', () => {
  test("a proxy's HTML page is an ApiError with its status and text", async () => {
    const page = '<html><style>h1{color:red}</style><h1>502 Bad Gateway</h1><hr>nginx</html>';
    const error = await errorOf('elva', answer(502, page, { 'content-type': 'text/html' }));
    expect(error).toMatchObject({ name: 'ApiError', status: 502, body: page });
    expect(error.message).toBe('sendMessage failed with 502: 502 Bad Gateway nginx');
  });

  test.each(['elva', 'soat', 'velents', 'domus'] as const)('a login page is no success for %s', async (api) => {
    const error = await errorOf(api, answer(200, '<!DOCTYPE html><title>Sign in</title>'));
    expect(error).toBeInstanceOf(ContractError);
    expect(error.message).toContain('but got 200 with "Sign in". Check baseUrl.');
  });

  test.each(['', 'null', '{"id":', '"ok"'])('the body %j is no result', async (body) => {
    expect(await errorOf('soat', answer(201, body))).toBeInstanceOf(ContractError);
  });

  test('a Domus answer without a code is no result', async () => {
    expect(await errorOf('domus', json({ data: {} }))).toBeInstanceOf(ContractError);
  });

  test('a redirect does not turn a POST into a GET, and a GET follows it', async () => {
    const { baseUrl, requests } = await serve((response, request) =>
      (request.url === '/moved' ? json([]) : answer(302, '', { location: '/moved' }))(response, request),
    );
    await expect(calls.soat(baseUrl)).rejects.toThrow('failed with 302: The server redirects to /moved');
    expect(requests).toHaveLength(1);
    expect(await createSoat({ baseUrl, token }).listChats()).toEqual([]);
  });

  test('a body that breaks off is a ConnectionError, unless the status says enough', async () => {
    const cut =
      (status: number): Handler =>
      (response) =>
        response.writeHead(status, { 'content-length': 99 }).write('{', () => response.destroy());
    expect(await errorOf('soat', cut(201))).toBeInstanceOf(ConnectionError);
    expect(await errorOf('soat', cut(403))).toMatchObject({ status: 403 });
  });
});

describe('the token', () => {
  const shown = (value: unknown) => inspect(value, { depth: null, showHidden: true }) + JSON.stringify(value);

  test('is not in a logged client', () => {
    const baseUrl = 'http://127.0.0.1';
    const clients = [
      createElva({ baseUrl, token }),
      createSoat({ baseUrl, token, headers: { authorization: token } }),
      createVelents({ baseUrl, agentToken: token, supportToken: token }),
      createDomus({ baseUrl, token, userId: 'u', familyId: 'f' }),
    ];
    expect(shown(clients)).not.toContain(token);
  });

  test.each([
    json({ message: `Unknown ${token}`, errors: { [token]: [token] } }, 401, { 'x-echo': `Bearer ${token}` }),
    answer(502, `<pre>Authorization: Bearer ${token}</pre>`),
    answer(200, `<html>${token}</html>`),
    answer(401, `{"message":"${token.replace('s', '\\u0073')}"}`),
  ])('is not in an error whose answer %# quotes it', async (handler) => {
    const error = await errorOf('velents', handler);
    expect(error.message).toContain('[redacted]');
    expect(shown(error) + [...(error.headers ?? [])]).not.toContain(token);
  });

  test('is not in the error of a custom fetch that quotes it', async () => {
    const fetch = (_: string, init: RequestInit) =>
      Promise.reject(new Error(`Failed: ${JSON.stringify(init.headers)}`));
    const error = await failure(createSoat({ baseUrl: 'http://127.0.0.1', token, fetch }).createConversation());
    expect(error).toBeInstanceOf(ConnectionError);
    expect(shown(error)).not.toContain(token);
  });
});

test.each(['x-request-id', 'request-id', 'x-correlation-id'])('an error has the id in %s', async (header) => {
  expect(await errorOf('soat', json({ error: 'No' }, 403, { [header]: 'r1' }))).toMatchObject({ requestId: 'r1' });
  expect(await errorOf('soat', answer(200, '<html>', { [header]: 'r2' }))).toMatchObject({ requestId: 'r2' });
  expect((await errorOf('soat', json({ error: 'No' }, 403))).requestId).toBeUndefined();
});

test('a field error that the summary repeats is printed once', async () => {
  const errors = { phone: ['Give a phone.', 'Give a phone.'], channel_id: ['Give a channel.'] };
  const error = await errorOf('velents', json({ message: 'Give a phone. (and 1 more error)', errors }, 422));
  expect(error.message).toBe('dispatch failed with 422: phone: Give a phone.; channel_id: Give a channel.');
});
