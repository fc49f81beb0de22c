import { CompiledQuery, Kysely, type Migration, Migrator } from 'kysely';
import { migrations, SCHEMA_VERSION } from './migrations/index.ts';
import { retryConflicts } from './retry-conflicts.ts';
import { MIGRATION_TABLE, versionOf } from './schema-version.ts';
import type { SqlEngine } from './sql-engine.ts';
import type { Builder } from './statement.ts';
import { stored } from './stored-name.ts';
import type { Tables } from './tables.ts';

// Another process may be migrating a large database.
const PATIENCE_MS = 60_000;

/** Brings a database up to date, in one transaction. One that is not Turnwise's is refused before anything is written. */
export async function migrate(engine: SqlEngine): Promise<void> {
  const versionIn = async (db: Builder) => versionOf(db, await engine.inspect(db));
  const version = await inTransaction(engine, engine.beginRead, versionIn);
  await retryConflicts(engine, PATIENCE_MS, async () => engine.adopt?.());
  if (version === SCHEMA_VERSION) return;

  await inTransaction(engine, engine.beginWrite, async (db) => {
    if (engine.lock) await db.executeQuery(engine.lock(db, { name: stored('schema') }));
    const contents = await engine.inspect(db);
    const from = await versionOf(db, contents);
    if (from === SCHEMA_VERSION) return;
    const { error } = await new Migrator({
      db,
      provider: { getMigrations: async () => migrationsFor(engine, from) },
      migrationTableSchema: contents.schema,
      migrationTableName: MIGRATION_TABLE,
      migrationLockTableName: `${MIGRATION_TABLE}_lock`,
      // On SQLite the migrator would use no transaction, and no lock between processes.
      disableTransactions: true,
    }).migrateToLatest();
    if (error) throw error;
    // Earlier versions of Turnwise read this table, and so refuse the database.
    await db.deleteFrom('schema_version').execute();
    await db.insertInto('schema_version').values({ version: SCHEMA_VERSION }).execute();
  });
}

/** Version 1 was made without the migrator, which only has to take note of it. */
function migrationsFor({ kind }: SqlEngine, from: number): Record<string, Migration> {
  const named = Object.entries(migrations).map(([name, up], index): [string, Migration] => [
    name,
    { up: async (db) => (index < from ? undefined : up(db, kind)) },
  ]);
  return Object.fromEntries(named);
}

function inTransaction<R>(engine: SqlEngine, begin: CompiledQuery, work: (db: Builder) => Promise<R>): Promise<R> {
  return retryConflicts(engine, PATIENCE_MS, () => {
    // After a failure PostgreSQL refuses every statement, so the migrator's clean-up would hide the cause.
    let firstFailure: unknown;
    const kysely = new Kysely<Tables>({
      dialect: engine.dialect,
      log(event) {
        if (event.level === 'error') firstFailure ??= event.error;
      },
    });
    return kysely.connection().execute(async (db) => {
      try {
        await db.executeQuery(begin);
        const result = await work(db);
        await db.executeQuery(CompiledQuery.raw('commit'));
        return result;
      } catch (error) {
        const cause = firstFailure ?? error;
        await db.executeQuery(CompiledQuery.raw('rollback')).catch(() => undefined);
        throw cause;
      }
    });
  });
}
