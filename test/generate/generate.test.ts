import { join } from 'node:path';
import { generate } from '@turnwise/generator';
import express from 'express';
import { describe, expect, test, vi } from 'vitest';
import { all, compile, generateFrom, listen } from './project.ts';

const shop = await generateFrom('shop');
const odd = await generateFrom('odd');
const token = 'sk_0123456789abcdef';
const log = { info() {}, warn() {}, error: vi.fn() };

/** The generated client in front of the generated router. `requests` has what went between them. */
async function connect(handlers: object, options: object = { token }, api = shop) {
  const requests: express.Request[] = [];
  const app = express().use((request, _, next) => void (requests.push(request) && next()));
  const baseUrl = await listen(app.use(api.createRouter(handlers, { log })));
  return {
    baseUrl,
    requests,
    client: api.createClient({ baseUrl, maxRetries: 0, validator: api.validator, ...options }),
  };
}

/** The generated client in front of a server that gives one answer. */
async function answering(type: string, body: string, options = {}) {
  const baseUrl = await listen((_, response) => response.writeHead(200, { 'content-type': type }).end(body));
  return shop.createClient({ baseUrl, ...options });
}

test('the output compiles under the strictest options, and wrong calls and handlers do not', () => {
  const oddFiles = Object.keys(odd.files).map((name) => join(odd.folder, name));
  expect(compile([join(import.meta.dirname, 'usage.ts'), ...oddFiles])).toEqual([]);
});

describe('an odd document', () => {
  test('gives the same files again', async () => {
    const packages = { sdk: '@turnwise/sdk', server: '@turnwise/server' };
    expect(await generate(odd.api, { name: 'odd', packages })).toEqual(odd.files);
  });

  test('gives each operation a name of its own', () => {
    expect(Object.fromEntries(odd.operations.map((row: any) => [`${row.method} ${row.path}`, row.id]))).toEqual({
      'GET /': 'getRoot',
      'HEAD /': 'headRoot',
      'GET /api/v1/pets/{pet-id}': 'getPetsByPetId',
      'DELETE /api/v1/pets/{pet-id}': 'delete',
      'GET /a': 'thenOperation',
      'GET /b': 'proto',
      'GET /c': 'getC',
      'GET /d': 'listThings',
      'GET /e': 'getE',
      'GET /f': 'ListThings',
      'GET /g': 'operation2faCheck',
      'GET /h': '注文',
      'GET /i': 'requestOperation',
      'GET /j': 'constructorOperation',
      'POST /texts': 'echo',
    });
  });

  test.each(["'; throw 6; '", '\\u0027', 'a\nb\0', '${x}`', '\\'])('keeps the value %j at both ends', async (quote) => {
    const { client } = await connect({ echo: ({ body }: any) => ({ status: 200, body }) }, {}, odd);
    const body = { quote, control: 'u0001', '007': 7, '7': 'seven', class: null };
    expect(await client.echo({ body })).toEqual(body);
  });

  test('lets an operation succeed that documents only a failure', async () => {
    const { client } = await connect({ ListThings: () => ({ status: 200, body: [1] }) }, {}, odd);
    expect(await client.ListThings()).toEqual([1]);
  });

  test('lets a discriminator choose among branches that overlap', async () => {
    const { client } = await connect(
      { echo: ({ body }: any) => ({ status: 200, body }) },
      { validator: undefined },
      odd,
    );
    const echo = (shape: object) => client.echo({ body: { quote: '\\', shape } });
    expect(await echo({ kind: 'r', radius: 1 })).toMatchObject({ shape: { radius: 1 } });
    await expect(echo({ kind: 'r', radius: 'wide' })).rejects.toMatchObject({ status: 400 });
  });

  test('keeps the meaning of a pattern and of a numeral as a key, at both ends', async () => {
    const { client, baseUrl } = await connect({}, {}, odd);
    await expect(client.echo({ body: { quote: '\\', control: '\x01' } })).rejects.toThrow(/not sent.*body.control/);
    const unchecked = odd.createClient({ baseUrl });
    await expect(unchecked.echo({ body: { quote: '\\', control: '\x01' } })).rejects.toThrow(/400.*control/);
    await expect(unchecked.echo({ body: { quote: '\\', '007': 'a' } })).rejects.toThrow(/400.*007/);
  });
});

