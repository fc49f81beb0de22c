import { request as httpRequest } from 'node:http';
import express from 'express';
import { describe, expect, test, vi } from 'vitest';
import type { TableParameter, TableRoute } from '../src/openapi/route-table.ts';
import { type ApiRouterOptions, createApiRouter, Refusal, type RouteTable } from '../src/router.ts';
import { client } from './support/client.ts';
import { listening } from './support/listening.ts';

const [string, integer] = [{ type: 'string' }, { type: 'integer' }];
const listOf = (items: object) => ({ type: 'array', items });
const objectOf = (properties: object, ...required: string[]) => ({ type: 'object', properties, required });
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const anything = { 200: { json: {} } };

function route(operation: string, line: string, more: Partial<TableRoute> = {}): TableRoute {
  const [method, path] = line.split(' ') as [TableRoute['method'], string];
  const inPath = [...path.matchAll(/\{(.+?)\}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: string,
  }));
  return {
    operation,
    method,
    path,
    security: [],
    parameters: inPath as TableParameter[],
    responses: anything,
    ...more,
  };
}

/** Unless `handlers` are given, every operation answers with its name and its input. */
async function serving(table: Omit<RouteTable, 'name'>, handlers?: object, options: ApiRouterOptions<any> = {}) {
  const log = { warn: vi.fn(), error: vi.fn() };
  const echo = (input: object, { route }: any) => ({ status: 200, body: { operation: route.operation, ...input } });
  const echoes = Object.fromEntries(table.routes.map(({ operation }) => [operation, echo]));
  const router = createApiRouter({ name: 'pets', ...table }, (handlers ?? echoes) as any, { log, ...options });
  const url = await listening(express().use(router));
  return { url, log, call: client(url) };
}

describe('handlers', () => {
  const schemas = {
    Pet: objectOf(
      {
        id: { ...integer, readOnly: true },
        name: { ...string, pattern: '^[\\w-.]+\\_?$', format: 'nickname', default: 'Rex' },
        password: { ...string, writeOnly: true },
        born: { ...string, format: 'date-time' },
        young: listOf(ref('Pet')),
      },
      ...['id', 'name', 'password'],
    ),
    Problem: objectOf({ code: integer, detail: string, kind: { enum: ['refused'] } }, 'code', 'kind'),
  };
  const responses = { 201: { json: ref('Pet') }, '4XX': { json: ref('Problem') } };
  const routes = [
    route('addPet', 'POST /pets', { body: { required: true, schema: ref('Pet') }, responses }),
    route('toString', 'GET /pets'),
  ];
  const pet = { name: 'a-b', password: 'p' };

  test('one that is left out answers 501, and the others work', async () => {
    const addPet = vi.fn(({ body }) => ({ status: 201, body: { id: 1, name: body.name } }));
    const { call, log } = await serving({ routes, schemas }, { addPet });
    const missing = await call('GET', '/pets');
    expect([missing.status, missing.body]).toEqual([
      501,
      { message: 'The operation toString is not implemented yet.' },
    ]);

    const sent = { ...pet, born: '2020-01-01T00:00:00+01:00' };
    expect((await call('POST', '/pets', sent)).body).toEqual({ id: 1, name: 'a-b' });
    expect(addPet.mock.calls[0]?.[0].body).toEqual(sent);
    expect(log.error).not.toHaveBeenCalled();
  });

  test("an invalid request is refused in the shape of the document's own errors", async () => {
    const { call } = await serving({ routes, schemas });
    const { status, body } = await call('POST', '/pets', { ...pet, young: [{ password: 'p' }, { ...pet, name: '!' }] });
    expect([status, body.code, body.kind]).toEqual([400, 400, 'refused']);
    expect(body.detail).toMatch(/"young.0.name" is required.*"young.1.name" must match/);
    expect((await call('POST', '/pets', { ...pet, born: 'yesterday' })).status).toBe(400);
    expect((await call('POST', '/pets', { ...pet, name: 5 })).status).toBe(400);
  });

  test.each<[string, unknown, RegExp]>([
    ['a wrong field', { status: 201, body: { id: 'one', name: 'a' } }, /body.id must be integer/],
    ['an undocumented status', { status: 200, body: {} }, /Status 200 is not documented/],
    ['nothing', undefined, /must return an object with a status/],
  ])('one that returns %s is a logged 500', async (_name, reply, cause) => {
    const { call, log } = await serving({ routes, schemas }, { addPet: () => reply });
    expect((await call('POST', '/pets', pet)).status).toBe(500);
    expect(log.error.mock.calls[0]?.[0]).toMatchObject({
      operation: 'addPet',
      err: { message: expect.stringMatching(cause) },
    });
  });

  test('options set the errors, the largest body and the base path', async () => {
    const errorBody = ({ status }: Refusal) => ({ code: status, kind: 'refused', mine: true });
    const table = { basePath: '/v1', routes: routes.map((one) => ({ ...one, path: `/v1${one.path}` })), schemas };
    const { call } = await serving(table, undefined, { errorBody, maxBodyBytes: 10, basePath: '/v2' });
    expect((await call('POST', '/v2/pets', pet)).body).toEqual({ code: 413, kind: 'refused', mine: true });
    expect((await call('POST', '/v1/pets', pet)).status).toBe(404);
  });
});

