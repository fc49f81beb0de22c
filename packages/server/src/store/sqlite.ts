import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Store } from '@turnwise/domain';
import { isUserError, UserError } from '@turnwise/files';
import Database from 'better-sqlite3';
import { Kysely, type SqliteDatabase, SqliteDialect } from 'kysely';
import type { Tables } from './schema.ts';
import { openSqlStore } from './sql-store.ts';

const MAX_STATEMENTS = 500;

/** Opens a SQLite file, or creates it. */
export async function openSqlite(path: string): Promise<Store> {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // It holds users' conversations, so a new file is the owner's alone.
    writeFileSync(path, '', { flag: 'a', mode: 0o600 });
    const database = new Database(path, { timeout: 2000 });
    database.pragma('journal_mode = wal');
    // With a write-ahead log this survives a killed process. Only a power cut can lose the last commits.
    database.pragma('synchronous = normal');
    return await openSqlStore({
      db: new Kysely<Tables>({ dialect: new SqliteDialect({ database: withStatementCache(database) }) }),
      begin: 'begin immediate',
      serialColumn: 'integer primary key',
      // `begin immediate` has locked the whole file.
      lock: async () => {},
      isUnavailable: (error) =>
        error instanceof Database.SqliteError && /^SQLITE_(BUSY|LOCKED|FULL|IOERR)/.test(error.code),
    });
  } catch (cause) {
    if (isUserError(cause) || !(cause instanceof Error)) throw cause;
    throw new UserError(
      `Cannot open ${path} as a Turnwise database: ${cause.message}. Pass another file to --db, or --db memory.`,
      { cause },
    );
  }
}

/** Kysely prepares every query anew, which costs more than running it. */
function withStatementCache(database: Database.Database): SqliteDatabase {
  const statements = new Map<string, Database.Statement>();
  return {
    close: () => database.close(),
    prepare(source) {
      if (statements.size > MAX_STATEMENTS) statements.clear();
      const statement = statements.get(source) ?? database.prepare(source);
      statements.set(source, statement);
      return statement;
    },
  };
}
