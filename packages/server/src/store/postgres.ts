import { type Store, StoreUnavailableError } from '@turnwise/domain';
import { isUserError, UserError } from '@turnwise/files';
import { CompiledQuery, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { createPool } from './postgres-pool.ts';
import { remedyFor } from './postgres-remedies.ts';
import type { Contents, SqlEngine } from './sql-engine.ts';
import { openSqlStore } from './sql-store.ts';
import { statement } from './statement.ts';
import type { Synchronous } from './synchronous.ts';

// SQLSTATEs: a serialization failure or a deadlock.
const CONFLICT = /^(40001|40P01)$/;
// A lost connection, exhausted resources, a shutdown, an I/O error, a lock or idle timeout, a read-only replica.
const AWAY = /^(08|53|57|58|55P03|25P03|25006)/;

// Every page has an index in its order. Until its statistics catch up with a list that has grown, the planner would
// rather sort the whole list. The cost that it then gives to a sort which it cannot avoid would set off its compiler.
const BY_INDEX = 'set local enable_sort = off; set local jit = off';

/** Each statement sees what the lock's last holder committed. The timeouts free the locks of a process that froze. */
const beginWrite = (synchronous: Synchronous) =>
  CompiledQuery.raw(`
    begin isolation level read committed; ${BY_INDEX};
    ${synchronous === 'normal' ? 'set local synchronous_commit = off;' : ''}
    set local lock_timeout = '20s';
    set local idle_in_transaction_session_timeout = '15s'`);

const postgres: Omit<SqlEngine, 'dialect' | 'beginWrite'> = {
  kind: 'postgres',
  singleConnection: false,
  beginRead: CompiledQuery.raw(`begin isolation level repeatable read read only; ${BY_INDEX}`),
  lock: statement((db, { name }: { name: string }) =>
    db.selectNoFrom(sql`pg_advisory_xact_lock(hashtextextended(${name}, 0))`.as('locked')),
  ),
  async inspect(db) {
    const { schema } = await db
      .selectNoFrom(sql<string | null>`current_schema()`.as('schema'))
      .executeTakeFirstOrThrow();
    if (schema === null) {
      throw new UserError(
        'No schema on the search path exists and is open to this user. Create it: create schema NAME',
      );
    }
    // What an extension has brought along, as some hosts do for every database, is no other program's.
    const { rows } = await sql<Contents['columns'][number]>`
      select c.relname as "table", a.attname as "column"
      from pg_class c
        join pg_namespace n on n.oid = c.relnamespace
        left join pg_attribute a on a.attrelid = c.oid and a.attnum > 0
      where n.nspname = ${schema} and c.relkind in ('r', 'p') and not exists (
        select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')`.execute(
      db,
    );
    return { schema, columns: rows };
  },
  diagnose(error) {
    const code = (error instanceof pg.DatabaseError && error.code) || '';
    if (CONFLICT.test(code)) return 'conflict';
    return AWAY.test(code) ? 'away' : undefined;
  },
};

/** Opens the PostgreSQL database at a URL. It must exist, and its tables are made if they are missing. */
export async function openPostgres(url: string, synchronous: Synchronous): Promise<Store> {
  try {
    const pool = createPool(url);
    await requireUnicode(pool).catch(async (error) => {
      await pool.end();
      throw error;
    });
    const dialect = new PostgresDialect({ pool });
    return await openSqlStore({ ...postgres, dialect, beginWrite: beginWrite(synchronous) });
  } catch (error) {
    if (isUserError(error) || !(error instanceof Error)) throw error;
    const cause = error instanceof StoreUnavailableError && error.cause instanceof Error ? error.cause : error;
    const { message, code } = cause as NodeJS.ErrnoException;
    // The URL is not quoted, since it may hold a password.
    throw new UserError(`Cannot open the PostgreSQL database: ${message || code}. ${remedyFor(code, message)}`);
  }
}

async function requireUnicode(pool: ReturnType<typeof createPool>): Promise<void> {
  const client = await pool.connect();
  try {
    const { rows } = await client.query<{ server_encoding: string }>('show server_encoding', []);
    const encoding = rows[0]?.server_encoding;
    if (encoding === 'UTF8' || encoding === 'SQL_ASCII') return;
    throw new UserError(
      `The database's encoding, ${encoding}, cannot hold all text. Create one with: createdb -E UTF8`,
    );
  } finally {
    client.release();
  }
}