test('the most specific path wins, whatever characters it has', async () => {
  const lines = {
    byId: 'GET /pets/{pet-id}',
    inFormat: 'GET /pets/{id}.{format}',
    mine: 'GET /pets/mine',
    crop: 'POST /pets/{id}/photo:crop',
    odata: "GET /People('{name}')/$count",
    accented: 'GET /café',
    bare: 'GET /toys',
    slashed: 'GET /toys/',
    root: 'GET /',
    options: 'OPTIONS /toys',
  };
  const { call } = await serving({ routes: Object.entries(lines).map(([name, line]) => route(name, line)) });
  const reached = async (method: string, path: string) => {
    const { status, body } = await call(method, path);
    return status === 200 ? [body.operation, ...Object.values(body.path)].join(' ') : status;
  };
  const expected = {
    'GET /pets/a%2Fb': 'byId a/b',
    'GET /pets/%zz': 'byId %zz',
    'GET /pets/7.json': 'inFormat 7 json',
    'GET /pets/mine/': 'mine',
    'GET /pets/MINE': 'byId MINE',
    'POST /pets/7/photo:crop': 'crop 7',
    "GET /People('ada')/$count": 'odata ada',
    'GET /café': 'accented',
    'GET /toys': 'bare',
    'GET /toys/': 'slashed',
    'GET /': 'root',
    'OPTIONS /toys': 'options',
    'DELETE /pets/mine': 405,
    'GET /elsewhere': 404,
  };
  for (const [line, outcome] of Object.entries(expected)) {
    expect(await reached(...(line.split(' ') as [string, string])), line).toBe(outcome);
  }
});

