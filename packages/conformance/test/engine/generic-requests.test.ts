import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { strayUrl } from '../../src/engine/wire-request.ts';
import { pairs, pathSegment } from '../../src/http/parameter-styles.ts';
import { runGeneric } from './generic.ts';

const responses = { 200: { description: '' } };
const [list, object] = [['a b', 'c,d'], { R: 1, G: 2 }];

test.each([
  [{}, list, 'p=a%20b&p=c%2Cd'],
  [{}, object, 'R=1&G=2'],
  [{ explode: false }, object, 'p=R,1,G,2'],
  [{ style: 'pipeDelimited' }, list, 'p=a%20b%7Cc%2Cd'],
  [{ style: 'deepObject', explode: true }, { a: { b: 1 } }, 'p%5Ba%5D%5Bb%5D=1'],
  [{ json: true as const }, [1], 'p=%5B1%5D'],
])('a query in %j', (style, value, written) => expect(pairs('p', value, style).join('&')).toBe(written));

test.each([
  [{}, list, 'a%20b,c%2Cd'],
  [{ style: 'label', explode: true }, object, '.R=1.G=2'],
  [{ style: 'matrix' }, object, ';p=R,1,G,2'],
  [{ style: 'matrix', explode: true }, [1, 2], ';p=1;p=2'],
])('a path in %j', (style, value, written) => expect(pathSegment('p', value, style)).toBe(written));

test('a value that has no form on the wire ends its probe, and is not sent', async () => {
  const calls = [
    { path: { id: 'a/../b' } },
    { path: { id: '\ud800' } },
    { header: { h: 'a\nb' } },
    { query: { q: '\udc00' } },
    {},
  ];
  const { heard, report } = await runGeneric({
    document: { paths: { '/p/{id}': { delete: { operationId: 'x', responses } } } },
    async run(send, t) {
      for (const [at, call] of calls.entries()) await t.probe(`${at}`, () => send('x', { path: { id: 1 }, ...call }));
    },
  });
  expect(heard.map(({ url }) => url)).toEqual(['/p/1']);
  expect(report.verdict).toBe('passed');
});

test('lets only reserved names through', () => {
  const stray = (url: string) => strayUrl({ body: { url } }, [], true) !== undefined;
  expect(['https://a.invalid/x?y', 'http://u:p@a.b.test:80', '[a](http://a.example)'].filter(stray)).toEqual([]);
  const others = [
    'http://a.test.com',
    'http://a.test@b.com',
    'http://a.test/?u=http://b.com',
    'http://a.test:80@b.com',
  ];
  expect(others.filter(stray)).toEqual(others);
});

test.each([
  ['application/x-www-form-urlencoded', { file: 'a&b', tags: ['é', 'x'] }],
  ['multipart/form-data', { file: 'a&b', tags: ['é', 'x'] }],
])('sends %s, and its curl line sends the same', async (type, body) => {
  const schema = { type: 'object', properties: { file: { type: 'string', format: 'binary' } } };
  const { heard, report } = await runGeneric({
    document: {
      paths: { '/p': { post: { operationId: 'x', requestBody: { content: { [type]: { schema } } }, responses } } },
    },
    reply: () => [500],
    run: (send) => send('x', { body, header: { 'X-List': [1, 2] }, cookie: { c: 'a;b' } }),
  });
  const [first] = heard;
  const form = await new Response(first?.body, {
    headers: { 'content-type': `${first?.headers['content-type']}` },
  }).formData();
  const file = form.get('file');
  expect([form.getAll('tags'), file instanceof File ? await file.text() : file]).toEqual([body.tags, body.file]);
  expect(file instanceof File).toBe(type.startsWith('multipart'));
  const sent = heard.length;
  await promisify(execFile)('bash', ['-c', `${report.findings[0]?.curl?.join('\n')}`], {
    env: { PATH: process.env.PATH },
  });
  expect(heard[sent]).toMatchObject({
    body: first?.body,
    headers: { 'x-list': '1,2', cookie: 'c=a%3Bb', 'content-type': first?.headers['content-type'] },
  });
});

const secured = (scheme: object, parameters: object[] = []) => ({
  components: { securitySchemes: { it: scheme } },
  security: [{ it: [] }],
  paths: { '/p': { get: { operationId: 'x', parameters, responses } } },
});

