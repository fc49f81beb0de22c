import type { Generated } from 'kysely';

// Ids and keys are stored as JSON strings, and values as JSON text. That escapes U+0000 and lone surrogates, which
// databases refuse or mangle, and keeps the order of keys. A driver may return a `bigint` column as a string.

/** The current schema, as the migrations leave it. */
export interface Tables {
  /** `listing` is the JSON of `[rank, keys]`, or empty for a record without keys. */
  records: { serial: Generated<number>; collection: string; id: string; listing: string; data: string };
  record_keys: { collection: string; key: string; rank: number; serial: number };
  /** Kept by triggers on `record_keys`, for the lists that are shown with a total. */
  record_counts: { collection: string; key: string; total: number };
  messages: { log: string; id: string; conversation: string; position: number; data: string };
  message_counts: { log: string; conversation: string; total: number };
  schema_version: { version: number };
}
