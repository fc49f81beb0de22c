import { expect, test } from 'vitest';
import { json, ref } from '../contract/document.ts';
import { type Heard, type Reply, runGeneric } from './generic.ts';

const components = { schemas: { Pet: { type: 'object', required: ['id'], properties: { id: { type: 'integer' } } } } };
const pet = json(ref('Pet'));
const html = { 'content-type': 'text/html' };
const plain = { 'content-type': 'text/plain' };
const stream = { 200: { content: { 'text/event-stream': { schema: ref('Pet') } } } };
const events = (data: string): Reply => [200, `data: ${data}\n\n`.repeat(30), { 'content-type': 'text/event-stream' }];

test.each<[string, object, Reply, string[]]>([
  ['a range', { '2XX': pet, '4XX': pet }, [404, { id: 1 }], []],
  ['+json', { 200: pet }, [200, '{"id":1}', { 'content-type': 'application/vnd.pet+json' }], []],
  ['a media range', { 200: { content: { 'text/*': {} } } }, [200, '<p>nginx proxy</p>', html], []],
  ['a documented redirect', { 200: pet, 302: { description: '' } }, [302, '<a>Found</a>', html], []],
  ['a 204 with content', { 204: pet }, [204], []],
  ['shapes that overlap', { 200: json({ oneOf: [{}, ref('Pet')] }) }, [200, { id: 1 }], []],
  ['an endless stream', stream, events('{"id":1}'), []],
  ['a wrong event', stream, events('{"id":"1"}'), ['error schema:Pet.id']],
  ['a shared schema', { 200: pet }, [200, {}], ['error schema:Pet.id']],
  ['a header', { 200: { headers: { N: { schema: { type: 'integer' } } } } }, [200, '', { n: 'x' }], ['error schema:N']],
  ['text for JSON', { 200: pet }, [200, 'An Apache proxy', plain], ['error media-type:*']],
  [
    'a documented 500',
    { 200: pet, 500: pet, default: pet },
    [500, { id: 1 }],
    ['error no-server-error:a', 'error no-server-error:b'],
  ],
  ['another success', { 201: pet }, [200, { id: 1 }], ['error status:*:200']],
  ['a 403 in HTML', { 200: pet }, [403, '<h1>Admins only</h1>', html], ['warning refusal-documented:403']],
  ['a 413', { 200: pet }, [413, { error: 'Too large' }], ['warning refusal-documented:413']],
  ['an own 502', { 200: pet }, [502, { error: 'No mail server' }], ['warning refusal-documented:502']],
  ['a 501', { 200: pet }, [501], ['warning implemented']],
  ['an empty refusal', { 200: pet, 404: pet }, [404], ['warning body-documented:empty-refusal']],
])('judges %s', async (_, responses, reply, expected) => {
  const bodies: unknown[] = [];
  const paths = Object.fromEntries(['a', 'b'].map((id) => [`/${id}`, { get: { operationId: id, responses } }]));
  const { ids, report } = await runGeneric({
    document: { components, paths },
    reply: () => reply,
    async run(send, t) {
      for (const id of ['a', 'b']) await t.probe(id, async () => bodies.push((await send(id)).body));
    },
  });
  expect(ids).toEqual(expected);
  expect(report.apis.pets?.interference).toEqual([]);
  if (reply[0] === 500) expect(bodies).toEqual([]);
  else if (typeof reply[1] === 'object') expect(bodies[0]).toEqual(reply[1]);
});

test('a null in Swagger 2 is one warning, and a stranger may be refused unannounced', async () => {
  const schema = { properties: { a: { type: 'string' }, b: { type: 'array' } } };
  const { ids } = await runGeneric({
    document: { swagger: '2.0', paths: { '/a': { get: { responses: { 200: { description: '', schema } } } } } },
    target: { tenants: [{ token: 'key' }] },
    reply: ({ headers }) => (headers.authorization ? [200, { a: null, b: null }] : [401]),
    run: (send) => send('getA').then(() => send('getA', { credentials: 'none' })),
  });
  expect(ids).toEqual(['warning null-documented']);
});

test("a firewall's page leaves the run undecided", async () => {
  const { ids, report } = await runGeneric({
    document: { components, paths: { '/a': { get: { responses: { 200: pet } } } } },
    reply: () => [403, '<h1>Blocked</h1> Cloudflare Ray ID', html],
    run: (send) => send('getA'),
  });
  expect([ids, report.verdict]).toEqual([[], 'incomplete']);
});

const guarded = {
  paths: Object.fromEntries(
    ['health', 'admin', 'me'].map((id) => [`/${id}`, { get: { operationId: id, responses: { 200: json({}) } } }]),
  ),
};
function guard({ url, headers }: Heard): Reply {
  if (url === '/health') return [200, {}];
  return headers.authorization !== 'Bearer right-key' ? [401, {}] : [url === '/me' ? 200 : 403, {}];
}
const start = (token: string | undefined, reply: (request: Heard) => Reply, candidates = ['health', 'admin', 'me']) =>
  runGeneric({ document: guarded, target: { tenants: [{ token }] }, reply, candidates, run: (send) => send('health') });

test.each<[string | undefined, (request: Heard) => Reply, RegExp]>([
  ['wrong-key', guard, /credential was refused: admin answered 401.*--header/],
  [undefined, guard, /asks for a credential.*--header/],
  ['right-key', () => [404, {}], /is not there. Check --url: it is what stands before \/health/],
  ['right-key', () => [200, '<html>Sign in</html>', html], /login page/],
  ['right-key', () => [302, '', { location: '/login?next=1' }], /redirects to \/login,/],
])('the preflight names the one cause, case %#', async (token, reply, message) => {
  await expect(start(token, reply)).rejects.toThrow(message);
});

test.each([[['health', 'admin', 'me']], [['health', 'admin']], [[]]])(
  'the preflight passes with %j',
  async (candidates) => {
    expect((await start('right-key', guard, candidates)).report.verdict).toBe('passed');
  },
);

test.each([[['me', 'health']], [['me']]])(
  'a control that begins to crash is a finding and no outage, among %j',
  async (candidates) => {
    let poisoned = false;
    const { ids, report } = await runGeneric({
      document: guarded,
      target: { tenants: [{ token: 'right-key' }] },
      candidates,
      reply(request) {
        poisoned ||= request.url.endsWith('?poison=1');
        return poisoned && request.url.startsWith('/me') ? [500, {}] : guard(request);
      },
      run: (send) => send('me', { query: { poison: 1 } }),
    });
    expect([ids, report.apis.pets?.gaps]).toEqual([['error no-server-error:me:sequence'], []]);
  },
);
