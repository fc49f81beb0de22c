import { describe, expect, test } from 'vitest';
import { calls } from '../../packages/domain/src/apis/velents/outbound/calls.ts';
import { openStore } from '../../packages/server/src/store/open-store.ts';
import { DATABASES, fixtureDb, queryDb } from './support/databases.ts';
import { eventually, serverOn, storeOf } from './support/server.ts';

const ENDED_CALLS = 510;

/** Adds finished calls as version 1 kept them, with no keys. Every second one has a webhook. */
async function addEndedCalls(db: string): Promise<void> {
  const rows = Array.from({ length: ENDED_CALLS }, (_, n) => {
    const history = [{ role: 'agent', message: '\0', timestamp: new Date(1000 + n).toISOString() }];
    const webhook = n % 2 ? { id: 'old', receiver: 'r' } : undefined;
    const call = { id: `10${n}`, state: 'ended', createdAt: 1, history, webhook };
    return `('velents/calls', '"${call.id}"', '', '${JSON.stringify(call)}')`;
  });
  rows.push(`('velents/webhooks', '"old"', '', '{"id":"old"}')`);
  await queryDb(db, `insert into records (collection, id, listing, data) values ${rows}`);
}

describe.each(DATABASES)('from version 1 on %s', (kind) => {
  test('no stored value changes, and calls are listed as this version lists them', async (context) => {
    const db = await fixtureDb(1, kind, context);
    await addEndedCalls(db);
    const values = () =>
      queryDb(db, 'select id, data from records union all select id, data from messages order by 1, 2');
    const before = await values();
    const [{ store }] = await Promise.all([storeOf(db), storeOf(db)]);
    expect(await values()).toEqual(before);

    const listed = await queryDb(db, "select listing, data from records where collection = 'velents/calls'");
    expect(listed).toHaveLength(ENDED_CALLS + 1);
    for (const { listing, data } of listed) {
      expect(JSON.parse(listing)).toEqual([calls.rank!(JSON.parse(data)), calls.keys!(JSON.parse(data))]);
    }
    expect(await store.read((db) => db.count(calls, { keys: ['ended'], maxRank: 1099 }))).toBe(100);
  });

  test('old calls are pruned with their webhook, and the one under way is not', async (context) => {
    const db = await fixtureDb(1, kind, context);
    await addEndedCalls(db);
    await serverOn(db, { synchronous: 'normal', retentionDays: 3650, outbound: { allowPublic: false } });
    const left = "select collection from records where collection in ('velents/calls', 'velents/webhooks') order by 1";
    await eventually(async () =>
      expect(await queryDb(db, left)).toEqual([{ collection: 'velents/calls' }, { collection: 'velents/webhooks' }]),
    );
  });

  test('totals are counted once, and then follow even a process of version 1', async (context) => {
    const db = await fixtureDb(1, kind, context);
    await storeOf(db);
    const kept = () => queryDb(db, 'select collection, key, total from record_counts order by 1, 2');
    const counted = () =>
      queryDb(
        db,
        `select collection, key, count(*) as total from record_keys
         where collection in ('soat/conversations', 'velents/tickets', 'domus/conversations') group by 1, 2 order by 1, 2`,
      );
    expect(new Set((await kept()).map(({ collection }) => collection)).size).toBe(3);
    expect(await kept()).toEqual(await counted());
    await queryDb(db, 'insert into record_keys select collection, key, rank, serial + 9000 from record_keys');
    await queryDb(db, "delete from record_keys where collection = 'velents/tickets'");
    expect(await kept()).toEqual(await counted());
  });

  test('a migration that fails names its cause, leaves version 1, and can be run again', async (context) => {
    const db = await fixtureDb(1, kind, context);
    await queryDb(db, 'create table record_counts (mine text)');
    await expect(openStore(db)).rejects.toThrow(/record_counts.* already exists/);
    await queryDb(db, 'drop table record_counts');
    await queryDb(db, `insert into records (collection, id, listing, data) values ('velents/calls', '"9"', '', '{')`);
    await expect(openStore(db)).rejects.toThrow(/JSON/);
    expect(await queryDb(db, 'select version from schema_version')).toEqual([{ version: 1 }]);
    await queryDb(db, "delete from records where data = '{'");
    await storeOf(db);
    expect(await queryDb(db, 'select version from schema_version')).not.toEqual([{ version: 1 }]);
  });
});
