import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Channel, checkSchema } from '@turnwise/domain';
import { describe, expect, test } from 'vitest';
import { schemas } from '../../../domain/src/generated/velents/routes.ts';
import { BATCH, DISPATCH, dbFor, eventually, PHONE, receiver, STORES, velentsDeployment } from './deployment.ts';

const EVENTS = ['onStarted', 'onMessage', 'onMessage', 'onUpdate', 'onMessage', 'onUpdate', 'onEnded'];

const batchOf = (count: number, link: string) => ({
  channel_id: 3,
  name: 'Test',
  rows: Array.from({ length: count }, (_, row) => ({ phone: PHONE, values: { row } })),
  webhook: { link },
});

/** Greets, has one exchange and hangs up. */
const brief: Channel = {
  open: async () => 'Hello',
  next: async ({ exchanges }) => (exchanges === 0 ? { customer: 'Who?', agent: 'Me.' } : undefined),
};

describe.each(STORES)('%s', (store) => {
  test("events follow the spec, with the caller's values, body and headers", async () => {
    const [{ dispatch, agent }, hook] = [await velentsDeployment({ db: dbFor(store) }), await receiver()];
    const values = JSON.parse('{"__proto__":{"a":[1,null]},"Name":"\\u0000😀"}');
    const body = { campaign: 'spring', event: 'mine', result: null };
    expect(await dispatch({ link: hook.url, body, headers: { 'X-Secret': 's' } }, values)).toMatchObject({
      status: 202,
      text: '',
    });
    await hook.ended();

    expect(hook.types()).toEqual(EVENTS);
    const { data } = (await agent('GET', '/Integration/Agent')).body;
    for (const event of hook.accepted) {
      expect(checkSchema(schemas.WebhookEvent, event)).toEqual([]);
      expect(event).toMatchObject({
        campaign: 'spring',
        agent: { id: data.id, public: data.public },
        conversation: { phone: PHONE },
      });
      expect(JSON.stringify(event.conversation.values)).toBe(JSON.stringify(values));
    }
    expect(hook.requests.map(({ headers }) => headers['x-secret'])).toEqual(EVENTS.map(() => 's'));
    expect(hook.accepted[0].conversation.created_at).toMatch(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
    expect(hook.accepted[0].result.extraction).toEqual([]);
    expect(hook.accepted.at(-1).result.extraction).toEqual({ customer_name: 'Noor', delivery_day: 'Thursday' });
  });

  test('each row of a batch gets its own conversation, in order despite failures', async () => {
    let deliveries = 0;
    const hook = await receiver(() => (++deliveries % 25 === 0 ? 500 : 200));
    const { agent } = await velentsDeployment({ db: dbFor(store), timeScale: 1000, channel: brief });
    expect((await agent('POST', BATCH, batchOf(205, hook.url))).status).toBe(202);
    await hook.ended(205);
    const rows = new Map(hook.accepted.map(({ conversation }) => [conversation.id, conversation.values.row]));
    expect([...rows.values()].sort((a, b) => a - b)).toEqual([...Array(205).keys()]);
    for (const id of rows.keys()) expect(hook.types(id)).toEqual(['onStarted', 'onMessage', 'onEnded']);
  }, 30_000);
});

test('a receiver that hangs holds few connections, and delays no other', async () => {
  const hook = await receiver((_event, url) => (url === '/dead' ? undefined : 200));
  const { agent, dispatch } = await velentsDeployment({ channel: brief });
  const hanging = () => hook.requests.filter(({ url }) => url === '/dead').length;
  await agent('POST', BATCH, batchOf(600, `${hook.url}/dead`));
  await eventually(() => expect(hanging()).toBeGreaterThanOrEqual(8));
  await dispatch({ link: `${hook.url}/alive` });
  await hook.ended();
  expect(hanging()).toBe(8);
}, 30_000);

test('a conversation that waits for a retry delays no other of the same receiver', async () => {
  const hook = await receiver(({ conversation }) => (conversation.values.row === 0 ? 500 : 200));
  const { agent } = await velentsDeployment({ channel: brief });
  await agent('POST', BATCH, batchOf(20, hook.url));
  await hook.ended(19);
  const refused = hook.requests
    .map(({ body }) => JSON.parse(body))
    .filter(({ conversation }) => conversation.values.row === 0);
  expect(new Set(refused.map(({ event }) => event.type))).toEqual(new Set(['onStarted']));
});

test('a restart continues the call and its outbox, and no secret is stored or logged', async () => {
  const db = dbFor('SQLite');
  let up = false;
  const hook = await receiver(() => (up ? 200 : 503));
  const stalled: Channel = {
    ...brief,
    next: ({ signal }) => new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))),
  };
  const first = await velentsDeployment({ db, timeScale: 60, channel: stalled });
  await first.dispatch({ link: `${hook.url}/hush-1`, headers: { authorization: 'hush-2' }, body: { key: 'hush-3' } });
  await eventually(() => expect(hook.requests.length).toBeGreaterThan(1));
  await first.server.close();
  const files = readdirSync(dirname(db)).map((name) => readFileSync(join(dirname(db), name), 'latin1'));
  expect(files.join()).toContain(PHONE);
  expect(files.join() + JSON.stringify(first.logged)).not.toMatch(new RegExp(`hush-|${first.one.agentToken}`));

  up = true;
  await velentsDeployment({ db, timeScale: 60, channel: brief });
  await hook.ended();
  expect(hook.types()).toEqual(['onStarted', 'onMessage', 'onEnded']);
  expect(new Set(hook.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(3);
});

