import { randomIds, systemClock } from '@turnwise/domain';
import { replyToTicket, setTicketStatus } from '@turnwise/domain/velents';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { velentsRoutes } from '../../src/apis/velents/index.ts';
import { openStore } from '../../src/store/open-store.ts';
import { client } from '../support/client.ts';
import { dbFor, STORES, TICKETS, velentsDeployment } from './deployment.ts';

const conversationOf = (ticket: any) => `/Company/Conversation/${ticket.conversation_id}`;

function freezeDate() {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  return (ms: number) => vi.setSystemTime(Date.now() + ms);
}

describe.each(STORES)('%s', (store) => {
  test('a ticket reads back, for its tenant alone', async () => {
    const { support, other, one } = await velentsDeployment({ db: dbFor(store) });
    const subject = 'طلب \u0000 😀';
    const request = {
      subject,
      description: 'Where is it?',
      identifier: 'A-1',
      category_id: one.categoryId,
      tags: ['b', 'a'],
    };
    const ticket = (await support('POST', TICKETS, request)).body.data;
    expect(ticket).toMatchObject({ subject, status: 'human_pending', priority: 'normal', channel: 'unknown' });
    expect((await support('GET', TICKETS)).body.data).toEqual([ticket]);
    expect((await support('GET', `${TICKETS}/${ticket.public_id}`)).body.data).toEqual({
      ...ticket,
      assignee: null,
      category: { id: one.categoryId, name: 'Orders' },
      tags: ['b', 'a'],
    });

    expect((await other('GET', TICKETS)).body.data).toEqual([]);
    expect((await other('GET', `${TICKETS}/${ticket.public_id}`)).status).toBe(404);
    expect((await other('GET', `${conversationOf(ticket)}/history`)).status).toBe(404);
    expect((await other('POST', `${conversationOf(ticket)}/Send`, { message: 'x' })).status).toBe(404);
    expect((await other('POST', TICKETS, request)).body.errors).toHaveProperty('category_id');
    expect((await support('GET', `${conversationOf(ticket)}/history`)).body.data).toMatchObject([
      { author: { type: 'customer', name: 'Harbour Books' }, body: 'Where is it?' },
    ]);
  });

  test('history is whole and in time order, even when the clock steps back', async () => {
    const advance = freezeDate();
    const { support } = await velentsDeployment({ db: dbFor(store) });
    const conversation = conversationOf(
      (await support('POST', TICKETS, { subject: 's', description: 'first' })).body.data,
    );
    advance(-5000);
    const sent = await Promise.all(
      [...'abcdef'].map((message) => support('POST', `${conversation}/Send`, { message })),
    );
    const [first, ...rest] = (await support('GET', `${conversation}/history`)).body.data;
    expect(rest.map(({ id }: any) => id).sort()).toEqual(sent.map(({ body }) => body.data.id).sort());
    expect(rest.every(({ created_at }: any) => created_at >= first.created_at)).toBe(true);
  });

  test('links lead through the pages, newest first', async () => {
    const { support, one, config } = await velentsDeployment({ db: dbFor(store) });
    for (let n = 0; n < 27; n++) await support('POST', TICKETS, { subject: String(n) });
    const first = (await support('GET', TICKETS)).body;
    expect(first.links).toMatchObject({ prev: null, next: `${config.url}${TICKETS}?page=2` });
    const second = (await client(first.links.next, one.supportToken)('GET', '')).body;
    expect(second).toMatchObject({ meta: { current_page: 2, total: 27, last_page: 2 }, links: { next: null } });
    expect([...first.data, ...second.data].map(({ subject }) => Number(subject))).toEqual(
      [...Array(27).keys()].reverse(),
    );
    expect((await support('GET', `${TICKETS}?page=${Number.MAX_SAFE_INTEGER}`)).body.data).toEqual([]);
    expect((await support('GET', `${TICKETS}?page=0`)).body.errors).toHaveProperty('page');
  });

  test('a token gets exactly its allowance, and more once Retry-After has passed', async () => {
    const advance = freezeDate();
    const { support, as, one } = await velentsDeployment({ db: dbFor(store) });
    const create = () => support('POST', TICKETS, { subject: 's' });
    const answers = await Promise.all(Array.from({ length: 33 }, create));
    const left = answers
      .filter(({ status }) => status === 201)
      .map(({ headers }) => headers.get('x-ratelimit-remaining'));
    expect(left.map(Number).sort((a, b) => a - b)).toEqual([...Array(30).keys()]);
    expect((await support('GET', TICKETS)).body.meta.total).toBe(30);
    expect((await as(one.spareSupportTokens[0])('POST', TICKETS, { subject: 's' })).status).toBe(201);

    advance(42_500);
    const { status, headers } = await create();
    expect([status, headers.get('retry-after'), headers.get('x-ratelimit-limit')]).toEqual([429, '18', '30']);
    advance(18_000);
    expect((await create()).headers.get('x-ratelimit-remaining')).toBe('29');
  });
});

