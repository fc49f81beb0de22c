import { type ColumnDefinitionBuilder, sql } from 'kysely';
import type { SqlEngine } from '../sql-engine.ts';

export const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

/** The type of ids and keys: text that is compared byte by byte. */
export const nameType = (kind: SqlEngine['kind']) => (kind === 'postgres' ? sql`text collate "C"` : sql`text`);