test.each([
  [{ type: 'oauth2' }, { token: 's3cret+abcdef' }, { headers: { authorization: 'Bearer s3cret+abcdef' } }],
  [{ type: 'apiKey', in: 'header', name: 'X-Pass' }, { token: 's3cret' }, { headers: { 'x-pass': 's3cret' } }],
  [{ type: 'apiKey', in: 'query', name: 'k' }, { token: 's3cret+abcdef' }, { url: '/p?k=s3cret%2Babcdef' }],
  [{ type: 'apiKey', in: 'query', name: 'k' }, { token: 's3cret' }, { url: '/p?k=s3cret' }],
  [{ type: 'apiKey', in: 'cookie', name: 'k' }, { token: 's3cret' }, { headers: { cookie: 'k=s3cret' } }],
  [
    { type: 'apiKey', in: 'header', name: 'Authorization', description: 'Prepend "token" followed by a space.' },
    { token: 's3cret' },
    { headers: { authorization: 'token s3cret' } },
  ],
  [
    { type: 'http', scheme: 'basic' },
    { username: 'ada', password: 's3cret' },
    { headers: { authorization: `Basic ${btoa('ada:s3cret')}` } },
  ],
  [
    { type: 'http', scheme: 'bearer' },
    { headers: { Cookie: 'a=s3cret-abcdef; b=2' } },
    { headers: { cookie: 'a=s3cret-abcdef; b=2' } },
  ],
])('fills %j, alters it, leaves it out, and reports none of it', async (scheme, tenant, carried) => {
  const { heard, report } = await runGeneric({
    document: secured(scheme),
    target: { tenants: [tenant] },
    reply: (request) => [statusFor(request.headers), { echo: [request.url, request.headers] }],
    async run(send) {
      await send('x', { query: 'url' in carried ? { k: 'made-up' } : {} });
      await send('x', { credentials: 'wrong' });
      await send('x', { credentials: 'none', header: { last: 1 } });
    },
  });
  const [usual, wrong, none] = heard;
  expect(usual).toMatchObject(carried);
  expect(wrong).not.toMatchObject(carried);
  expect(Object.keys(wrong?.headers ?? {})).toEqual(Object.keys(usual?.headers ?? {}));
  expect([none?.url, Object.keys(none?.headers ?? {}).sort()]).toEqual([
    '/p',
    ['accept', 'connection', 'host', 'last', 'user-agent'],
  ]);
  expect(report.findings[0]?.steps.map(({ caller }) => caller?.credentials)).toEqual([undefined, 'wrong', 'none']);
  expect(JSON.stringify(report)).not.toMatch(/s3cre|v6fub|YWRhOn/);
});

const statusFor = (headers: object): number => ('last' in headers ? 404 : 200);

test("the second tenant carries the gateway's headers, and none of the first one's credentials", async () => {
  const headers = { 'X-Pass': 'a', Cookie: 'b=1', 'X-Session': 'c', 'X-User': 'ada', 'X-Region': 'eu' };
  const { heard } = await runGeneric({
    document: secured({ type: 'apiKey', in: 'header', name: 'X-Pass' }),
    target: { headers, tenants: [{}, { headers: { 'x-user': 'bob' } }] },
    run: (send) => send('x', { tenant: 1 }),
  });
  const own = Object.entries(heard[0]?.headers ?? {}).filter(([name]) => /^x-|cookie/.test(name));
  expect(Object.fromEntries(own)).toEqual({ 'x-region': 'eu', 'x-user': 'bob' });
});

test.each([[['x']], [[]]])('renews a key in the query, with the controls %j', async (candidates) => {
  let lapsed: string | undefined;
  const statuses: number[] = [];
  const { heard } = await runGeneric({
    document: secured({ type: 'apiKey', in: 'query', name: 'k' }),
    target: { tenants: [{ tokenFrom: { command: 'echo key-$$' } }] } as never,
    candidates,
    reply({ url, headers }) {
      if (headers.lapse) lapsed ??= url;
      return url.includes('k=key-') && url !== lapsed ? [200] : [401];
    },
    run: async (send) => statuses.push((await send('x', { header: { lapse: 1 } })).status),
  });
  expect(statuses).toEqual([200]);
  expect(heard.at(-1)?.url).not.toBe(lapsed);
});
