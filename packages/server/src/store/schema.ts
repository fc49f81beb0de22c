import { UserError } from '@turnwise/files';
import { sql } from 'kysely';
import type { SqlConnection } from './sql-connection.ts';
import type { SqlEngine } from './sql-engine.ts';

// Ids and keys are stored as JSON strings, and values as JSON text. That escapes U+0000 and lone surrogates, which
// databases refuse or mangle, and keeps the order of keys.

/** The statements of each schema version. Add a new entry, and never change an old one. */
const migrations = ({ serial, name }: SqlEngine['columns']): string[][] => [
  [
    `create table records (
       serial ${serial}, collection ${name}, id ${name}, listing text not null, data text not null)`,
    'create unique index records_by_id on records (collection, id)',
    `create table record_keys (collection ${name}, key ${name}, rank double precision not null, serial bigint not null)`,
    'create unique index record_keys_in_order on record_keys (collection, key, rank, serial)',
    'create index record_keys_by_record on record_keys (serial)',
    `create table messages (
       log ${name}, id ${name}, conversation ${name}, position bigint not null, data text not null)`,
    'create unique index messages_by_id on messages (id, log)',
    // Not unique: moving messages up would collide with itself, row by row.
    'create index messages_in_order on messages (conversation, log, position)',
    `create table message_counts (
       log ${name}, conversation ${name}, total bigint not null, primary key (conversation, log))`,
  ],
];

export const SCHEMA_VERSION = migrations({ serial: '', name: '' }).length;

/** Refuses a database that a later Turnwise has migrated. */
export function requireKnownVersion(version: number): void {
  if (version <= SCHEMA_VERSION) return;
  throw new UserError(
    `The database has schema version ${version}, and this Turnwise knows up to ${SCHEMA_VERSION}. Upgrade Turnwise, or pass another --db.`,
  );
}

/** Brings the schema up to date. Run it in a transaction, under a lock. */
export async function migrate(db: SqlConnection, columns: SqlEngine['columns']): Promise<void> {
  await db.query`create table if not exists schema_version (version integer not null)`;
  const [{ version } = { version: 0 }] = await db.query<{ version: number }>`select version from schema_version`;
  requireKnownVersion(version);
  if (version === SCHEMA_VERSION) return;
  for (const statement of migrations(columns).slice(version).flat()) await db.query`${sql.raw(statement)}`;
  await db.query`delete from schema_version`;
  await db.query`insert into schema_version (version) values (${SCHEMA_VERSION})`;
}
