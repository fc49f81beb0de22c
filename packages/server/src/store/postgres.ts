import { type Store, StoreUnavailableError } from '@turnwise/domain';
import { isUserError, UserError } from '@turnwise/files';
import { PostgresDialect } from 'kysely';
import pg from 'pg';
import { createPool } from './postgres-pool.ts';
import type { SqlEngine } from './sql-engine.ts';
import { openSqlStore } from './sql-store.ts';

// SQLSTATEs: a serialization failure or a deadlock.
const CONFLICT = /^(40001|40P01)$/;
// A lost connection, exhausted resources, a shutdown, an I/O error, a lock or idle timeout, a read-only replica.
const AWAY = /^(08|53|57|58|55P03|25P03|25006)/;

const postgres: Omit<SqlEngine, 'dialect'> = {
  columns: { serial: 'bigint generated always as identity primary key', name: 'text collate "C" not null' },
  singleConnection: false,
  beginRead: (db) => db.query`begin isolation level repeatable read read only`,
  // Each statement sees what the lock's last holder committed. The timeouts free the locks of a process that froze.
  beginWrite: (db) => db.query`
    begin isolation level read committed;
    set local lock_timeout = '20s';
    set local idle_in_transaction_session_timeout = '15s'`,
  lock: (db, name) => db.query`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`,
  diagnose(error) {
    const code = (error instanceof pg.DatabaseError && error.code) || '';
    if (CONFLICT.test(code)) return 'conflict';
    return AWAY.test(code) ? 'away' : undefined;
  },
};

/** Opens the PostgreSQL database at a URL. It must exist, and its tables are made if they are missing. */
export async function openPostgres(url: string): Promise<Store> {
  try {
    const pool = createPool(url);
    await requireUnicode(pool).catch(async (error) => {
      await pool.end();
      throw error;
    });
    return await openSqlStore({ ...postgres, dialect: new PostgresDialect({ pool }) });
  } catch (error) {
    if (isUserError(error) || !(error instanceof Error)) throw error;
    const cause = error instanceof StoreUnavailableError && error.cause instanceof Error ? error.cause : error;
    const { message, code } = cause as NodeJS.ErrnoException;
    // The URL is not quoted, since it may hold a password.
    throw new UserError(`Cannot open the PostgreSQL database: ${message || code}. ${remedyFor(code)}`);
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

function remedyFor(code = ''): string {
  if (code === '3D000') return 'Create it first, with createdb.';
  if (code === '42P07' || code === '42703') return 'Give Turnwise a database of its own.';
  if (code === '42501') return 'Grant its user the right to create tables.';
  if (code.startsWith('28')) return 'Check the user and the password in --db.';
  if (code === 'ERR_INVALID_URL')
    return 'Write postgres://USER:PASSWORD@HOST:PORT/NAME, with each part percent-encoded.';
  return 'Check that it is running, and check the URL in --db.';
}
