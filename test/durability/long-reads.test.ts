import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { records as domusRecords } from '../../packages/domain/src/apis/domus/index.ts';
import { records as elvaRecords } from '../../packages/domain/src/apis/elva/index.ts';
import { records as soatRecords } from '../../packages/domain/src/apis/soat/index.ts';
import { records as velentsRecords } from '../../packages/domain/src/apis/velents/index.ts';
import type { MessageLog, Store } from '../../packages/domain/src/index.ts';
import type { Answer } from '../../packages/server/test/support/client.ts';
import { ok } from './support/callers.ts';
import { DATABASES, freshDb } from './support/databases.ts';
import { serverOn, storeOf } from './support/server.ts';

const ROWS = 700;
const LARGE = 'x'.repeat(600_000);
const numbers = (count: number, from = 0) => Array.from({ length: count }, (_, n) => String(n + from));

/** The body of an answer that has to have come in pieces. */
async function streamed(answer: Promise<Answer>): Promise<any> {
  expect((await answer).headers.get('transfer-encoding')).toBe('chunked');
  return ok(answer);
}

/** Follows a conversation's one message with changed copies of it. */
const copy = (store: Store, log: MessageLog<any>, id: string, changes: object[]) =>
  store.write(id, async (db) => {
    const [{ conversationId, position: _, ...first }] = await db.messages(log, id);
    for (const change of changes) await db.addMessage(log, conversationId, { ...first, id: randomUUID(), ...change });
  });

test.for(DATABASES)('on %s, a long conversation comes in pieces, whole and in order', async (kind, context) => {
  const db = await freshDb(kind, context);
  const { soat, elva, velents } = await serverOn(db);
  const { store } = await storeOf(db);
  const later = (field: string) => numbers(ROWS - 1, 1).map((text) => ({ [field]: text }));

  const soatId = await soat.open();
  await ok(soat.add(soatId, '0'));
  await copy(store, soatRecords.messages, soatId, later('content'));
  const page = (query: string) => soat.call('GET', `/conversations/${soatId}/messages?${query}`);
  const { data, ...frame } = await streamed(page('limit=650&offset=20'));
  expect(data.map(({ content }: any) => content)).toEqual(numbers(650, 20));
  expect(frame).toEqual({ total: ROWS, limit: 650, offset: 20 });
  expect((await streamed(page('limit=10000&offset=1'))).data).toHaveLength(ROWS - 1);
  expect((await page('limit=50')).headers.get('content-length')).not.toBeNull();

  // The first batch has nothing to show without include=all.
  const elvaId = await elva.open();
  await ok(elva.call('POST', `/${elvaId}/manual`, { message: '0' }));
  const hidden = (change: object, n: number) => (n < 640 ? { ...change, role: 'system' } : change);
  await copy(store, elvaRecords.messages, elvaId, later('content').map(hidden));
  const transcript = async (query: string) =>
    (await streamed(elva.call('GET', `/${elvaId}${query}`))).messages.map(({ content }: any) => content);
  expect(await transcript('?include=all')).toEqual(numbers(ROWS));
  expect(await transcript('')).toEqual(['0', ...numbers(ROWS - 641, 641)]);

  const { conversation_id } = await velents.open('0');
  await copy(store, velentsRecords.messages, conversation_id, later('body'));
  const history = await streamed(velents.call('GET', `/Conversation/${conversation_id}/history`));
  expect(history.data.map(({ body }: any) => body)).toEqual(numbers(ROWS));
});

