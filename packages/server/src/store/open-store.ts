import { createMemoryStore, type Store } from '@turnwise/domain';
import { UserError } from '@turnwise/files';
import type { Synchronous } from './synchronous.ts';
import { withBackgroundLine, yielding } from './yielding-store.ts';

/** Whether `--db` names a database server, and no file. */
export const isDatabaseUrl = (db: string): boolean => /^\s*[a-z][a-z0-9+]*:\/\//i.test(db);

/** Opens what `--db` names. A driver loads only when it is used. */
export async function openStore(db: string, synchronous: Synchronous = 'full'): Promise<Store> {
  return withBackgroundLine(await open(db, synchronous));
}

async function open(db: string, synchronous: Synchronous): Promise<Store> {
  if (db === 'memory') return yielding(createMemoryStore());
  if (/^\s*postgres(ql)?:\/\//i.test(db)) {
    const { openPostgres } = await import('./postgres.ts');
    return openPostgres(db.trim(), synchronous);
  }
  // As a file's name, ":memory:" or a mistyped URL would quietly become a new database.
  if (db.trim() === '' || isDatabaseUrl(db) || /^(:memory:$|postgres(ql)?:|jdbc:)/i.test(db)) {
    throw new UserError('--db must be "memory", the path of a SQLite file, or a postgres:// URL.');
  }
  const { openSqlite } = await import('./sqlite.ts');
  return yielding(await openSqlite(db, synchronous));
}
