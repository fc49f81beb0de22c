import { describe, expect, type TestContext, test } from 'vitest';
import { records, setCredits } from '../../packages/domain/src/apis/elva/index.ts';
import { client } from '../../packages/server/test/support/client.ts';
import { modelEndpoint } from '../../packages/server/test/support/model-endpoint.ts';
import { receiver } from '../../packages/server/test/velents/deployment.ts';
import { ok } from './support/callers.ts';
import { DATABASES, freshDb } from './support/databases.ts';
import { eventually, serverOn, storeOf } from './support/server.ts';

const numbers = (length: number, from = 0) => Array.from({ length }, (_, index) => from + index);
const tally = (answers: { status: number }[]) =>
  answers.reduce<Record<number, number>>(
    (all, { status }) => Object.assign(all, { [status]: (all[status] ?? 0) + 1 }),
    {},
  );

describe.each(DATABASES)('two servers on one %s', (kind) => {
  /** They start at once, so both try to migrate and to seed. */
  async function twoServers(context: TestContext, options = {}) {
    const db = await freshDb(kind, context);
    const [a, b] = await Promise.all([serverOn(db, options), serverOn(db, options)]);
    const atOnce = <T>(count: number, work: (server: typeof a, index: number) => Promise<T>) =>
      Promise.all(numbers(count).map((index) => work(index % 2 ? a : b, index)));
    return { db, a, b, atOnce };
  }

  test('give each message a position or a sequence of its own', async (context) => {
    const { a, b, atOnce } = await twoServers(context);
    const id = await a.soat.open();
    await atOnce(30, ({ soat }, n) => ok(soat.add(id, `${n}`, n % 3 ? {} : { position: 0 })));
    const { data, total } = await b.soat.list(id);
    expect([total, data.map(({ position }: any) => position)]).toEqual([30, numbers(30)]);

    const voice = crypto.randomUUID();
    await atOnce(20, ({ domus }, n) => ok(domus.add(`${n}`, voice)));
    expect((await a.domus.history(voice)).map(({ sequence }) => sequence)).toEqual(numbers(20, 1));

    await atOnce(20, ({ soat }, n) => ok(soat.call('PATCH', `/conversations/${id}/tags`, { [`k${n}`]: 'v' })));
    expect(Object.keys(await ok(b.soat.call('GET', `/conversations/${id}/tags`)))).toHaveLength(20);
  });

  test('spend each credit once, and both see a key revoked', async (context) => {
    const { db, a, atOnce } = await twoServers(context);
    const { store, keyOf, credits } = await storeOf(db);
    const { token } = a.elva.tenant;
    const key = await keyOf(token);
    await store.write('test', (db) => setCredits(db, key.tenantId, 5));
    const ids = await atOnce(12, ({ elva }) => elva.open());
    expect(tally(await atOnce(12, ({ elva }, n) => elva.send(ids[n]!, 'Hi')))).toEqual({ 200: 5, 402: 7 });
    expect(await credits(token)).toBe(0);

    await store.write('test', (db) => db.put(records.credentials, { ...key, revoked: true }));
    expect(tally(await atOnce(2, ({ elva }) => elva.call('GET', `/${ids[0]}`)))).toEqual({ 401: 2 });
  });

  test("share a token's rate limit", async (context) => {
    const { a, atOnce } = await twoServers(context);
    const { supportToken } = a.velents.tenant;
    const answers = await atOnce(50, ({ urls }) =>
      client(urls.velents!, supportToken)('GET', '/Company/Support/Tickets'),
    );
    expect(tally(answers)).toEqual({ 200: 40, 429: 10 });
    const remaining = answers
      .filter(({ status }) => status === 200)
      .map(({ headers }) => headers.get('x-ratelimit-remaining'));
    expect(remaining.map(Number).sort((x, y) => x - y)).toEqual(numbers(40));
  });

  test("take turns one after the other, and interrupt each other's", async (context) => {
    const { a, b, atOnce } = await twoServers(context, { listeners: true });
    const steps = [...Array(13).fill({ text: 'Yes' }), { delayMs: 1 }];
    const model = await modelEndpoint(steps, a.config.listeners!.model);
    const historiesSeen = () =>
      model.prompts().map(({ messages }) => messages.filter(({ role }: any) => role !== 'system').length);

    const id = await a.withModel.elva.open();
    await atOnce(6, ({ elva }, n) => ok(elva.send(id, `${n}`)));
    const { conversation_id } = (await ok(a.withModel.domus.send('First'))).data;
    await atOnce(6, ({ withModel }, n) => ok(withModel.domus.send(`${n}`, { conversation_id })));
    expect(historiesSeen()).toEqual([1, 3, 5, 7, 9, 11, 1, 3, 5, 7, 9, 11, 13]);

    const stalled = a.withModel.domus.send('Last', { conversation_id });
    await eventually(() => expect(model.requests).toHaveLength(14));
    const [turn_id] = await b.withModel.domus.activeTurns();
    await ok(b.withModel.domus.call('POST', `/chat/turn/${turn_id}/interrupt`, { conversation_id, turn_id }));
    expect((await ok(stalled)).data).toMatchObject({ turn_id, contents: [] });
  });

  test('deliver each webhook once and in order, though the one that accepted it has gone', async (context) => {
    const { a, b, atOnce } = await twoServers(context, { timeScale: 20 });
    let open = false;
    const hooks = await receiver(() => (open ? 200 : 500));
    await atOnce(6, ({ velents }, n) => ok(velents.dispatch(hooks.url, { n })));
    await a.close();
    open = true;
    await hooks.ended(6);
    await b.close();
    for (const id of numbers(6, 1)) {
      expect(hooks.types(id).join(' ')).toBe('onStarted onMessage onMessage onUpdate onMessage onUpdate onEnded');
    }
  });
});