test('at sixty times the speed, a window lasts three seconds', async () => {
  const advance = freezeDate();
  const { support, config } = await velentsDeployment({ timeScale: 60 });
  const left = async () => (await support('GET', `${TICKETS}/none`)).headers.get('x-ratelimit-remaining');
  expect([config.rateLimitWindowMs, await left()]).toEqual([3000, '39']);
  advance(2999);
  expect(await left()).toBe('38');
  advance(1);
  expect(await left()).toBe('39');
});

test('each operation takes its own kind of token, and its own ability', async () => {
  const { as, one } = await velentsDeployment();
  for (const { method, path, extensions } of velentsRoutes) {
    const status = async (token?: string) => (await as(token)(method, path, method === 'POST' ? {} : undefined)).status;
    const ability = extensions?.['x-ability'];
    const otherKind = ability ? one.agentToken : one.supportToken;
    for (const token of [undefined, 'unknown', one.revokedToken, otherKind]) expect(await status(token)).toBe(401);
    for (const [lacking, token] of Object.entries<string>(ability ? one.tokensWithout : {})) {
      expect((await status(token)) === 403, `${path} without ${lacking}`).toBe(lacking === ability);
    }
  }
  const { abilities } = (await as(one.tokensWithout['Tickets-List'])('GET', '/Company/TenantAuth/me')).body.data;
  expect(abilities).toHaveLength(5);
  expect(abilities).not.toContain('Tickets-List');
});

test('an invalid body is 422 by field, and an unreadable one is 400', async () => {
  const { support } = await velentsDeployment();
  const { status, body, headers } = await support('POST', TICKETS, { priority: 'soon', tags: [1] });
  expect([status, headers.get('x-ratelimit-limit')]).toEqual([422, '30']);
  expect(Object.keys(body.errors).sort()).toEqual(['priority', 'subject', 'tags.0']);
  expect((await support('POST', TICKETS, [])).status).toBe(422);
  expect((await support('POST', TICKETS)).status).toBe(422);
  expect((await support('POST', TICKETS, '{"subject"')).status).toBe(400);
});

test('links follow what a reverse proxy forwards, and ignore nonsense', async () => {
  const { support, config } = await velentsDeployment();
  const first = async (headers: object) => (await support('GET', TICKETS, undefined, headers)).body.links.first;
  expect(
    await first({
      'x-forwarded-proto': 'https',
      'x-forwarded-host': 'api.example.test, inner',
      'x-forwarded-prefix': '/staging/',
    }),
  ).toBe(`https://api.example.test/staging/velents${TICKETS}?page=1`);
  expect(await first({ 'x-forwarded-proto': 'ftp', 'x-forwarded-host': 'a b' })).toBe(`${config.url}${TICKETS}?page=1`);
});

test("an operator's reply and change of status show on a running server", async () => {
  const db = dbFor('SQLite');
  const { support } = await velentsDeployment({ db });
  const ticket = (await support('POST', TICKETS, { subject: 's' })).body.data;
  const store = await openStore(db);
  onTestFinished(() => store.close());
  await store.write('operator', async (db) => {
    for (const operator of ['Rana', 'Omar']) {
      await replyToTicket(db, { clock: systemClock, ids: randomIds }, ticket.public_id, { body: 'On it.', operator });
    }
    await setTicketStatus(db, ticket.public_id, 'resolved');
  });
  const shown = (await support('GET', `${TICKETS}/${ticket.public_id}`)).body.data;
  expect(shown).toMatchObject({ status: 'resolved', assignee: { name: 'Rana' } });
  expect((await support('GET', `${conversationOf(ticket)}/history`)).body.data).toMatchObject([
    { author: { type: 'agent', name: 'Rana' }, body: 'On it.' },
    { author: { type: 'agent', name: 'Omar' } },
  ]);
  await expect(store.write('operator', (db) => setTicketStatus(db, 'tkt_X', 'closed'))).rejects.toThrow(
    /no ticket tkt_X/,
  );
});
