import { expect, test } from 'vitest';
import { createMemoryStore, seededIds } from '../src/index.ts';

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

test('seeded ids repeat, and can be wound back', () => {
  const ids = seededIds(7);
  const { state } = ids;
  const first = [ids.uuid(), ids.alphanumeric(16)];
  ids.state = state;
  expect([ids.uuid(), ids.alphanumeric(16)]).toEqual(first);
  expect(first.join(' ')).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12} \w{16}$/);
  expect(seededIds(8).uuid()).not.toBe(first[0]);
});