test("a caller's headers cannot change the framing", async () => {
  const [{ dispatch }, hook] = [await velentsDeployment(), await receiver()];
  const headers = {
    Host: 'other.example.test',
    'Content-Length': '1',
    'Transfer-Encoding': 'chunked',
    'content-type': 'text/plain',
    'Content-Type': 'text/html',
    'Content-Encoding': 'gzip',
  };
  await dispatch({ link: hook.url, headers });
  await hook.ended();
  const { headers: seen, body } = hook.requests[0]!;
  expect(seen).toMatchObject({
    host: `127.0.0.1:${hook.port}`,
    'content-type': 'application/json',
    'content-length': String(body.length),
  });
  expect(seen['transfer-encoding'] ?? seen['content-encoding']).toBeUndefined();
});

test('an address that is not allowed gets nothing, and the log says so', async () => {
  const hook = await receiver();
  const { dispatch, logged } = await velentsDeployment({
    outbound: { allowPublic: false, resolve: async () => ['127.0.0.1'] },
  });
  await dispatch({ link: `http://hook.example.test:${hook.port}/hush` });
  await eventually(() => expect(logged.map(({ event }) => event)).toEqual(EVENTS));
  expect(logged[0]).toMatchObject({ attempts: 1, reason: expect.stringMatching(/do not allow/) });
  expect(JSON.stringify(logged)).not.toContain('hush');
  expect(hook.requests).toEqual([]);
});

test('a request with any fault is refused whole', async () => {
  const [{ agent, dispatch }, hook] = [await velentsDeployment(), await receiver()];
  const link = hook.url;
  const faults: [string, object][] = [
    ['phone', { phone: '2025550143' }],
    ['phone', { phone: `${PHONE}\n` }],
    ['channel_id', { channel_id: 1 }],
    ['webhook.link', { webhook: { link: 'mailto:a@example.test' } }],
    ['webhook.headers.a', { webhook: { link, headers: { a: 'b\r\nc: d' } } }],
    ['webhook.headers.a: b', { webhook: { link, headers: { 'a: b': 'c' } } }],
    ['webhook', { webhook: { link, body: { a: 'x'.repeat(300_000) } } }],
  ];
  for (const [field, change] of faults) {
    const { status, body } = await agent('POST', DISPATCH, {
      channel_id: 2,
      phone: PHONE,
      webhook: { link },
      ...change,
    });
    expect([status, Object.keys(body.errors)]).toEqual([422, [field]]);
  }
  const errors = async (rows: object[]) =>
    Object.keys((await agent('POST', BATCH, { ...batchOf(0, link), rows })).body.errors);
  expect(await errors([{ phone: PHONE }, {}, { phone: '1.55512E+10' }])).toEqual(['rows.1.phone', 'rows.2.phone']);
  expect(await errors(Array(250_001).fill({}))).toEqual(['rows']);
  expect(await errors(Array(100_000).fill(1))).toEqual(['rows.0']);
  expect((await agent('POST', DISPATCH, '{')).status).toBe(422);

  await dispatch({ link });
  await hook.ended();
  expect(hook.types(1)).toEqual(EVENTS);
  expect(hook.accepted).toHaveLength(EVENTS.length);
}, 30_000);
