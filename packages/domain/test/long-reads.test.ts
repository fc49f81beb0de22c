import { expect, test } from 'vitest';
import { messages, turns } from '../src/apis/domus/records.ts';
import { roundsForPrompt } from '../src/apis/domus/rounds.ts';
import { joinChunks, jsonChunks } from '../src/http/long-json.ts';
import { createMemoryStore } from '../src/index.ts';
import { batchesOf, listMessages } from '../src/store/long-list.ts';

async function* each<T>(...batches: T[][]) {
  yield* batches;
}

test('the pieces of a long body add up to its JSON, whatever stands around the list', async () => {
  const body = (list: unknown[]) => ({ before: '"list":[]', data: { list, after: [] } });
  const rest = { at: ['data', 'list'], batches: each<unknown>([], ['a', [']']], [], [0]) };
  expect(await joinChunks(jsonChunks(body([]), rest, JSON.stringify))).toBe(JSON.stringify(body(['a', [']'], 0])));
});

test('a later item that fails its check ends the pieces with an error', async () => {
  const checked = (body: unknown) => {
    if ((body as number[]).includes(13)) throw new Error('unlucky');
    return JSON.stringify(body);
  };
  await expect(joinChunks(jsonChunks([1], { at: [], batches: each([2], [13]) }, checked))).rejects.toThrow('unlucky');
});

test('a long read ends, even if messages are added faster than it is read', async () => {
  const store = createMemoryStore();
  const log = { name: 'log', firstPosition: 0 };
  let added = 0;
  const add = (count: number) =>
    store.write('lock', async (db) => {
      for (let n = 0; n < count; n++) await db.addMessage(log, 'one', { id: String(added++) });
    });
  await add(800);
  let read = 0;
  for await (const { items } of batchesOf(store, await store.read((db) => listMessages(db, log, 'one')))) {
    read += items.length;
    if (added < 5000) await add(300);
  }
  expect(read).toBe(800);
});

test("Domus' prompt holds the newest whole rounds that fit, whatever their attachments weigh", async () => {
  const store = createMemoryStore();
  const add = (turnId: string, characters: number, attached = 0) =>
    store.write('lock', async (db) => {
      const segments = [{ type: 'text', text: turnId.repeat(characters) }];
      const message: any = { id: crypto.randomUUID(), turnId, role: 'user', status: 'completed', segments };
      const { position } = await db.addMessage(messages, 'one', { ...message, contents: ['x'.repeat(attached)] });
      const turn = { id: turnId, conversationId: 'one', status: 'completed' as const, replyIds: [] };
      if (!(await db.get(turns, turnId))) await db.put(turns, { ...turn, sequence: position });
    });
  const rounds = async () =>
    (await roundsForPrompt(store, 'one', 50)).map((round) =>
      round.map(({ segments }) => segments[0]!.text![0]).join(''),
    );

  await add('a', 1, 17_000_000);
  await add('b', 9_000_000);
  await add('c', 1);
  await add('a', 1);
  expect(await rounds()).toEqual(['aa', 'b', 'c']);
  await add('c', 9_000_000);
  expect(await rounds()).toEqual(['cc']);
  await add('c', 9_000_000);
  await expect(rounds()).rejects.toThrow(/more than 16000000 characters/);
});