describe('requests', () => {
  test('every style of parameter is spelt as OpenAPI says, and reaches the handler as it was given', async () => {
    const getStyles = vi.fn((_: unknown) => ({ status: 204 }));
    const { client, requests } = await connect({ getStyles });
    const size = { w: 1, h: 2 };
    const words = ['a', 'b'];
    const given = {
      path: { simple: ['a/b', 'c,d'], label: words, matrix: size },
      query: { tag: ['a b', '&'], csv: ['a,b', 'c'], ssv: words, pipes: words, deep: size, spread: size, json: size },
      headers: { 'X-Size': size },
      cookies: { visit: 'a; b' },
    };
    expect(await client.getStyles(given)).toBeUndefined();
    expect(requests[0]!.originalUrl).toBe(
      '/v2/styles/a%2Fb,c%2Cd/.a.b/;w=1;h=2?tag=a%20b&tag=%26&csv=a%2Cb,c&ssv=a%20b&pipes=a%7Cb' +
        '&deep%5Bw%5D=1&deep%5Bh%5D=2&w=1&h=2&json=%7B%22w%22%3A1%2C%22h%22%3A2%7D',
    );
    expect(requests[0]!.headers).toMatchObject({ 'x-size': 'w=1,h=2', cookie: 'visit=a%3B%20b' });
    expect(getStyles.mock.calls[0]![0]).toMatchObject(given);
  });

  test.each([
    ['getPhoto', { path: { name: '..' } }, /path.name is "\.\."/],
    ['getPhoto', {}, /path.name is missing/],
    ['getStyles', { path: { simple: ['a'], label: ['a'], matrix: { w: 1 } } }, /needs the header X-Size/],
    ['createItem', {}, /needs a body/],
    ['createItem', { body: { name: '', pin: '' } }, /was not sent.*body.name/],
    ['addPhotos', { body: new FormData() }, /plain data/],
    ['putPhoto', { path: { name: 'a' }, body: {} }, /a string or a Blob/],
  ])('%s with %j is refused before it is sent', async (method, params, message) => {
    const { client, requests } = await connect({});
    await expect(client[method](params)).rejects.toThrow(message);
    expect(requests).toEqual([]);
  });

  test('a form arrives with its types, and without the token where the operation is open', async () => {
    const logIn = vi.fn((_: any) => ({ status: 204 }));
    const { client, requests } = await connect({ logIn });
    const body = { name: 'é &=+', days: 3, roles: ['a', 'b'] };
    await client.logIn({ body });
    expect(logIn.mock.calls[0]![0].body).toEqual(body);
    expect(requests[0]!.headers.authorization).toBeUndefined();
  });

  test('files go up with their names, also on a second attempt', async () => {
    const app = express().use((_, response, next) =>
      attempts++ ? next() : response.status(429).set('retry-after', '0').end(),
    );
    let attempts = 0;
    async function addPhotos({ body }: any) {
      const photos = await Promise.all(body.photos.map(async (file: File) => `${file.name} ${await file.text()}`));
      return { status: 200, body: [...photos, body.caption, JSON.stringify(body.size)] };
    }
    const baseUrl = await listen(app.use(shop.createRouter({ addPhotos }, { log })));
    const client = shop.createClient({ baseUrl, token, credentials: { shop: 'main' } });
    const body = { photos: [new File(['1'], 'a.png'), new Blob(['2'])], caption: 'Hi', size: { w: 1 } };
    expect(await client.addPhotos({ body })).toEqual(['a.png 1', 'photos 2', 'Hi', '{"w":1}']);
    expect(attempts).toBe(2);
  });

  test('bytes go up and come down unchanged', async () => {
    let kept: Blob;
    const { client } = await connect({
      putPhoto({ body }: any) {
        kept = body;
        return { status: 200, body: `${body.type} ${body.size}` };
      },
      getPhoto: () => ({ status: 200, body: kept }),
    });
    const bytes = Uint8Array.from([0, 255, 128, 10]);
    const path = { name: 'a' };
    expect(await client.putPhoto({ path, body: new Blob([bytes], { type: 'image/png' }) })).toBe('image/png 4');
    expect(new Uint8Array(await (await client.getPhoto({ path })).arrayBuffer())).toEqual(bytes);
  });

  test.each([
    ['', undefined, '/v2/items'],
    ['/v2/', undefined, '/v2/items'],
    ['/shop/v2', undefined, '/shop/v2/items'],
    ['/shop', '', '/shop/items'],
  ])('the base URL %j with the basePath %j leads to %s', async (prefix, basePath, path) => {
    const url = await listen((request, response) => response.end(JSON.stringify(request.url)));
    expect(await shop.createClient({ baseUrl: url + prefix, basePath }).listItems()).toBe(path);
  });
});

