import { createMock, type MockStorage } from '@turnwise/mock';
import { describe, expect, test, vi } from 'vitest';
import { BASE_URL, start, startChat, textMessage } from './setup.ts';

const throughJson = <T>(value: T): T => JSON.parse(JSON.stringify(value));

function newStorage(items = new Map<string, string>()): MockStorage & { items: Map<string, string> } {
  return {
    items,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
  };
}

/** The old page gets no chance to write anything more. */
const reload = ({ items }: ReturnType<typeof newStorage>) => newStorage(new Map(items));

describe('a snapshot as JSON', () => {
  test('restores every API into another mock, and seeded ids go on', async () => {
    const one = start({ seed: 1 });
    const conversationId = await one.mock.elva.addConversation({ messages: ['\u0000 \ud800 😀', 'Hello!'] });
    await Promise.all([one.mock.soat.addConversations(3), one.mock.velents.addTickets(2)]);
    await one.domus.sendChatMessage(textMessage('Hi'));
    const read = ({ elva, soat, velents, domus }: typeof one) =>
      Promise.all([
        elva.getConversation({ path: { conversationId } }),
        soat.listConversations(),
        velents.listTickets().then(({ data }) => data),
        domus.listChatConversations(),
      ]);
    const snapshot = await one.mock.snapshot();
    expect(throughJson(snapshot)).toStrictEqual(snapshot);

    const two = start({ baseUrl: 'https://other.example.test', seed: 1 });
    await two.mock.restore(throughJson(snapshot));
    expect(await read(two)).toEqual(await read(one));
    expect(await two.mock.soat.addConversation()).toBe(await one.mock.soat.addConversation());
  });

  test('may still be loading', async () => {
    const { mock, soat } = start();
    await mock.soat.addConversation();
    const snapshot = throughJson(await mock.snapshot());
    mock.reset();
    await mock.restore(Promise.resolve(snapshot));
    expect((await soat.listConversations()).total).toBe(1);
  });

  test('that cannot be restored is refused, and the state stays', async () => {
    const { mock, soat } = start();
    const good = await mock.snapshot();
    await mock.soat.addConversation();
    const domus = { ...(good.apis.domus as object), data: { version: 1, records: { a: [1] } } };
    for (const [bad, message] of [
      [undefined, 'This is no snapshot of elva.'],
      [throughJson(mock.snapshot()), 'await mock.snapshot()'],
      [JSON.stringify(good), 'Pass it through JSON.parse.'],
      [{ ...good, formatVersion: 2 }, 'Upgrade @turnwise/mock.'],
      [{ ...good, apis: { ...good.apis, domus } }, 'This snapshot of domus is damaged.'],
    ] as const) {
      expect(() => mock.restore(bad as never)).toThrow(message);
    }
    expect((await soat.listConversations()).total).toBe(1);
  });
});

describe('storage', () => {
  test('has each write by the time that it is acknowledged', async () => {
    vi.useFakeTimers();
    const storage = newStorage();
    const { mock, soat, path, stream } = await startChat({ storage });
    expect(mock.resumed).toBe(false);
    const { id } = await soat.createConversation({ body: {} });
    expect((await start({ storage: reload(storage) }).soat.listConversations()).data).toMatchObject([{ id }]);

    const next = start({ storage });
    for await (const event of await stream()) if (event.type === 'done') break;
    const last = start({ storage: reload(storage) });
    expect((await last.elva.getConversation({ path })).messages).toHaveLength(2);
    expect(next.mock.resumed).toBe(true);
  });

  test('lets a Domus turn go on after a reload', async () => {
    vi.useFakeTimers();
    const storage = newStorage();
    const { conversation_id: id } = await start({ storage }).domus.sendChatMessage(textMessage('a b c d e f', true));
    await vi.advanceTimersByTimeAsync(1000);

    const { domus } = start({ storage: reload(storage) });
    const answer = async () => (await domus.getChatConversationHistory({ path: { id } })).messages[1];
    expect(await answer()).toMatchObject({ status: 'streaming' });
    await vi.advanceTimersByTimeAsync(1600);
    expect(await answer()).toMatchObject({ status: 'completed', contents: [{ content: 'You said: a b c d e f' }] });
  });

  test('follows restore and reset', async () => {
    const storage = newStorage();
    const { mock } = start({ storage });
    await mock.soat.addConversation();
    const snapshot = await mock.snapshot();
    void mock.soat.addConversation();
    mock.reset();
    await mock.idle();
    expect(storage.items.size).toBe(0);
    await mock.restore(snapshot);
    expect((await start({ storage: reload(storage) }).soat.listConversations()).total).toBe(1);
  });

  test('keeps the conversations when the world is edited', async () => {
    const storage = newStorage();
    const worldWith = (token: string) => ({ soat: { projects: [{ id: 'shop', keys: [{ token }] }] } });
    await start({ storage, world: worldWith('sk_the_old_key') }).mock.soat.addConversation();
    const { soat } = start({ storage: reload(storage), world: worldWith('sk_the_new_key') });
    expect((await soat.listConversations()).total).toBe(1);
  });

  test('that is damaged or full is a warning, and the mock works', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const full = () => {
      throw new DOMException('Full', 'QuotaExceededError');
    };
    const getItem = (key: string) => (key.includes('soat') ? '{"formatVersion":1,' : null);
    const { mock, soat } = start({ storage: { ...newStorage(), getItem, setItem: full } });
    await mock.soat.addConversation();
    await soat.createConversation({ body: {} });
    expect((await soat.listConversations()).total).toBe(2);
    expect(warn.mock.calls.map(([text]) => text)).toEqual([
      expect.stringContaining('cannot be read, so the mock starts anew'),
      expect.stringContaining("refused the soat mock's state"),
    ]);
  });

  test('must be like Web Storage', () => {
    expect(() => createMock({ baseUrl: BASE_URL, storage: new Map() as never })).toThrow('Give sessionStorage');
  });
});
