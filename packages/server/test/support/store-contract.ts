import {
  acquireLease,
  addToCounter,
  type Collection,
  createRuntime,
  type Queue,
  randomIds,
  readCounter,
  type Store,
  silentLog,
  systemClock,
} from '@turnwise/domain';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';

const things: Collection<any> = { name: 'things', keys: (thing) => thing.keys ?? [], rank: (thing) => thing.rank ?? 0 };
const log = { name: 'log', firstPosition: 1 };
const ids = (items: { id: string }[]) => items.map(({ id }) => id).join('');
const places = (items: any[]) => items.map(({ id, position }) => `${id}${position}`).join(' ');

/** What every store must do. `open` gives an empty one. */
export function storeContract(open: () => Promise<Store>) {
  async function fresh(...records: object[]) {
    const store = await open();
    onTestFinished(() => store.close());
    await store.write('seed', async (db) => {
      for (const record of records) await db.put(things, record);
    });
    return store;
  }
  const portsOn = (store: Store, clock = systemClock): any => ({
    store,
    clock,
    ids: randomIds,
    log: silentLog,
    timeScale: 1e4,
  });

  test('any text round-trips in values, ids and keys', async () => {
    const texts = ['a', 'a\0', 'a\0b', '\ud800', '\udc00', '😀 שלום', "'; drop table records; --", 'A', '__proto__'];
    const value = '{"z":1,"__proto__":{"a":"\\u0000\\ud800"},"a":[null,1.5]}';
    const store = await fresh(...texts.map((id) => ({ id, keys: [id], value: JSON.parse(value) })));
    for (const id of texts) {
      await store.write(id, (db) => db.addMessage(log, id, { id }));
      await store.read(async (db) => {
        expect(JSON.stringify((await db.get(things, id)).value)).toBe(value);
        expect(ids(await db.find(things, { keys: [id] }))).toBe(id);
        expect(await db.messages(log, id)).toEqual([{ id, conversationId: id, position: 1 }]);
      });
    }
  });

  test('an id or a key may be longer than an index entry', async () => {
    const long = randomIds.hex(20_000);
    const store = await fresh({ id: `${long}a`, keys: [long] }, { id: `${long}b`, keys: [`${long}b`] });
    expect(ids(await store.read((db) => db.find(things, { keys: [long] })))).toBe(`${long}a`);
    expect((await store.read((db) => db.get(things, `${long}b`))).keys).toEqual([`${long}b`]);
  });

  test('finds by any key, once each, by rank and then by age', async () => {
    const store = await fresh(
      { id: 'c', keys: ['x', 'y', 'x'] },
      { id: 'a', keys: ['x'], rank: 2 },
      { id: 'b', keys: ['y'] },
      { id: 'd', keys: ['x'], rank: -1.5 },
      { id: 'e' },
    );
    await store.read(async (db) => {
      const find = async (query: object) => ids(await db.find(things, { keys: ['x', 'y'], ...query }));
      expect(await find({})).toBe('dcba');
      expect(await find({ keys: ['x'], maxRank: 0 })).toBe('dc');
      expect(await find({ limit: 2, offset: 1 })).toBe('cb');
      expect(await find({ order: 'descending', limit: 2, offset: 1 })).toBe('bc');
      expect(await find({ limit: 0 })).toBe('');
      expect(await find({ offset: Number.MAX_SAFE_INTEGER, order: 'descending' })).toBe('');
      expect(await find({ keys: [] })).toBe('');
      expect(await db.count(things, { keys: ['x', 'y'] })).toBe(4);
      expect(ids(await db.all(things))).toBe('cabde');
      expect(await db.get({ name: 'others' }, 'a')).toBeUndefined();
    });
  });

  test('a replaced record keeps its age and takes its new keys, and a deleted one is gone', async () => {
    const store = await fresh({ id: 'a', keys: ['old'] }, { id: 'b', keys: ['new'] }, { id: 'c', keys: ['new'] });
    await store.write('lock', async (db) => {
      await db.put(things, { id: 'a', keys: ['new'] });
      await db.delete(things, 'c');
      await db.put(things, { id: 'd' });
      expect(ids(await db.find(things, { keys: ['new'] }))).toBe('ab');
      expect(await db.count(things, { keys: ['old'] })).toBe(0);
      expect(await db.get(things, 'c')).toBeUndefined();
    });
  });

  test('messages append, take a free position, and move up from a taken one', async () => {
    const store = await fresh();
    await store.write('lock', async (db) => {
      const add = (id: string, position?: number) => db.addMessage(log, 'one', { id }, position);
      const list = async (range?: object) => places(await db.messages(log, 'one', range));
      await db.addMessage(log, 'two', { id: 'z' });
      for (const [id, position] of [['a'], ['b'], ['c', 7], ['d'], ['e', 2], ['f', 5]] as any) await add(id, position);
      expect(await list()).toBe('a1 e2 b3 f5 c8 d9');
      expect(await list({ after: 2, before: 9 })).toBe('b3 f5 c8');
      expect(await list({ order: 'descending', before: 9, limit: 2, offset: 1 })).toBe('f5 b3');

      await db.deleteMessage(log, 'e');
      await db.replaceMessage(log, { id: 'b', text: 'new' } as any);
      expect(await db.message(log, 'b')).toEqual({ id: 'b', text: 'new', conversationId: 'one', position: 3 });
      expect(await list({ limit: 2 })).toBe('a1 b3');
      expect(await db.countMessages(log, 'one')).toBe(5);
      await add('g', 2 ** 52);
      expect((await add('h')).position).toBe(2 ** 52 + 1);

      await db.deleteMessages(log, 'one');
      expect([await list(), await db.message(log, 'a')]).toEqual(['', undefined]);
      expect(places(await db.messages(log, 'two'))).toBe('z1');
      expect([await db.countMessages(log, 'one'), await db.countMessages(log, 'two')]).toEqual([0, 1]);
    });
  });

  test('batches, one after the other, hold what one query finds, and each keeps to its budget', async () => {
    const padding = (n: number) => 'é'.repeat(n % 5 === 0 ? 5000 : n);
    const keysOf = (n: number) => ['x', 'y', 'z'].filter((_, bit) => (n >> bit) & 1);
    const all = Array.from({ length: 24 }, (_, n) => ({ id: `${n},`, keys: keysOf(n), rank: n % 3, text: padding(n) }));
    const store = await fresh(...all);
    await store.write('lock', async (db) => {
      for (const [n, record] of all.entries()) await db.addMessage(log, 'one', record, 2 * n);
    });
    const cases = fc.record({
      keys: fc.subarray(['x', 'y', 'z']),
      maxRank: fc.option(fc.nat(2), { nil: undefined }),
      order: fc.constantFrom('ascending' as const, 'descending' as const),
      limit: fc.nat(30),
      offset: fc.nat(8),
      budget: fc.record({ items: fc.integer({ min: 1, max: 9 }), size: fc.constantFrom(1, 300, 30_000) }),
    });
    const property = fc.asyncProperty(cases, ({ budget, ...query }) =>
      store.read(async (db) => {
        async function gather(read: (query: any) => Promise<any>) {
          const found: any[] = [];
          for (let rest: object | undefined = query; rest; ) {
            const { items, size, next }: any = await read(rest);
            expect(items.length <= 1 || (items.length <= budget.items && size <= budget.size)).toBe(true);
            found.push(...items);
            rest = next && { ...query, from: next, offset: 0, limit: query.limit - found.length };
          }
          return found.map(({ id, text }) => id + text.length);
        }
        const page = (items: typeof all) =>
          (query.order === 'descending' ? items.toReversed() : items)
            .slice(query.offset, query.offset + query.limit)
            .map(({ id, text }) => id + text.length);
        const matches = all
          .filter(({ keys, rank }) => keys.some((key) => query.keys.includes(key)) && rank <= (query.maxRank ?? 9))
          .sort((a, b) => a.rank - b.rank);
        expect(await gather((rest) => db.findBatch(things, rest, budget))).toEqual(page(matches));
        expect(await gather((rest) => db.messageBatch(log, 'one', rest, budget))).toEqual(page(all));
        expect(await db.count(things, query)).toBe(matches.length);
      }),
    );
    await fc.assert(property, { seed: 16, numRuns: 40 });
  });

  test('a bookmark follows its message up, so that no message is read twice', async () => {
    const store = await fresh();
    await store.write('lock', async (db) => {
      const budget = { items: 2, size: 1000 };
      for (const id of 'abcd') await db.addMessage(log, 'one', { id });
      const { next: from } = await db.messageBatch(log, 'one', {}, budget);
      await db.addMessage(log, 'one', { id: 'z' }, 1);
      expect(places((await db.messageBatch(log, 'one', { from }, budget)).items)).toBe('c4 d5');
    });
  });

  test('the total of a list follows puts, new ranks, new keys and deletes', async () => {
    const store = await fresh();
    const counted = { ...things, name: 'soat/conversations' };
    await store.write('lock', async (db) => {
      const totals = async () => [await db.count(counted, { keys: ['x'] }), await db.count(counted, { keys: ['y'] })];
      for (const id of 'abc') await db.put(counted, { id, keys: ['x'] });
      await db.put(counted, { id: 'a', keys: ['x', 'y'], rank: 1 });
      expect([await totals(), ids(await db.find(counted, { keys: ['x'] }))]).toEqual([[3, 1], 'bca']);
      await db.put(counted, { id: 'b', keys: ['y'], rank: 2 });
      await db.delete(counted, 'a');
      expect(await totals()).toEqual([1, 1]);
      await db.delete(counted, 'b');
      expect(await totals()).toEqual([1, 0]);
    });
  });

  test('a nested transaction that would wait for the outer one throws, and undoes it', async () => {
    const store = await fresh();
    const outer = store.write('lock', async (db) => {
      await addToCounter(db, 'outer');
      await store.write('lock', (inner) => addToCounter(inner, 'inner'));
    });
    await expect(outer).rejects.toThrow(/nested read or write/);
    const values = await store.write('lock', async (db) => [
      await readCounter(db, 'outer'),
      await readCounter(db, 'inner'),
    ]);
    expect(values).toEqual([0, 0]);
  });

  test('a failed transaction leaves nothing behind', async () => {
    const store = await fresh({ id: 'a', keys: ['x'] }, { id: 'b', keys: ['x'] });
    await store.write('lock', async (db) => {
      for (const id of 'mn') await db.addMessage(log, 'one', { id });
    });
    const committed = vi.fn();
    const failing = store.write('lock', async (db) => {
      await db.delete(things, 'a');
      await db.put(things, { id: 'b' });
      await db.addMessage(log, 'one', { id: 'o' }, 1);
      await db.deleteMessages(log, 'one');
      db.afterCommit(committed);
      throw new Error('no');
    });
    await expect(failing).rejects.toThrow('no');
    expect(ids(await store.read((db) => db.find(things, { keys: ['x'] })))).toBe('ab');
    expect(places(await store.read((db) => db.messages(log, 'one')))).toBe('m1 n2');
    expect(committed).not.toHaveBeenCalled();
  });

  test('concurrent writes under one lock all count', async () => {
    const store = await fresh();
    const writes = Array.from({ length: 30 }, (_, n) => [
      store.write(`own/${n}`, (db) => addToCounter(db, 'total', 2)),
      store.write('one', (db) => db.addMessage(log, 'one', { id: `m${n}` })),
    ]);
    await Promise.all(writes.flat());
    expect(await store.read((db) => readCounter(db, 'total'))).toBe(60);
    const positions = (await store.read((db) => db.messages(log, 'one'))).map(({ position }) => position);
    expect(positions).toEqual(Array.from({ length: 30 }, (_, n) => n + 1));
  });

  test('a lease has one holder across processes, and a waiter can give up', async () => {
    const store = await fresh();
    const first = await acquireLease(portsOn(store), 'turn');
    for (const other of [store, { ...store }]) {
      await expect(acquireLease(portsOn(other), 'turn', AbortSignal.timeout(40))).rejects.toThrow(/timeout/);
    }
    const next = acquireLease(portsOn({ ...store }), 'turn');
    await first.release();
    await (await next).release();
  });

  test("a dead process's lease runs out", async () => {
    const store = await fresh();
    await acquireLease(portsOn({ ...store }, { now: () => Date.now() - 60_000, after: () => () => {} }), 'turn');
    const lease = acquireLease(portsOn(store), 'turn', AbortSignal.timeout(5000));
    await expect(lease.then(({ release }) => release())).resolves.toBeUndefined();
  });

  test('jobs keep the order of their lane through retries, and hold up no other lane', async () => {
    const store = await fresh();
    const done: string[] = [];
    const queue: Queue<string> = {
      name: 'queue',
      async run(name, { attempt }) {
        if (name === 'a1' && !done.includes('b2')) return { retryInMs: 1 };
        if (name === 'a2' && attempt < 3) throw new Error('not yet');
        if (name === 'a3') throw new Error('never');
        done.push(name);
      },
    };
    const { services, stop } = createRuntime(portsOn(store), [queue]);
    await store.write('lock', async (db) => {
      for (const name of ['a1', 'a2', 'a3', 'a4', 'b1', 'b2'])
        await services.jobs.add(db, queue, name, { lane: name[0] });
    });
    await vi.waitFor(() => expect(done).toEqual(['b1', 'b2', 'a1', 'a2', 'a4']), 20_000);
    await stop();
  });

  test('a job that a shutdown cut short runs in the next process, once', async () => {
    const store = await fresh();
    const attempts: number[] = [];
    const queue: Queue<null> = {
      name: 'queue',
      async run(_, { attempt, signal }) {
        attempts.push(attempt);
        if (attempt === 1) await new Promise((_, reject) => signal.addEventListener('abort', reject));
      },
    };
    const first = createRuntime(portsOn(store), [queue]);
    await store.write('lock', (db) => first.services.jobs.add(db, queue, null));
    await vi.waitFor(() => expect(attempts).toEqual([1]), 20_000);
    await first.stop();

    const next = [1, 2].map(() => createRuntime(portsOn(store), [queue]));
    for (const runtime of next) runtime.wake();
    for (const runtime of next) await runtime.idle();
    for (const runtime of next) await runtime.stop();
    expect(attempts).toEqual([1, 2]);
  });
}
