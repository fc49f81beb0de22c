import { expect, test } from 'vitest';
import { receiver } from '../../packages/server/test/velents/deployment.ts';
import { cableTo } from './support/cable.ts';
import { ok } from './support/callers.ts';
import { freshDb } from './support/databases.ts';
import { heldModel } from './support/held-model.ts';
import { eventually, serverOn, storeOf } from './support/server.ts';

// Far above the seconds that it takes, and below the pool's own timeouts.
const PROMPT_MS = 20_000;
const message = expect.stringMatching(/database is unavailable/);

test.for(['cut', 'silent'] as const)(
  'while PostgreSQL is %s each API answers 503, and afterwards all goes on',
  { timeout: 180_000 },
  async (fault, context) => {
    const db = await freshDb('PostgreSQL', context);
    const cable = await cableTo(db);
    const { url, config, soat, elva, velents, domus, withModel } = await serverOn(cable.url, { listeners: true });
    const { credits } = await storeOf(db);
    const creditsBefore = await credits(elva.tenant.token);
    const model = await heldModel(config.listeners!.model);
    let open = false;
    const hooks = await receiver(() => (open ? 200 : 500));

    const [soatId, elvaId] = [await soat.open(), await withModel.elva.open()];
    await ok(soat.add(soatId, 'Before'));
    await ok(velents.dispatch(hooks.url, {}));
    const stream = elva.send(elvaId, 'Lost', { stream: true });
    const elvaAnswer = await model.next();
    const { conversation_id } = (await ok(withModel.domus.send('Hi', { stream_enabled: true }))).data;
    const domusAnswer = await model.next();
    await eventually(async () => expect(await withModel.domus.texts(conversation_id)).toEqual(['Hi', 'Half']));

    cable.fail(fault);
    elvaAnswer.finish();
    domusAnswer.finish();
    const start = Date.now();
    const crowd = Array.from({ length: 30 }, () => soat.add(soatId, 'During'));
    const answers = await Promise.all([
      crowd[0]!,
      elva.send(elvaId, 'Hi'),
      velents.dispatch(hooks.url, {}),
      domus.send('Hi'),
    ]);
    expect(new Set((await Promise.all(crowd)).map(({ status }) => status))).toEqual(new Set([503]));
    expect(Date.now() - start).toBeLessThan(PROMPT_MS);
    expect(answers.map(({ status, headers, body }) => [status, headers.get('retry-after'), body])).toEqual([
      [503, '1', { error: message }],
      [503, '1', { error: message }],
      [503, '1', { message }],
      [503, '1', { code: 50300, message, data: null }],
    ]);
    expect(JSON.parse((await stream).events.at(-1)!)).toEqual({ type: 'error', error: message });
    expect([(await fetch(`${url}/healthz`)).status, (await fetch(`${url}/readyz`)).status]).toEqual([200, 503]);

    cable.mend();
    open = true;
    await eventually(async () => expect((await fetch(`${url}/readyz`)).status).toBe(200));
    await ok(soat.add(soatId, 'After'));
    expect((await soat.list(soatId)).data.map(({ content }: any) => content)).toEqual(['Before', 'After']);

    const turn = elva.send(elvaId, 'Again');
    (await model.next()).finish();
    await ok(turn);
    expect(await elva.history(elvaId)).toEqual(['Again', 'Half done']);
    expect(await credits(elva.tenant.token)).toBe(creditsBefore - 1);
    await eventually(async () => expect(await withModel.domus.activeTurns()).toEqual([]));
    await eventually(() => expect(hooks.types()).toContain('onEnded'));
  },
);
