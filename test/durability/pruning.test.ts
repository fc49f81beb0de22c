import { expect, test } from 'vitest';
import { pruneCalls } from '../../packages/domain/src/apis/velents/outbound/prune.ts';
import { receiver } from '../../packages/server/test/velents/deployment.ts';
import { ok } from './support/callers.ts';
import { DATABASES, freshDb } from './support/databases.ts';
import { eventually, serverOn, storeOf } from './support/server.ts';

test.for(DATABASES)('on %s a finished call is pruned, once its events are delivered', async (kind, context) => {
  const db = await freshDb(kind, context);
  const first = await serverOn(db, { timeScale: 10 });
  const { store } = await storeOf(db);
  const stored = () =>
    store.read(async (db) => ({
      calls: (await db.all<any>({ name: 'velents/calls' })).map(({ id, state }) => `${id} ${state}`),
      webhooks: (await db.all({ name: 'velents/webhooks' })).length,
    }));
  const prune = async (cutOff: number) => {
    for await (const _ of pruneCalls({ store } as any, cutOff));
  };

  // Both calls of the batch share a webhook, whose receiver refuses the events of the second.
  let open = false;
  const hooks = await receiver((event) => (open || event.conversation.id === 1 ? 200 : 500));
  const rows = Array(2).fill({ phone: (first.config.apis.velents as any).sandboxPhone });
  const begunAt = Date.now();
  await ok(first.velents.agent('POST', '/Batch', { channel_id: 2, name: 'Two', rows, webhook: { link: hooks.url } }));
  await eventually(async () => expect((await stored()).calls).toEqual(['1 ended', '2 ended']));
  await eventually(() => expect(hooks.types()).toContain('onEnded'));

  await prune(begunAt - 1);
  expect(await stored()).toEqual({ calls: ['1 ended', '2 ended'], webhooks: 1 });
  await eventually(async () => {
    await prune(Date.now());
    expect(await stored()).toEqual({ calls: ['2 ended'], webhooks: 1 });
  });

  open = true;
  await serverOn(db, { retentionDays: 0 });
  await eventually(async () => expect(await stored()).toEqual({ calls: [], webhooks: 0 }));
  expect(hooks.types().filter((type) => type === 'onEnded')).toHaveLength(2);
});