describe('parameters', () => {
  const [numbers, point] = [listOf(integer), objectOf({ x: integer, y: integer })];
  const xy = { x: 1, y: 2 };
  // Where it is, how it is declared, its text, and its value or else `undefined` for a 400.
  const cases: [TableParameter['in'], Partial<TableParameter>, string, unknown][] = [
    ['query', { schema: numbers }, 'p=1&p=2', [1, 2]],
    ['query', { schema: numbers }, 'p=1', [1]],
    ['query', { schema: numbers }, 'p=1&p=b', undefined],
    ['query', { schema: listOf(string), explode: false }, 'p=a%2Cb,c', ['a,b', 'c']],
    ['query', { schema: numbers, style: 'pipeDelimited' }, 'p=1%7C2', [1, 2]],
    ['query', { schema: numbers, style: 'spaceDelimited' }, 'p=1+2', [1, 2]],
    ['query', { schema: point }, 'x=1&y=2', xy],
    ['query', { schema: point, explode: false }, 'p=x,1,y,2', xy],
    ['query', { schema: point, style: 'deepObject', explode: true }, 'p[x]=1&p%5By%5D=2', xy],
    ['query', { schema: point, json: true }, 'p={"x":1,"y":2}', xy],
    ['query', { schema: point, json: true }, 'p={', undefined],
    ['query', { schema: { anyOf: [integer, { type: 'null' }] } }, 'p=3', 3],
    ['query', { schema: { ...integer, maximum: 5 } }, 'p=6', undefined],
    ['query', { schema: integer }, 'p=0x10', undefined],
    ['query', { schema: string }, 'other=1', undefined],
    ['query', { schema: { type: 'boolean' } }, 'p=false', false],
    ['path', { schema: integer }, '7', 7],
    ['path', { schema: numbers }, '1,2', [1, 2]],
    ['path', { schema: numbers, style: 'label', explode: true }, '.1.2', [1, 2]],
    ['path', { schema: point, style: 'matrix', explode: true }, ';x=1;y=2', xy],
    ['path', { schema: integer, style: 'matrix' }, '7', undefined],
    ['header', { schema: numbers }, '1, 2', [1, 2]],
    ['header', { schema: { enum: ['a'], ...string } }, 'b', undefined],
    ['cookie', { schema: integer }, 'q=1; p=7', 7],
    ['cookie', { schema: integer }, 'q=1', undefined],
  ];

  test('every style is read into its type, and judged', async () => {
    const routes = cases.map(([where, declared], at) =>
      route(`op${at}`, `GET /${at}${where === 'path' ? '/{p}' : ''}`, {
        parameters: [{ name: 'p', in: where, required: true, schema: {}, ...declared }],
      }),
    );
    const { call } = await serving({ routes });
    for (const [at, [where, , text, value]] of cases.entries()) {
      const path = `/${at}${{ query: `?${text}`, path: `/${text}` }[where as string] ?? ''}`;
      const headers = { header: { p: text }, cookie: { cookie: text } }[where as string];
      const { status, body } = await call('GET', path, undefined, headers);
      const group = { header: 'headers', cookie: 'cookies' }[where as string] ?? where;
      expect([status, body[group]?.p], `${where} ${text}`).toEqual([value === undefined ? 400 : 200, value]);
    }
  });
});

test('a body is parsed by its media type, and judged', async () => {
  const fields = objectOf({ age: integer, tags: listOf(string), photo: { ...string, format: 'binary' } }, 'age');
  const content = {
    'application/merge-patch+json': { schema: fields },
    'application/x-www-form-urlencoded': { schema: fields },
    'multipart/form-data': { schema: fields },
    'text/plain': { schema: { ...string, maxLength: 3 } },
    'image/*': { schema: { ...string, format: 'binary' } },
  };
  const put = vi.fn((_input: any) => ({ status: 200, body: {} }));
  const { url } = await serving(
    { routes: [route('put', 'PUT /pet', { body: { required: true, schema: fields, content } })] },
    { put },
  );
  async function received(body: any, type?: string) {
    const { status } = await fetch(`${url}/pet`, {
      method: 'PUT',
      body,
      headers: type ? { 'content-type': type } : {},
    });
    return status === 200 ? put.mock.lastCall?.[0].body : status;
  }
  const form = (age: string) => {
    const data = new FormData();
    data.set('age', age);
    data.set('photo', new File([Uint8Array.of(0, 255)], 'rex é.png'));
    return data;
  };

  expect(await received('\ufeff{"age":1}', 'application/merge-patch+json')).toEqual({ age: 1 });
  expect(await received('{"age":"1"}', 'application/merge-patch+json')).toBe(400);
  expect(await received(new URLSearchParams('age=1&tags=a b'))).toEqual({ age: 1, tags: ['a b'] });
  expect(await received(new URLSearchParams('age=old'))).toBe(400);
  const { age, photo } = await received(form('2'));
  expect([age, photo.name, [...new Uint8Array(await photo.arrayBuffer())]]).toEqual([2, 'rex é.png', [0, 255]]);
  expect(await received(form('old'))).toBe(400);
  expect(await received('--x', 'multipart/form-data; boundary=x')).toBe(400);
  expect(await received(Uint8Array.of(0xe9), 'text/plain; charset=latin1')).toBe('é');
  expect(await received('long')).toBe(400);
  expect(await received(Uint8Array.of(1, 2), 'image/png')).toMatchObject({ size: 2, type: 'image/png' });
  expect(await received('{}', 'application/json')).toBe(415);
  expect(await received(undefined)).toBe(400);
});

