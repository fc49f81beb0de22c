import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Store } from '@turnwise/domain';
import { isUserError, UserError } from '@turnwise/files';
import type Database from 'better-sqlite3';
import { type SqliteDatabase, SqliteDialect } from 'kysely';
import { requireKnownVersion } from './schema.ts';
import type { SqlEngine } from './sql-engine.ts';
import { openSqlStore } from './sql-store.ts';
import { loadDriver } from './sqlite-driver.ts';

const MAX_STATEMENTS = 500;
const OPEN_ATTEMPTS = 100;
const OPEN_PAUSE_MS = 30;

const sqlite: Omit<SqlEngine, 'dialect'> = {
  columns: { serial: 'integer primary key', name: 'text not null' },
  singleConnection: true,
  beginRead: (db) => db.query`begin`,
  beginWrite: (db) => db.query`begin immediate`,
  // `begin immediate` has locked the whole file.
  lock: () => undefined,
  diagnose(error) {
    const code = String((error as NodeJS.ErrnoException | undefined)?.code);
    if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return 'conflict';
    return /^SQLITE_(FULL|IOERR|READONLY|CANTOPEN)/.test(code) ? 'away' : undefined;
  },
};

/** Opens a SQLite file, or creates it. */
export async function openSqlite(path: string): Promise<Store> {
  const Driver = await loadDriver();
  let database: Database.Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    createPrivately(path);
    // The driver's own wait for a lock would stop the whole process, so the store does the waiting.
    database = new Driver(path, { timeout: 0 });
    await prepare(database);
    return await openSqlStore({ ...sqlite, dialect: new SqliteDialect({ database: withStatementCache(database) }) });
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

async function prepare(database: Database.Database, attemptsLeft = OPEN_ATTEMPTS): Promise<void> {
  try {
    // Choosing a journal mode writes to the file, so what is not ours to change is refused first.
    const tables = database.prepare("select name from sqlite_master where type = 'table'").pluck().all();
    if (tables.includes('schema_version')) {
      requireKnownVersion(Number(database.prepare('select version from schema_version').pluck().get()));
    } else if (tables.length > 0) {
      throw new Error("it holds another program's tables");
    }
    database.pragma('journal_mode = wal');
    // With a write-ahead log this survives a killed process. Only a power cut can lose the last commits.
    database.pragma('synchronous = normal');
  } catch (error) {
    if (sqlite.diagnose(error) !== 'conflict' || attemptsLeft === 0) throw error;
    await delay(OPEN_PAUSE_MS);
    return prepare(database, attemptsLeft - 1);
  }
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