test('a list of a few large records comes in pieces too', async () => {
  const { soat, velents, domus } = await serverOn('memory');
  const names = numbers(3).map((name) => name + LARGE);
  const shared = await soat.open({ name: 'shared' });
  for (const name of names) {
    await soat.open({ name });
    const chat = await ok(soat.call('POST', '/chats', { ai_provider_id: soat.tenant.aiProviderId, name }));
    const actor = await ok(soat.call('POST', `/chats/${chat.id}/actors`, { name }));
    await ok(soat.add(shared, 'Hi', { actor_id: actor.id }));
    await ok(velents.call('POST', '/Support/Tickets', { subject: name[0], identifier: 'ada', description: name }));
  }
  const starts = (items: any[]) => items.map(({ name }) => name[0]).join('');
  expect(starts((await streamed(soat.call('GET', '/conversations'))).data)).toBe('s012');
  expect(starts(await streamed(soat.call('GET', '/chats')))).toBe('210');
  expect(starts(await streamed(soat.call('GET', `/conversations/${shared}/actors`)))).toBe('012');

  const id = randomUUID();
  for (const name of names) await ok(domus.add(name, id));
  const { data } = await streamed(domus.call('GET', `/chat/conversation/${id}/history?type=latest&limit=2`));
  expect([data.messages.map(({ sequence }: any) => sequence), data.has_more]).toEqual([[2, 3], true]);
});

test("Domus' long rounds keep each turn's messages together, and count them", async (context) => {
  const db = await freshDb('SQLite', context);
  const { domus } = await serverOn(db);
  const { store } = await storeOf(db);
  const id = randomUUID();
  const turnIds: string[] = [];
  for (const text of ['old', 'a', 'b']) turnIds.push((await ok(domus.add(text, id))).data.turn_id);
  const added = numbers(ROWS).map((text, n) => ({
    turnId: turnIds[Math.floor(n / 100) % 3],
    status: n % 50 === 0 ? 'failed' : 'completed',
    segments: [{ type: 'text', text }],
  }));
  await copy(store, domusRecords.messages, id, added);

  const of = (turn: number) =>
    added.flatMap(({ turnId, status, segments }) =>
      turnId === turnIds[turn] && status === 'completed' ? [segments[0]!.text] : [],
    );
  const expected = ['a', ...of(1), 'b', ...of(2)];
  const { data } = await streamed(domus.call('GET', `/voice-agent/get-messages?conversation-id=${id}&limit=2`));
  expect(data.messages.map(({ segments }: any) => segments[0].text)).toEqual(expected);
  expect(data.count).toBe(expected.length);
});

test('a conversation too long for a prompt is refused, and Domus forgets its oldest rounds', async (context) => {
  const db = await freshDb('SQLite', context);
  const { soat, elva, domus } = await serverOn(db, { synchronous: 'normal' });
  const huge = 'x'.repeat(3_900_000);
  const [soatId, elvaId, domusId] = [await soat.open(), await elva.open(), randomUUID()];
  const generate = () => soat.call('POST', `/conversations/${soatId}/generate`, { agent_id: soat.tenant.agentId });
  for (let count = 1; count <= 5; count++) {
    await ok(soat.add(soatId, huge));
    await ok(domus.add(huge, domusId));
    if (count === 4) await ok(generate());
  }
  await ok(elva.call('POST', `/${elvaId}/manual`, { message: 'x'.repeat(32_000) }));
  await copy((await storeOf(db)).store, elvaRecords.messages, elvaId, Array(500).fill({}));
  const refusals = [await generate(), await elva.send(elvaId, 'Hi', { stream: true })];
  const error = expect.stringMatching(/16000000 characters.*tart a new/);
  expect(refusals.map(({ status, body }) => [status, body.error])).toEqual([
    [400, error],
    [409, error],
  ]);
  const { data } = await ok(domus.send('Hi', { conversation_id: domusId }));
  expect(data.contents[0].content).toBe('You said: Hi');
});

test('tags cannot be merged past what one request could set', async () => {
  const { soat } = await serverOn('memory');
  const path = `/conversations/${await soat.open()}/tags`;
  await ok(soat.call('PATCH', path, { a: 'x'.repeat(3_000_000) }));
  const refused = await soat.call('PATCH', path, { b: 'x'.repeat(2_000_000) });
  expect([refused.status, refused.body.error]).toEqual([400, expect.stringMatching(/4194304 characters/)]);
  expect(Object.keys(await ok(soat.call('GET', path)))).toEqual(['a']);
});
