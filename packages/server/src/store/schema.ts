import type { Generated, Kysely } from 'kysely';

// Ids and keys are stored as JSON strings, and values as JSON text. That escapes U+0000 and lone surrogates, which
// databases refuse or mangle, and keeps the order of keys.

/** The tables, as Kysely sees them. A driver may return a big integer as a string. */
export interface Tables {
  records: { serial: Generated<number>; collection: string; id: string; listing: string; data: string };
  record_keys: { collection: string; key: string; rank: number; serial: number };
  messages: { log: string; id: string; conversation: string; position: number; data: string };
  schema_version: { version: number };
}

/** What differs between databases. */
export interface SqlEngine {
  db: Kysely<Tables>;
  /** The statement that begins a transaction which will write. */
  begin: string;
  /** The definition of an integer primary key that counts up. */
  serialColumn: string;
  /** Holds a named lock until the transaction on `connection` ends. */
  lock(connection: Kysely<Tables>, name: string): Promise<void>;
  /** Whether an error means that the database is away or busy, and not that a query is wrong. */
  isUnavailable(error: unknown): boolean;
}