test('an answer may be bytes, text or events, and its headers are checked', async () => {
  const headers = [{ name: 'X-Count', required: true, schema: integer }];
  async function* ticks() {
    yield* [1, 'two', 3];
  }
  const routes = [
    route('photo', 'GET /photo', { responses: { 200: { media: ['image/png'] } } }),
    route('table', 'GET /table/{count}', { responses: { 200: { media: ['text/csv'], headers } } }),
    route('ticks', 'GET /ticks', { responses: { 200: { events: { schema: integer } } } }),
  ];
  const { url, call, log } = await serving(
    { routes },
    {
      photo: () => ({ status: 200, body: Uint8Array.of(0, 255) }),
      table: ({ path }: any) => ({ status: 200, body: 'a,b', headers: { 'X-Count': path.count } }),
      ticks: () => ({ status: 200, events: ticks() }),
    },
  );
  const photo = await fetch(`${url}/photo`);
  expect([photo.headers.get('content-type'), ...new Uint8Array(await photo.arrayBuffer())]).toEqual([
    'image/png',
    0,
    255,
  ]);
  expect((await call('GET', '/table/1')).text).toBe('a,b');
  expect((await call('GET', '/table/many')).status).toBe(500);

  // The document has no event for an error, so the stream is cut.
  const stream = await new Promise<[string, boolean]>((resolve) => {
    httpRequest(`${url}/ticks`, (response) => {
      let text = '';
      response.on('data', (chunk) => (text += chunk)).on('error', () => {});
      response.on('close', () => resolve([text, response.complete]));
    }).end();
  });
  expect(stream).toEqual(['data: 1\n\n', false]);
  expect(log.error).toHaveBeenCalledTimes(2);
});

test("a request must meet one of the document's security requirements, and then `authenticate`", async () => {
  const securitySchemes = {
    basic: { type: 'http', scheme: 'basic' },
    key: { type: 'apiKey', in: 'query', name: 'key' },
    app: { type: 'apiKey', in: 'header', name: 'X-App' },
  } as const;
  const requirements: Record<string, string[]>[] = [{ basic: [] }, { key: [], app: [] }];
  const routes = [route('me', 'GET /me', { security: ['basic', 'key', 'app'], requirements })];
  const me = (_input: unknown, { caller }: any) => ({ status: 200, body: caller });
  const { call } = await serving(
    { routes, securitySchemes },
    { me },
    {
      authenticate({ credentials: { basic, key } }) {
        if (basic?.password === 'a:b' || key?.token === 'k') return basic?.username ?? 'an app';
        throw new Refusal(403, 'Unknown.');
      },
    },
  );
  const basic = (pair: string) => ({ authorization: `Basic ${btoa(pair)}` });
  expect((await call('GET', '/me', undefined, basic('ada:a:b'))).body).toBe('ada');
  expect((await call('GET', '/me', undefined, basic('ada:c'))).status).toBe(403);
  expect((await call('GET', '/me?key=k', undefined, { 'x-app': 'a' })).body).toBe('an app');
  const half = await call('GET', '/me?key=k');
  expect([half.status, half.headers.get('www-authenticate')]).toEqual([401, 'Basic realm="API"']);

  const { log } = await serving({ routes, securitySchemes });
  expect(log.warn.mock.calls[0]?.[1]).toContain('Any credential is let in');
});
