import type { Dialect } from 'kysely';
import type { SqlConnection } from './sql-connection.ts';

/** What differs between databases. */
export interface SqlEngine {
  dialect: Dialect;
  /** Column definitions: an integer primary key that counts up, and text that is compared byte by byte. */
  columns: { serial: string; name: string };
  /** True where one connection serves every read and write in turn. */
  singleConnection: boolean;
  /** Begins a transaction that sees one moment of the database. */
  beginRead(db: SqlConnection): Promise<unknown>;
  beginWrite(db: SqlConnection): Promise<unknown>;
  /** Holds a named lock until the transaction ends. */
  lock(db: SqlConnection, name: string): Promise<unknown> | undefined;
  /** `conflict` if the transaction lost to another and may run again, `away` if the database cannot serve for now. */
  diagnose(error: unknown): 'conflict' | 'away' | undefined;
}
