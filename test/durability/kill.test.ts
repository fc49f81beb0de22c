import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import type { Answer } from '../../packages/server/test/support/client.ts';
import { receiver } from '../../packages/server/test/velents/deployment.ts';
import { callersOf, ok } from './support/callers.ts';
import { DATABASES, freshDb } from './support/databases.ts';
import { eventually, storeOf } from './support/server.ts';
import { serverProcesses } from './support/server-process.ts';

// The slow checks ask for more.
// biome-ignore lint/suspicious/noUndeclaredEnvVars: Turbo does not run the tests
const KILLS = Number(process.env.TURNWISE_KILLS ?? 5);
const counting = (length: number, from: number) => Array.from({ length }, (_, index) => from + index);

test.for(DATABASES)(
  '%s keeps every acknowledged write through kill -9',
  { timeout: 600_000 },
  async (kind, context) => {
    const db = await freshDb(kind, context);
    const start = await serverProcesses({ db });
    const hooks = await receiver();
    let server = await start();
    let { soat, elva, velents, domus } = callersOf(server.config);
    const { credits } = await storeOf(db);
    const creditsBefore = await credits(elva.tenant.token);
    const soatId = await soat.open();
    const voiceId = crypto.randomUUID();
    const elvaIds: string[] = [];
    const streamed: string[] = [];
    const acknowledged = { soat: [], elva: [], voice: [], calls: [] } as Record<string, string[]>;
    let serial = 0;

    for (let round = 0; round < KILLS; round++) {
      // A new conversation, since a killed turn keeps its own for some seconds.
      const elvaId = await elva.open();
      elvaIds.push(elvaId);
      if (round % 4 === 3) streamed.push((await ok(domus.send('Hi', { stream_enabled: true }))).data.conversation_id);

      let killed = false;
      const writers: Promise<void>[] = [];
      /** Writes until the kill, and resolves once two writes are acknowledged. */
      const keepWriting = (name: string, write: (text: string) => Promise<Answer>) =>
        new Promise<void>((underWay, failed) => {
          const loop = async () => {
            for (let count = 1; ; count++) {
              const text = `Write ${serial++}`;
              await ok(write(text));
              acknowledged[name]!.push(text);
              if (count === 2) {
                underWay();
                // The quick wait for the slow, so that the load does not grow on a busy machine.
                await allUnderWay;
              }
            }
          };
          // Only a broken connection after the kill may end a writer.
          writers.push(
            loop().catch((error) => (killed && error instanceof TypeError ? undefined : Promise.reject(error))),
          );
          writers.at(-1)!.catch(failed);
        });
      const allUnderWay: Promise<unknown> = Promise.all([
        keepWriting('soat', (text) => soat.add(soatId, text)),
        keepWriting('soat', (text) => soat.add(soatId, text, { position: 0 })),
        keepWriting('elva', (text) => elva.send(elvaId, text)),
        keepWriting('voice', (text) => domus.add(text, voiceId)),
        keepWriting('calls', (text) => velents.dispatch(hooks.url, { text })),
      ]);
      await allUnderWay;
      await delay(5 + 3 * round);
      killed = true;
      await server.kill();
      await Promise.all(writers);
      server = await start();
      ({ soat, elva, velents, domus } = callersOf(server.config));
    }

    // A write that was not acknowledged may be there too, but only whole and only once.
    const expectKept = (name: string, stored: string[]) => {
      expect(acknowledged[name]!.filter((text) => !stored.includes(text))).toEqual([]);
      expect(new Set(stored).size).toBe(stored.length);
    };
    const rows: any[] = [];
    for (let total = 1; rows.length < total; ) {
      const page = await ok(soat.call('GET', `/conversations/${soatId}/messages?offset=${rows.length}`));
      expect(page.data).not.toEqual([]);
      rows.push(...page.data);
      total = page.total;
    }
    expectKept(
      'soat',
      rows.map(({ content }) => content),
    );
    expect(rows.map(({ position }) => position)).toEqual(counting(rows.length, 0));

    const voice = await domus.history(voiceId);
    expectKept(
      'voice',
      voice.map(({ contents }) => contents[0].content),
    );
    expect(voice.map(({ sequence }) => sequence)).toEqual(counting(voice.length, 1));

    const transcript = (await Promise.all(elvaIds.map(elva.history))).flat();
    const said = transcript.filter((_, index) => index % 2 === 0);
    expectKept('elva', said);
    expect(transcript).toEqual(said.flatMap((text) => [text, `You said: ${text}`]));
    expect(creditsBefore - (await credits(elva.tenant.token))).toBe(said.length);

    // What the kills interrupted goes on by itself.
    expect((await elva.send(elvaIds.at(-1)!, 'Still there?')).status).toBe(200);
    await eventually(async () => expect(await domus.activeTurns()).toEqual([]));
    for (const id of streamed) {
      expect(await domus.history(id)).toMatchObject([
        { role: 'user' },
        { status: expect.stringMatching(/completed|failed/) },
      ]);
    }
    // A kill between a delivery and its record repeats that delivery, under the same id.
    await eventually(() => {
      const events = [
        ...new Map(hooks.requests.map(({ headers, body }) => [headers['webhook-id'], JSON.parse(body)])).values(),
      ];
      for (const text of acknowledged.calls!) {
        const types = events
          .filter(({ conversation }) => conversation.values.text === text)
          .map(({ event }) => event.type);
        expect(types.join(' ')).toBe('onStarted onMessage onMessage onUpdate onMessage onUpdate onEnded');
      }
    });
  },
);
