import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { freshPostgres, needsPostgres } from '../../../packages/server/test/support/postgres.ts';
import { tempFolder } from '../../../packages/server/test/support/temp-folder.ts';

export const DATABASES = ['SQLite', 'PostgreSQL'];

/** A `--db` for one test, which is skipped if it needs a PostgreSQL and has none. */
export async function freshDb(kind: string, { skip, task }: Pick<TestContext, 'skip' | 'task'>): Promise<string> {
  if (kind === 'memory') return kind;
  if (kind === 'SQLite') return join(tempFolder(), 'test.db');
  needsPostgres({ skip, task });
  return freshPostgres();
}
