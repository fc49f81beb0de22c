import { UserError } from '@turnwise/files';
import { type Kysely, sql } from 'kysely';
import type { SqlEngine, Tables } from './schema.ts';

/** The statements of each schema version. Add a new entry, and never change an old one. */
const migrations = ({ serialColumn }: SqlEngine): string[][] => [
  [
    `create table records (
       serial ${serialColumn}, collection text not null, id text not null, listing text not null, data text not null)`,
    'create unique index records_by_id on records (collection, id)',
    `create table record_keys (
       collection text not null, key text not null, rank double precision not null, serial bigint not null)`,
    'create unique index record_keys_in_order on record_keys (collection, key, rank, serial)',
    'create index record_keys_by_record on record_keys (serial)',
    `create table messages (
       log text not null, id text not null, conversation text not null, position bigint not null, data text not null)`,
    'create unique index messages_by_id on messages (log, id)',
    // Not unique: moving messages up would collide with itself, row by row.
    'create index messages_in_order on messages (log, conversation, position)',
  ],
];

/** Brings the schema up to date. Run it in a transaction, under a lock. */
export async function migrate(db: Kysely<Tables>, engine: SqlEngine): Promise<void> {
  const all = migrations(engine);
  await sql`create table if not exists schema_version (version integer not null)`.execute(db);
  const version = (await db.selectFrom('schema_version').select('version').executeTakeFirst())?.version ?? 0;
  if (version > all.length) {
    throw new UserError(
      `The database has schema version ${version}, and this Turnwise knows up to ${all.length}. Upgrade Turnwise, or pass another --db.`,
    );
  }
  if (version === all.length) return;
  for (const statement of all.slice(version).flat()) await sql.raw(statement).execute(db);
  await db.deleteFrom('schema_version').execute();
  await db.insertInto('schema_version').values({ version: all.length }).execute();
}
