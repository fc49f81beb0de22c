import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import type { TestContext } from 'vitest';
import { freshPostgres, needsPostgres, queryPostgres } from '../../../packages/server/test/support/postgres.ts';
import { tempFolder } from '../../../packages/server/test/support/temp-folder.ts';

export const DATABASES = ['SQLite', 'PostgreSQL'];

/** A `--db` for one test, which is skipped if it needs a PostgreSQL and has none. */
export async function freshDb(kind: string, { skip, task }: Pick<TestContext, 'skip' | 'task'>): Promise<string> {
  if (kind === 'memory') return kind;
  if (kind === 'SQLite') return join(tempFolder(), 'test.db');
  needsPostgres({ skip, task });
  return freshPostgres();
}

/** A copy of the database that a schema version left behind. */
export async function fixtureDb(version: number, kind: string, context: TestContext): Promise<string> {
  const file = (name: string) => new URL(`../fixtures/v${version}/${name}`, import.meta.url);
  const db = await freshDb(kind, context);
  if (kind === 'SQLite') copyFileSync(file('sqlite.db'), db);
  else await queryPostgres(db, readFileSync(file('postgres.sql'), 'utf8'));
  return db;
}

/** Runs one statement behind the store's back. */
export async function queryDb(db: string, statement: string): Promise<any[]> {
  if (db.startsWith('postgres:')) return queryPostgres(db, statement);
  const database = new Database(db);
  try {
    const prepared = database.prepare(statement);
    if (prepared.reader) return prepared.all();
    prepared.run();
    return [];
  } finally {
    database.close();
  }
}
