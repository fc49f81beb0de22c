import { once } from 'node:events';
import { expect, test } from 'vitest';
import { ok } from './support/callers.ts';
import { DATABASES, freshDb } from './support/databases.ts';
import { chunk, heldModel } from './support/held-model.ts';
import { eventually, serverOn, storeOf } from './support/server.ts';

test.for(DATABASES)('on %s, a turn whose model breaks or whose client leaves costs nothing', async (kind, context) => {
  const db = await freshDb(kind, context);
  const { config, withModel, url } = await serverOn(db, { listeners: true });
  const { elva, soat, domus } = withModel;
  const { credits } = await storeOf(db);
  const before = await credits(elva.tenant.token);
  const model = await heldModel(config.listeners!.model);
  const [elvaId, soatId] = [await elva.open(), await soat.open()];
  await ok(soat.add(soatId, 'Hi'));
  const generate = { agent_id: soat.tenant.listenerAgentId };
  const completion = { ai_provider_id: soat.tenant.listenerProviderId, messages: [{ role: 'user', content: 'Hi' }] };
  const turns = (signal?: AbortSignal) => [
    () => elva.send(elvaId, 'Lost', {}, signal),
    () => elva.send(elvaId, 'Lost', { stream: true }, signal),
    () => soat.call('POST', `/conversations/${soatId}/generate`, generate, {}, signal),
    () => soat.call('POST', '/chats/completions', { ...completion, stream: true }, {}, signal),
  ];

  for (const turn of turns()) {
    const answer = turn();
    (await model.next()).response.destroy();
    const { status, body, events } = await answer;
    expect([status, body ?? JSON.parse(events.at(-1)!)]).toMatchObject([
      body ? 502 : 200,
      { error: expect.stringContaining('broke off') },
    ]);
  }
  for (const index of turns().keys()) {
    const caller = new AbortController();
    const answer = turns(caller.signal)[index]!();
    const hungUp = once((await model.next()).response, 'close');
    caller.abort();
    await expect(answer).rejects.toThrow(/aborted/);
    await hungUp;
  }
  await eventually(async () =>
    expect(await (await fetch(`${url}/metrics`)).text()).toMatch(/^turnwise_open_streams 0$/m),
  );

  const turn = elva.send(elvaId, 'Kept');
  (await model.next()).finish();
  await ok(turn);
  expect(await elva.history(elvaId)).toEqual(['Kept', 'Half done']);
  expect([await credits(elva.tenant.token), (await soat.list(soatId)).total]).toEqual([before - 1, 1]);

  // Domus has stored the user's message by then, so its turn goes on without the client.
  const { conversation_id } = (await ok(domus.add('First'))).data;
  const caller = new AbortController();
  const sent = domus.send('Second', { conversation_id }, caller.signal);
  const { finish } = await model.next();
  caller.abort();
  await expect(sent).rejects.toThrow(/aborted/);
  finish();
  await eventually(async () => expect(await domus.texts(conversation_id)).toEqual(['First', 'Second', 'Half done']));
});

test('a provider that never ends a line is cut off', async () => {
  const { config, withModel } = await serverOn('memory', { listeners: true });
  const model = await heldModel(config.listeners!.model);
  const answer = withModel.elva.send(await withModel.elva.open(), 'Hi');
  const { response } = await model.next();
  const block = 'x'.repeat(2 ** 20);
  response.on('drain', () => response.write(block)).write(chunk({ content: block }).slice(0, -10));
  expect(await answer).toMatchObject({ status: 502, body: { error: "The model's answer is too long." } });
});
