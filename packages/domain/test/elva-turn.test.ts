import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { appendEntry, elva, newConversation, readCredits, records } from '../src/apis/elva/index.ts';
import { beginTurn } from '../src/apis/elva/turn.ts';
import {
  createMemoryStore,
  createRuntime,
  createScriptedModel,
  deriveKeys,
  seededIds,
  silentLog,
  systemClock,
} from '../src/index.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** One process, with a company that can pay for one turn and has the conversations `a` and `b`. */
async function boot() {
  const store = createMemoryStore();
  const base = { clock: systemClock, ids: seededIds(1), keys: deriveKeys('test'), log: silentLog, timeScale: 1 };
  const { services } = createRuntime({ ...base, store, model: createScriptedModel(base), outbound: null as any }, []);
  await store.write('seed', async (db) => {
    await elva.world.seed(db, { companies: [{ id: 'shop', credits: 1, agents: [{ id: 'clerk' }] }] }, services);
    for (const id of ['a', 'b']) {
      await db.put(records.conversations, newConversation(services, { id, tenantId: 'shop', agentId: 'clerk' }));
    }
  });
  const context = { ...services, caller: { companyId: 'shop' } };
  const request = { message: 'Hi', systemMessage: undefined, customTools: [] };
  return {
    store,
    context,
    begin: (conversationId: string, signal = new AbortController().signal) =>
      beginTurn(context, { ...request, conversationId, signal }),
    state: () =>
      store.read(async (db) => [await readCredits(db, 'shop'), await db.countMessages(records.messages, 'a')]),
  };
}

async function finish(turn: AsyncIterable<unknown>) {
  for await (const _ of turn);
}

test('a turn that a crash cut short frees its conversation and its credit', async () => {
  const crashed = await boot();
  await crashed.begin('a');
  vi.clearAllTimers();
  const { store, begin, state } = await boot();
  store.restore(crashed.store.snapshot());

  await expect(begin('b')).rejects.toMatchObject({ status: 402 });
  const next = begin('a').then(finish);
  await vi.advanceTimersByTimeAsync(10_000);
  await next;
  expect([await state(), vi.getTimerCount()]).toEqual([[0, 2], 0]);
});

test('a process that stalled cannot spend a credit that another turn has taken', async () => {
  const { begin, state } = await boot();
  const stalled = await begin('a');
  vi.setSystemTime(Date.now() + 10_000);
  await finish(await begin('b'));
  await expect(finish(stalled)).rejects.toMatchObject({ status: 402 });
  expect(await state()).toEqual([0, 0]);
});

test('a long turn keeps its credit, until its caller leaves without reading on', async () => {
  const { begin, state } = await boot();
  const caller = new AbortController();
  await (await begin('a', caller.signal))[Symbol.asyncIterator]().next();
  await vi.advanceTimersByTimeAsync(60_000);
  await expect(begin('b')).rejects.toMatchObject({ status: 402 });
  caller.abort();
  await finish(await begin('a'));
  expect(await state()).toEqual([0, 2]);
});

test('a conversation that ends during a turn does not get its messages', async () => {
  const { context, begin, state } = await boot();
  const turn = await begin('a');
  await elva.handlers.endConversation({ path: { conversationId: 'a' } } as any, context as any);
  await expect(finish(turn)).rejects.toMatchObject({ status: 409 });
  expect([await state(), vi.getTimerCount()]).toEqual([[1, 0], 0]);
});

test('a turn is refused once its agent is gone', async () => {
  const { store, begin } = await boot();
  await store.write('agent', (db) => db.delete(records.agents, 'clerk'));
  await expect(begin('a')).rejects.toMatchObject({ status: 409 });
});

test("a transcript's times never go backwards", async () => {
  const { store, context } = await boot();
  const append = (at: number) =>
    store.write('a', (db) => appendEntry(db, context, 'a', { role: 'user', content: '' }, at));
  expect([await append(20), await append(10)].map(({ createdAt }) => createdAt)).toEqual([20, 20]);
});
