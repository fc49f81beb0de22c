import type { SqlEngine } from '../sql-engine.ts';
import type { Builder } from '../statement.ts';
import { createTables } from './v1-tables.ts';
import { listCalls } from './v2-calls.ts';
import { keepCounts } from './v2-counts.ts';

type Up = (db: Builder, kind: SqlEngine['kind']) => Promise<void>;

/** One entry for each schema version, in the order of their names. Add a new one, and never change a released one. */
export const migrations: Record<string, Up> = {
  '001-tables': createTables,
  '002-totals-and-finished-calls': async (db, kind) => {
    await keepCounts(db, kind);
    await listCalls(db);
  },
};

export const SCHEMA_VERSION = Object.keys(migrations).length;
