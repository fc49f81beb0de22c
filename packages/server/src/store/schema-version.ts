import { UserError } from '@turnwise/files';
import { SCHEMA_VERSION } from './migrations/index.ts';
import type { Contents } from './sql-engine.ts';
import type { Builder } from './statement.ts';

export const MIGRATION_TABLE = 'turnwise_migrations';

// Many programs have a table named schema_version. Only version 1 of Turnwise has all of these.
const FIRST_COLUMNS = [
  'schema_version.version',
  'records.listing',
  'record_keys.rank',
  'messages.log',
  'message_counts.total',
];
const NAMES_SHOWN = 3;

/** A database's schema version, which is 0 if it is empty. Refuses another program's, and a later Turnwise's. */
export async function versionOf(db: Builder, { columns, schema }: Contents): Promise<number> {
  if (columns.length === 0) return 0;
  const tables = [...new Set(columns.map(({ table }) => table))].sort();
  const present = new Set(columns.map(({ table, column }) => `${table}.${column}`));
  const ours = tables.includes(MIGRATION_TABLE) || FIRST_COLUMNS.every((column) => present.has(column));
  const row = present.has('schema_version.version')
    ? await db.selectFrom('schema_version').select('version').limit(1).executeTakeFirst()
    : undefined;
  const version = Number(row?.version);

  if (version > SCHEMA_VERSION && (ours || tables.length === 1)) {
    const doubt = ours ? '' : " It may also be another program's.";
    throw new UserError(
      `The database has schema version ${version}, and this Turnwise knows up to ${SCHEMA_VERSION}.${doubt} Upgrade Turnwise, or pass another --db.`,
    );
  }
  if (ours && version >= 1) return version;
  if (ours) throw new UserError("The database has Turnwise's tables, but no schema version. Restore it from a backup.");
  const names = tables.slice(0, NAMES_SHOWN).map((name) => JSON.stringify(name));
  const own = schema ? 'a database of its own, or a schema with ?options=-csearch_path=NAME' : 'a file of its own';
  throw new UserError(
    `The database holds another program's tables, such as ${names.join(', ')}, and was left as it is. In --db, give Turnwise ${own}.`,
  );
}
