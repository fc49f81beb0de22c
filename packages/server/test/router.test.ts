import { createEndpoint, type Dialect, matchRoute, type Route, silentLog } from '@turnwise/domain';
import express from 'express';
import { expect, test, vi } from 'vitest';
import { createSoatRouter, Refusal, soatRoutes } from '../src/apis/soat/index.ts';
import { createRouter } from '../src/http/create-router.ts';
import { client } from './support/client.ts';
import { listening } from './support/listening.ts';

async function serving(handler: (input: any) => unknown) {
  const log = { warn: vi.fn(), error: vi.fn() };
  const handlers: any = Object.fromEntries(soatRoutes.map(({ operation }) => [operation, handler]));
  const app = express()
    .use(express.json())
    .use('/v', createSoatRouter({ authenticate: () => 'me', handlers, log }))
    .get('/v/mine', (_request, response) => void response.json('mine'));
  return { log, call: client(`${await listening(app)}/v`) };
}

const throwing = (error: unknown) => () => Promise.reject(error);

test.each<[string, () => unknown]>([
  ['a body that breaks the schema', () => ({ status: 200, body: { leak: 1 } })],
  ['no body', () => ({ status: 200 })],
  ['an undocumented status', () => ({ status: 202, body: {} })],
  ['an error of another shape', () => ({ status: 404, body: { leak: 'a' } })],
  ['an undocumented refusal', throwing(new Refusal(409, 'leak'))],
  ['an exception', throwing(new Error('leak'))],
])('%s is logged and becomes a 500', async (_name, handler) => {
  const { call, log } = await serving(handler);
  const { status, text } = await call('GET', '/api/v1/conversations/c/tags');
  expect([status, text.includes('leak'), log.error.mock.calls.length]).toEqual([500, false, 1]);
});

test('a stream event that breaks the schema is never sent', async () => {
  async function* events() {
    yield* [{ choices: [] }, { leak: true }, { choices: [] }];
  }
  const { call } = await serving(() => ({ status: 200, events: events() }));
  const answer = await call('POST', '/api/v1/chats/c/completions', { messages: [{ role: 'user', content: 'a' }] });
  expect(answer.events.map((event) => Object.keys(JSON.parse(event)))).toEqual([['choices'], ['error']]);
});

test('a handler gets typed parameters and no defaults, and other paths pass through', async () => {
  const handler = vi.fn(() => ({ status: 403, body: { error: 'no' } }));
  const { call } = await serving(handler);
  await call('GET', '/api/v1/conversations/a%20b/messages?limit=7&other=1');
  await call('POST', '/api/v1/conversations', {});
  expect(handler.mock.calls.map(([input]: any) => input)).toEqual([
    { path: { conversation_id: 'a b' }, query: { limit: 7 }, headers: {} },
    { path: {}, query: {}, headers: {}, body: {} },
  ]);
  expect((await call('GET', '/mine')).body).toBe('mine');
});

test('an operation without a handler answers 501, and a misspelt handler is named', async () => {
  const log = { warn: vi.fn(), error: vi.fn() };
  const router = createSoatRouter({ authenticate: () => 'me', handlers: { getchat: () => {} } as any, log });
  const answer = await client(await listening(express().use(router)))('GET', '/api/v1/chats/c');
  expect([answer.status, answer.body]).toEqual([501, { error: 'The operation getChat is not implemented yet.' }]);
  expect(log.warn.mock.calls[0]?.[1]).toContain('Did you mean "getChat"?');
});

test('the router is a listener for node:http too', async () => {
  const router = createSoatRouter({
    authenticate: () => 'me',
    handlers: { replaceConversationTags: ({ body }) => ({ status: 200, body }) },
  });
  const call = client(await listening(router));
  const tags = '/api/v1/conversations/c/tags';
  expect((await call('PUT', tags, { a: 'b' })).body).toEqual({ a: 'b' });
  const others = [call('PUT', tags, { a: 1 }), call('POST', tags), call('GET', '/other')];
  expect((await Promise.all(others)).map(({ status }) => status)).toEqual([400, 405, 404]);
});

test("an app's own settings do not turn validation off", async () => {
  const handlers = { createConversation: vi.fn() };
  const app = express().enable('strict routing').enable('case sensitive routing').set('query parser', false);
  const call = client(await listening(app.use('/a/:b', createSoatRouter({ authenticate: () => 'me', handlers }))));
  const answer = await call('POST', '/a/b/api/v1/conversations/', { status: 'asleep' });
  expect([answer.status, answer.body.error]).toEqual([400, expect.stringContaining('"status"')]);
});

test.each(['elva', 'soat', 'velents', 'domus'])("the server's and the mock's validators agree on %s", async (name) => {
  const documented: Route[] = (await import(`../../domain/src/generated/${name}/routes.ts`)).routes;
  // Every answer tells what the handler was given, or why it was not reached.
  const routes = documented.map((route) => ({ ...route, responses: { default: { json: {} } } }));
  const dialect: Dialect = {
    refuse: ({ status, issues }) => ({ status, body: issues.map((issue) => JSON.stringify(issue)).sort() }),
  };
  const handlers = Object.fromEntries(
    routes.map(({ operation }) => [operation, (body: unknown) => ({ status: 200, body })]),
  );
  const [protocol, implementation] = [
    { name, routes, dialect },
    { authenticate() {}, handlers },
  ];
  const call = client(await listening(createRouter(protocol, implementation)));
  const mock = createEndpoint(protocol, implementation, { log: silentLog });

  const values: unknown[] = [
    undefined,
    null,
    '',
    'a b',
    '0x10',
    0,
    101,
    1.5,
    true,
    [],
    [{}],
    { a: 1 },
    crypto.randomUUID(),
  ];
  values.push([{ name: 'a', description: 'b', method: 'GET', url: 'https://tool.test/{id}' }]);
  const statuses = new Set<number>();
  for (const route of routes) {
    for (const value of values) {
      const fields = Object.keys(route.body?.schema.properties ?? { any: 1 });
      const body = route.body && JSON.stringify(Object.fromEntries(fields.map((field) => [field, value])));
      const text = typeof value === 'object' ? undefined : value?.toString();
      const given = (place: string) =>
        route.parameters.flatMap(({ name, in: where }) =>
          where === place && text !== undefined ? [[name, text]] : [],
        );
      const path = route.path.replace(/\{\w+\}/g, encodeURIComponent(text || 'x'));
      const search = `?${new URLSearchParams(given('query'))}`;
      const headers = new Headers([...given('header'), ['content-type', 'application/json']] as [string, string][]);

      const served = await call(route.method, path + search, body, Object.fromEntries(headers));
      const mocked = await mock.handle({
        ...(matchRoute(routes, route.method, path) as { route: Route; params: Record<string, string> }),
        search,
        signal: new AbortController().signal,
        url: () => new URL('http://localhost'),
        header: (header) => headers.get(header) ?? undefined,
        readBody: async () => Buffer.from(body ?? ''),
      });
      expect([served.status, served.text], `${path}${search} ${body}`).toEqual([mocked.status, mocked.body]);
      statuses.add(served.status);
    }
  }
  expect([...statuses].sort()).toEqual([200, 400]);
});
