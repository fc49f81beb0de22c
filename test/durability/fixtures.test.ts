import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SCHEMA_VERSION } from '../../packages/server/src/store/migrations/index.ts';
import { ok } from './support/callers.ts';
import { DATABASES, fixtureDb } from './support/databases.ts';
import { eventually, serverOn } from './support/server.ts';

// A new schema version fails here until fixtures/make.ts has been run for it.
describe.each(Array.from({ length: SCHEMA_VERSION }, (_, index) => index + 1))('schema version %i', (version) => {
  const file = (name: string) => new URL(`./fixtures/v${version}/${name}`, import.meta.url);

  test.for(DATABASES)('on %s reads as it did, takes writes, and finishes its work', async (kind, context) => {
    const db = await fixtureDb(version, kind, context);
    const expected = JSON.parse(readFileSync(file(kind === 'SQLite' ? 'sqlite.json' : 'postgres.json'), 'utf8'));
    const logged: any[] = [];
    const note = (fields: object) => void logged.push(fields);
    const server = await serverOn(db, { outbound: { allowPublic: false }, log: { warn: note, error: note } });
    const { soat, elva, domus } = server;

    expect(new Set(expected.answers.map(({ api }: any) => api)).size).toBe(4);
    for (const { api, path, body } of expected.answers) {
      expect(await ok(server[api as 'soat'].call('GET', path))).toMatchObject(body);
    }

    const generate = { agent_id: soat.tenant.agentId };
    const { message } = await ok(soat.call('POST', `/conversations/${expected.soatId}/generate`, generate));
    expect([message.position, (await soat.list(expected.soatId)).total]).toEqual([2, 3]);
    expect(await ok(elva.send(expected.elvaId, '/call opening_hours'))).toMatchObject({ toolCalls: ['opening_hours'] });

    await eventually(async () =>
      expect(await domus.texts(expected.waitingId)).toEqual(['Waiting', 'You said: Waiting']),
    );
    // The stored call goes on to its end. Its webhook's address is not allowed here, so each event is logged.
    await eventually(() =>
      expect(logged).toContainEqual(expect.objectContaining({ conversation: 1, event: 'onEnded' })),
    );
  });
});
