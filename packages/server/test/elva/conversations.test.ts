import { describe, expect, test } from 'vitest';
import { elvaServer, STORES } from './deployment.ts';

const WRITES = [
  ['POST', '/messages', { message: 'Hi' }],
  ['PATCH', '/metadata', { metadata: {} }],
  ['POST', '/manual', { message: 'Hi' }],
] as const;
const BY_ID = [...WRITES, ['GET', '', undefined], ['POST', '/end', undefined]] as const;

const statuses = (call: any, id: string, operations: readonly (readonly unknown[])[]) =>
  Promise.all(operations.map(async ([method, path, body]) => (await call(method, `/${id}${path}`, body)).status));

describe.each(STORES)('on %s', (_, db) => {
  test("a conversation needs one of the company's agents, in either letter case", async () => {
    const { call, one, two } = await elvaServer({ db: db() });
    const { status, body } = await call('POST', '', { agentId: one.agentId.toUpperCase() });
    expect([status, body.agentId]).toEqual([201, one.agentId]);
    expect((await call('GET', `/${body.conversationId}`)).body).toEqual({ ...body, status: 'active', messages: [] });
    expect((await call('POST', '', { agentId: two.agentId })).status).toBe(404);
  });

  test('every operation refuses bad keys, other companies and unknown ids, and changes nothing', async () => {
    const { as, call, open, one, two } = await elvaServer({ db: db() });
    const { id } = await open();
    for (const key of [undefined, 'be_short', `be_${'0'.repeat(64)}`, one.revokedToken]) {
      expect(await statuses(as(key), id, BY_ID)).toEqual([401, 401, 401, 401, 401]);
    }
    expect(await statuses(as(two.token), id, BY_ID)).toEqual([403, 403, 403, 403, 403]);
    expect(await statuses(call, `%00${'x'.repeat(4000)}`, BY_ID)).toEqual([404, 404, 404, 404, 404]);
    expect((await call('GET', `/${id}`)).body).toMatchObject({ status: 'active', messages: [] });
  });

  test('an ended conversation takes no write, ends again, and still reads', async () => {
    const { call, open } = await elvaServer({ db: db() });
    const { id, send, history } = await open();
    await send('Hello');
    for (const _ of [1, 2]) {
      expect((await call('POST', `/${id}/end`)).body).toEqual({ conversationId: id, status: 'ended' });
    }
    expect(await statuses(call, id, WRITES)).toEqual([409, 409, 409]);
    expect((await send('Hi', { stream: true })).status).toBe(409);
    expect(await history()).toEqual(['user: Hello', 'assistant: You said: Hello']);
  });

  test('a manual message reads back whole, with its attribution only, and needs no credits', async () => {
    const { as, one } = await elvaServer({ db: db() });
    const call = as(one.noCreditsToken);
    const { conversationId: id } = (await call('POST', '', { agentId: one.noCreditsAgentId })).body;
    const message = ' a\u0000b 🙂 שלום \ud800';
    const receipts = [];
    for (const username of ['Dana', ' \t', undefined]) {
      receipts.push((await call('POST', `/${id}/manual`, { message, username, metadata: { username: 'x' } })).body);
    }
    expect(receipts.map(({ addedBy }) => addedBy)).toEqual(['Dana', 'admin', 'admin']);
    expect((await call('GET', `/${id}`)).body.messages).toEqual(
      receipts.map(({ addedBy: username, timestamp }) => ({
        role: 'admin',
        content: message,
        timestamp,
        metadata: { username, source: 'api' },
      })),
    );
  });
});

test("a bad body is explained in zod's flattened form", async () => {
  const { call, open } = await elvaServer();
  const { send } = await open();
  expect((await send('', { customTools: [{ name: 'a', description: 'b', url: 'https://a.test' }] })).body).toEqual({
    error: expect.any(String),
    details: {
      formErrors: [],
      fieldErrors: {
        message: [expect.stringContaining('fewer than 1')],
        customTools: ['The field "customTools.0.method" is required.'],
      },
    },
  });
  expect((await call('POST', '', '[]')).body.details).toEqual({
    formErrors: ['The request body must be object.'],
    fieldErrors: {},
  });
});

test('a conversation without an agent reads, but takes no turn', async () => {
  const { call, one } = await elvaServer();
  expect((await call('GET', `/${one.orphanConversationId}`)).body).toMatchObject({ agentId: null, status: 'active' });
  expect(await statuses(call, one.orphanConversationId, WRITES)).toEqual([409, 200, 201]);
});
