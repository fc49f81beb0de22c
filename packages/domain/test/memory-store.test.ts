import { expect, test } from 'vitest';
import { createMemoryStore, seededIds, snapshotFromJson, snapshotToJson } from '../src/index.ts';

const things = { name: 'things', keys: () => ['all'] };
const log = { name: 'log', firstPosition: 0 };

test('a snapshot is untouched by later writes, and can be restored again and again', async () => {
  const store = createMemoryStore();
  const add = (id: string) =>
    store.write('lock', async (db) => {
      await db.put(things, { id });
      await db.addMessage(log, 'one', { id }, 0);
    });
  const contents = () =>
    store.read(async (db) => [...(await db.find(things, { keys: ['all'] })), ...(await db.messages(log, 'one'))]);
  await add('a');
  const [snapshot, before] = [store.snapshot(), await contents()];

  for (const id of 'bc') {
    await add(id);
    const late = add('late');
    store.restore(snapshot);
    await late;
    expect(await contents()).toEqual(before);
  }
  store.restore();
  expect(await contents()).toEqual([]);
});

test('a snapshot goes through JSON text, and keeps its order for later writes', async () => {
  const [store, other] = [createMemoryStore(), createMemoryStore()];
  await store.write('lock', async (db) => {
    for (const id of ['b', 'a', '__proto__']) {
      await db.put(things, { id });
      await db.addMessage(log, 'one', { id }, 0);
    }
  });
  other.restore(snapshotFromJson(JSON.parse(JSON.stringify(snapshotToJson(store.snapshot())))));
  const found = await other.write('lock', async (db) => {
    await db.put(things, { id: 'new' });
    return [...(await db.find(things, { keys: ['all'] })), ...(await db.messages(log, 'one'))];
  });
  expect(found.map(({ id }) => id)).toEqual(['b', 'a', '__proto__', 'new', '__proto__', 'a', 'b']);
});

test.each([
  [null, /no version/],
  [{ version: 9 }, /version 9/],
  [{ version: 1, records: {} }, /no "messages"/],
  [{ version: 1, records: { things: [{ id: 'a', serial: 1, rank: 0, keys: [], json: '{' }] } }, /"things" are damaged/],
])('%j is refused as a snapshot', (json, message) => {
  expect(() => snapshotFromJson(json)).toThrow(message);
});

test('seeded ids repeat, and can be wound back', () => {
  const ids = seededIds(7);
  const { state } = ids;
  const first = [ids.uuid(), ids.alphanumeric(16)];
  ids.state = state;
  expect([ids.uuid(), ids.alphanumeric(16)]).toEqual(first);
  expect(first.join(' ')).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12} \w{16}$/);
  expect(seededIds(8).uuid()).not.toBe(first[0]);
});
