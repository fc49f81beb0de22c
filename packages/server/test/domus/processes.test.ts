import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../src/index.ts';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { domusUser, tenantsOf, textsOf } from './deployment.ts';

/** Starts servers that share one SQLite file. A turn in stream mode stays active until something ends it. */
function servers(families: object[] = [{ id: randomUUID(), streamPauseMs: 60_000 }]) {
  const folder = tempFolder();
  const world = join(folder, 'world.json');
  writeFileSync(world, JSON.stringify({ domus: { families } }));
  return async () => {
    const server = await startServer({ apis: ['domus'], db: join(folder, 'db'), world, listeners: true, log: false });
    onTestFinished(() => server.close());
    const [one] = tenantsOf(server);
    const withModel = domusUser(server, { ...one, familyId: one.listenerFamilyId });
    return { server, user: domusUser(server, one), withModel };
  };
}

test("one server sees, hurries and interrupts another's turns", async () => {
  const start = servers();
  const [a, b] = [await start(), await start()];
  const first = await a.user.send('One', { stream_enabled: true });
  const { conversation_id } = first;
  expect((await b.user.listed(conversation_id)).active_turn_id).toBe(first.turn_id);

  const second = await b.user.send('Two', { conversation_id, stream_enabled: true });
  const suggestions = b.user.suggestions(second);
  expect((await a.user.interrupt(second)).status).toBe(200);
  expect((await suggestions).status).toBe(409);
  expect(textsOf((await b.user.history(conversation_id)).messages)).toEqual(['One', 'You said: One', 'Two']);
});

test('a turn that a shutdown cut off is answered after the restart', async () => {
  const start = servers();
  const before = await start();
  const model = await modelEndpoint([{ delayMs: 1 }, { text: 'Back' }], before.server.config.listeners!.model);
  const sent = await before.withModel.send('Hello', { stream_enabled: true });
  await vi.waitFor(() => expect(model.requests).toHaveLength(1), 30_000);
  await before.server.close();

  const { withModel } = await start();
  expect((await withModel.suggestions(sent)).status).toBe(200);
  expect(textsOf((await withModel.history(sent.conversation_id)).messages)).toEqual(['Hello', 'Back']);
});

test("a world's assistant runs its tools, and answers with their cards", async () => {
  const assistant = { tools: [{ name: 'weather', result: 'Sunny' }] };
  const { user } = await servers([{ id: randomUUID(), assistant }])();
  const { contents, conversation_id } = await user.send('/call weather');
  expect(contents.map(({ type }: any) => type)).toEqual(['text', 'card', 'text']);
  expect((await user.history(conversation_id)).messages).toMatchObject([
    { role: 'user' },
    { role: 'assistant' },
    { role: 'tool', contents: [{ content: { result: { output: 'Sunny' } } }] },
    { role: 'assistant', contents: [{ content: 'The tool answered: Sunny' }] },
  ]);
});

test.each([
  [{ id: 'smiths' }, /must be a UUID/],
  [{ id: randomUUID(), assistant: { providerId: 'lost' } }, /must name a provider/],
  [{ id: randomUUID(), members: [{ nickname: 'Al', birthday: '2020-02-30' }] }, /YYYY-MM-DD/],
])('a wrong world is refused: %#', async (family, message) => {
  await expect(servers([family])()).rejects.toThrow(message);
});