describe('credentials', () => {
  const photo = { path: { name: 'a' }, body: 'a' };
  test.each([
    ['listItems', {}, { token: async () => ` Bearer ${token}\n` }, { authorization: `Bearer ${token}` }],
    ['listItems', {}, { token, headers: { Authorization: 'Other 1' } }, { authorization: 'Other 1' }],
    ['getPhoto', photo, { token }, { 'x-pass': token }],
    ['putPhoto', photo, { token }, { cookie: `session=${token}` }],
    ['putPhoto', photo, { token, basic: { username: 'é', password: 'a:b' } }, { authorization: 'Basic w6k6YTpi' }],
    ['request', { path: '/other' }, { token }, { authorization: `Bearer ${token}` }],
    ['listItems', {}, {}, {}],
  ])('%s %j with %j sends %j', async (method, params, options, wanted) => {
    const { client, requests } = await connect({}, options);
    await expect(client[method](params)).rejects.toBeInstanceOf(shop.ApiError);
    const { authorization, cookie, 'x-pass': pass } = requests[0]!.headers;
    expect({ authorization, cookie, 'x-pass': pass }).toEqual(wanted);
  });

  test('no error and no hook shows a secret that the server quotes', async () => {
    const baseUrl = await listen(({ url, headers }, response) =>
      response.writeHead(403).end(`${url} ${headers['x-pass']}`),
    );
    const onRequest = vi.fn();
    const client = shop.createClient({
      baseUrl,
      token,
      credentials: { shop: 'secret/of the shop' },
      hooks: { onRequest },
    });
    await expect(client.addPhotos({ body: { photos: [] } })).rejects.toThrow(
      '403: /v2/photos?shop=[redacted] [redacted]',
    );
    expect(JSON.stringify(onRequest.mock.calls)).not.toMatch(/secret|sk_/);
  });

  test('a key follows a redirect within its origin, and no further', async () => {
    const keys: unknown[] = [];
    const other = await listen(({ headers }, response) => keys.push(headers['x-pass']) && response.end('photo'));
    const baseUrl = await listen(({ url, headers }, response) => {
      keys.push(headers['x-pass']);
      response.writeHead(302, { location: url === '/moved' ? other : '/moved' }).end();
    });
    expect(await (await shop.createClient({ baseUrl, token }).getPhoto(photo)).text()).toBe('photo');
    expect(keys).toEqual([token, token, undefined]);
  });

  test('a misspelt scheme is an error that names the right ones', () => {
    expect(() => shop.createClient({ baseUrl: 'http://127.0.0.1', credentials: { kye: token } })).toThrow(
      /kye.*basic, key/,
    );
  });
});

describe('answers', () => {
  const body = { name: 'a', pin: '1' };

  test('a request needs no readOnly field, and a response no writeOnly one', async () => {
    const { client } = await connect({ createItem: () => ({ status: 201, body: { id: 1, name: 'a' } }) });
    expect(await client.createItem({ body })).toEqual({ id: 1, name: 'a' });
  });

  test('a failure is told by its operation and status', async () => {
    const { client } = await connect({ createItem: () => ({ status: 409, body: { holder: 7 } }) });
    const error = await client.createItem({ body }).catch((thrown: unknown) => thrown);
    expect(error).toMatchObject({ name: 'ApiError', api: 'shop', status: 409, body: { holder: 7 } });
    expect([409, 500].map((status) => shop.isApiError(error, 'createItem', status))).toEqual([true, false]);
    expect(odd.isApiError(error)).toBe(false);
  });

  test('a missing handler is a 501, and one that breaks the document a logged 500', async () => {
    const { client } = await connect({ createItem: () => ({ status: 201, body: { name: 'a' } }) });
    await expect(client.listItems()).rejects.toMatchObject({ status: 501 });
    log.error.mockClear();
    await expect(client.createItem({ body })).rejects.toMatchObject({ status: 500 });
    expect(log.error).toHaveBeenCalledOnce();
  });

  test('a login page is no result, and a wrong result fails only with the validator', async () => {
    await expect((await answering('text/html', '<html>Log in')).listItems()).rejects.toBeInstanceOf(shop.ContractError);
    const wrong = ['application/json', '{"items":1}'] as const;
    expect(await (await answering(...wrong)).listItems()).toEqual({ items: 1 });
    await expect((await answering(...wrong, { validator: shop.validator })).listItems()).rejects.toThrow(/items/);
  });
});

