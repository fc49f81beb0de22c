import { once } from 'node:events';
import { checkRequest, type Route } from '@turnwise/domain';
import express from 'express';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createSoatRouter, Refusal, soatRoutes } from '../src/apis/soat/index.ts';
import { validateRequest } from '../src/http/validate-request.ts';
import { client } from './support/client.ts';

async function serving(handler: (input: any) => unknown) {
  const log = { warn: vi.fn(), error: vi.fn() };
  const handlers: any = Object.fromEntries(soatRoutes.map(({ operation }) => [operation, handler]));
  const app = express()
    .use(express.json())
    .use('/v', createSoatRouter({ authenticate: () => 'me', handlers, log }))
    .get('/v/mine', (_request, response) => void response.json('mine'));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { log, call: client(`http://127.0.0.1:${(server.address() as any).port}/v`) };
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

test('a missing handler is named at once', () => {
  expect(() => createSoatRouter({ authenticate: () => 'me', handlers: {} as any })).toThrow(
    /need a handler: .*getChat/,
  );
});

test.each(['elva', 'soat', 'velents', 'domus'])("the server's and the mock's validators agree on %s", async (api) => {
  const routes: Route[] = (await import(`../../domain/src/generated/${api}/routes.ts`)).routes;
  const values = [undefined, null, '', 'a b', 0, 101, 1.5, true, [], [{}], {}, { a: 1 }, crypto.randomUUID()];
  values.push([{ name: 'a', description: 'b', method: 'GET', url: 'https://tool.test/{id}' }] as any);
  const sorted = (issues: object[]) => issues.map((issue) => JSON.stringify(issue)).sort();

  for (const route of routes) {
    for (const value of values) {
      const fields = Object.keys(route.body?.schema.properties ?? { any: 1 });
      const body = route.body && JSON.parse(JSON.stringify(Object.fromEntries(fields.map((name) => [name, value]))));
      const input: any = { path: {}, query: {}, headers: {}, body };
      for (const { name, in: where, schema } of route.parameters) {
        const fits = schema.type === 'integer' ? Number.isInteger(value) : typeof value === 'string';
        if (where === 'path') input.path[name] = (fits && value) || 'x';
        else if (fits) input[where === 'query' ? 'query' : 'headers'][name] = value;
      }
      const before = JSON.stringify(input);
      expect(sorted(await validateRequest(route, input, {} as any)), before).toEqual(
        sorted(checkRequest(route, input)),
      );
      expect(JSON.stringify(input)).toBe(before);
    }
  }
});
