import { createMemoryStore, type Store } from '@turnwise/domain';
import { UserError } from '@turnwise/files';

/** Opens what `--db` names. A driver loads only when it is used. */
export async function openStore(db: string): Promise<Store> {
  if (db === 'memory') return createMemoryStore();
  if (db === '' || /^[a-z][a-z0-9+]*:\/\//i.test(db)) {
    throw new UserError('--db must be "memory" or the path of a SQLite file.');
  }
  const { openSqlite } = await import('./sqlite.ts');
  return openSqlite(db);
}