describe('pages', () => {
  test('by offset, where the server caps the limit and an item is put in meanwhile', async () => {
    const items = [1, 2, 3, 4, 5].map((id) => ({ id, name: 'a' }));
    const { client, requests } = await connect({
      listItems({ query: { offset = 0 } }: any) {
        if (offset === 2) items.unshift({ id: 0, name: 'a' });
        return { status: 200, body: { items: items.slice(offset, offset + 2), meta: { total: items.length } } };
      },
    });
    expect((await all<any>(client.listItems({ query: { limit: 10 } }))).map(({ id }) => id)).toEqual([1, 2, 3, 4, 5]);
    expect(requests).toHaveLength(3);
  });

  test('by a number in the body, keeping the filter and items that are equal', async () => {
    const searchItems = ({ body: { text, page = 1 } }: any) => ({
      status: 200,
      body: [[text, text], [text]][page - 1] ?? [],
    });
    const { client } = await connect({ searchItems });
    expect(await all(client.searchItems({ body: { text: 'a' } }))).toEqual(['a', 'a', 'a']);
  });

  test('by a cursor, through an empty page', async () => {
    const pages: Record<string, object> = {
      first: { orders: ['a'], next_page_token: 'x' },
      x: { orders: [], next_page_token: 'y' },
      y: { orders: ['b'], next_page_token: '' },
    };
    const { client } = await connect({
      listOrders: ({ query }: any) => ({ status: 200, body: pages[query.page_token ?? 'first'] }),
    });
    expect(await all(client.listOrders())).toEqual(['a', 'b']);
  });

  test('a server that ignores paging ends the loop, with an error if it promised more', async () => {
    expect(await all((await answering('application/json', '["a"]')).searchItems())).toEqual(['a']);
    const client = await answering('application/json', '{"orders":["a"],"next_page_token":"x"}');
    await expect(all(client.listOrders())).rejects.toThrow(/ignores paging/);
  });
});

describe('streams', () => {
  const body = { text: 'Hi' };

  test('an operation answers whole or as events, and leaving the loop ends the handler', async () => {
    let hasEnded = false;
    async function* events() {
      try {
        for (let w = 0; ; w++) yield await new Promise((resolve) => setImmediate(resolve, { w }));
      } finally {
        hasEnded = true;
      }
    }
    const createAnswer = (input: any) =>
      input.body.stream ? { status: 200, events: events() } : { status: 200, body: 'Hello' };
    const { client } = await connect({ createAnswer });
    expect(await client.createAnswer({ body })).toBe('Hello');
    for await (const { w } of await client.streamAnswer({ body })) if (w === 2) break;
    await vi.waitFor(() => expect(hasEnded).toBe(true), 30_000);
  });

  test('events keep their names, and JSON lines are items too', async () => {
    const events = await answering('text/event-stream', 'event: size\r\nid: 1\r\ndata: {"w":1}\r\n\r\ndata: END');
    expect(await all((await events.streamAnswer({ body })).messages())).toEqual([
      { event: 'size', id: '1', data: { w: 1 } },
    ]);
    const lines = await answering('application/x-ndjson', '{"w":1}\r\n\n{"w":2}');
    expect(await all(await lines.watchSizes())).toEqual([{ w: 1 }, { w: 2 }]);
  });

  test.each([
    ['data: {"w":1}\n\n', /ended before its END/],
    ['data: {"w":', /in the middle/],
    ['event: error\ndata: {"message":"Overloaded"}\n\n', /failed: Overloaded/],
    ['data: {"w":"wide"}\n\n', /breaks the contract/],
  ])('%j is an error', async (text, message) => {
    const client = await answering('text/event-stream', text, { validator: shop.validator });
    await expect(all(await client.streamAnswer({ body }))).rejects.toThrow(message);
  });

  test('a silent stream times out', async () => {
    const baseUrl = await listen((_, response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders(),
    );
    const stream = await shop.createClient({ baseUrl }).streamAnswer({ body, idleTimeoutMs: 10 });
    await expect(all(stream)).rejects.toBeInstanceOf(shop.TimeoutError);
  });
});
