import { expect, test } from 'vitest';
import { receiver } from '../../packages/server/test/velents/deployment.ts';
import { ok } from './support/callers.ts';
import { DATABASES, freshDb } from './support/databases.ts';
import { serverOn } from './support/server.ts';

const TEXT = "a\u0000b 👩‍👩‍👧 \u202eשלום مرحبا e\u0301 \ud800 \ufeff\uffff \\u0000 '); -- $1 ? %s\r\nend";
const KEYS = ['z', '__proto__', 'constructor', 'toJSON', 'A', 'a', 'a.b', '', TEXT];
const MAP = Object.fromEntries(KEYS.map((key) => [key, TEXT]));

/** As JSON, which also compares the order of keys. */
const expectSame = (read: unknown, sent: unknown) => expect(JSON.stringify(read)).toBe(JSON.stringify(sent));

test.for(['memory', ...DATABASES])('text and keys read back from %s as they were sent', async (kind, context) => {
  const { soat, elva, velents, domus } = await serverOn(await freshDb(kind, context));

  const soatId = await soat.open({ name: TEXT });
  await ok(soat.add(soatId, TEXT, { metadata: { nested: MAP } }));
  await ok(soat.call('PUT', `/conversations/${soatId}/tags`, MAP));
  await ok(soat.call('PATCH', `/conversations/${soatId}/tags`, MAP));
  const [{ content, metadata }] = (await soat.list(soatId)).data;
  expectSame([content, metadata], [TEXT, { nested: MAP }]);
  expectSame(await ok(soat.call('GET', `/conversations/${soatId}/tags`)), MAP);
  expectSame((await ok(soat.call('GET', `/conversations/${soatId}`))).name, TEXT);

  const elvaId = await elva.open();
  await ok(elva.send(elvaId, TEXT));
  expectSame(await elva.history(elvaId), [TEXT, `You said: ${TEXT}`]);
  expectSame((await ok(elva.call('PATCH', `/${elvaId}/metadata`, { metadata: MAP }))).metadata, MAP);

  const { conversation_id: ticket } = await velents.open(TEXT);
  expectSame((await ok(velents.call('GET', `/Conversation/${ticket}/history`))).data[0].body, TEXT);
  const hooks = await receiver();
  await ok(velents.dispatch(hooks.url, MAP));
  await hooks.ended();
  expectSame(hooks.accepted.at(-1).conversation.values, MAP);

  const { conversation_id } = (await ok(domus.send(TEXT))).data;
  expectSame(await domus.texts(conversation_id), [TEXT, `You said: ${TEXT}`]);

  // As an id or a filter, such text names nothing.
  const id = `%00%F0%9F%92%AC'${'x'.repeat(3000)}`;
  expect((await soat.add(id, 'Hi')).status).toBe(404);
  expect((await ok(soat.call('GET', `/conversations?actor_id=${id}`))).total).toBe(0);
  expect((await velents.call('GET', `/Conversation/${id}/history`)).status).toBe(404);
});
