import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Store } from '@turnwise/domain';
import { isUserError, UserError } from '@turnwise/files';
import type Database from 'better-sqlite3';
import { CompiledQuery, type SqliteDatabase, SqliteDialect, sql } from 'kysely';
import type { Contents, SqlEngine } from './sql-engine.ts';
import { openSqlStore } from './sql-store.ts';
import { loadDriver } from './sqlite-driver.ts';
import type { Synchronous } from './synchronous.ts';

const MAX_STATEMENTS = 500;

const sqlite: Omit<SqlEngine, 'dialect'> = {
  kind: 'sqlite',
  singleConnection: true,
  beginRead: CompiledQuery.raw('begin'),
  beginWrite: CompiledQuery.raw('begin immediate'),
  async inspect(db) {
    // The columns of a virtual table cannot be read without its extension.
    const { rows } = await sql<Contents['columns'][number]>`
      select t.name as "table", c.name as "column"
      from sqlite_master t left join pragma_table_info(case when t.rootpage > 0 then t.name end) c
      where t.type in ('table', 'view') and t.name not glob 'sqlite_*'`.execute(db);
    return { columns: rows };
  },
  diagnose(error) {
    const code = String((error as NodeJS.ErrnoException | undefined)?.code);
    if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return 'conflict';
    return /^SQLITE_(FULL|IOERR|READONLY|CANTOPEN)/.test(code) ? 'away' : undefined;
  },
};

/** Opens a SQLite file, or creates it. */
export async function openSqlite(path: string, synchronous: Synchronous): Promise<Store> {
  const Driver = await loadDriver();
  let database: Database.Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    createPrivately(path);
    // The driver's own wait for a lock would stop the whole process, so the store does the waiting.
    const opened = new Driver(path, { timeout: 0 });
    database = opened;
    const dialect = new SqliteDialect({ database: withStatementCache(opened) });
    return await openSqlStore({ ...sqlite, dialect, adopt: () => setJournal(opened, synchronous) });
  } catch (cause) {
    database?.close();
    if (isUserError(cause) || !(cause instanceof Error)) throw cause;
    throw new UserError(
      `Cannot open ${path} as a Turnwise database: ${cause.message}. Pass another file to --db, or --db memory.`,
      { cause },
    );
  }
}

/** It will hold users' conversations. An existing file is not opened: closing it would drop this process's locks. */
function createPrivately(path: string): void {
  try {
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** Choosing a journal mode writes to the file. */
function setJournal(database: Database.Database, synchronous: Synchronous): void {
  database.pragma('journal_mode = wal');
  database.pragma(`synchronous = ${synchronous}`);
  // On macOS an ordinary fsync leaves the data in the drive's cache.
  if (synchronous === 'full') database.pragma('fullfsync = on');
}

/** Kysely prepares every query anew, which costs more than running it. */
function withStatementCache(database: Database.Database): SqliteDatabase {
  const statements = new Map<string, Database.Statement>();
  return {
    close: () => database.close(),
    prepare(source) {
      const known = statements.get(source);
      if (known) return known;
      if (statements.size > MAX_STATEMENTS) statements.clear();
      const statement = database.prepare(source);
      statements.set(source, statement);
      return statement;
    },
  };
}
