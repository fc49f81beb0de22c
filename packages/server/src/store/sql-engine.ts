import type { CompiledQuery, Dialect } from 'kysely';
import type { Builder, Statement } from './statement.ts';

/** What a database holds where Turnwise would keep its tables. */
export interface Contents {
  /** The PostgreSQL schema. */
  schema?: string;
  columns: { table: string; column: string }[];
}

/** What differs between databases. */
export interface SqlEngine {
  kind: 'sqlite' | 'postgres';
  dialect: Dialect;
  /** True where one connection serves every read and write in turn. */
  singleConnection: boolean;
  /** Begins a transaction that sees one moment of the database. */
  beginRead: CompiledQuery;
  beginWrite: CompiledQuery;
  /** Holds a named lock until the transaction ends. Unset where `beginWrite` locks everything. */
  lock?: Statement<{ name: string }, unknown>;
  /** Changes nothing. */
  inspect(db: Builder): Promise<Contents>;
  /** Runs once the database is known to be Turnwise's, or empty. */
  adopt?(): void;
  /** `conflict` if the transaction lost to another and may run again, `away` if the database cannot serve for now. */
  diagnose(error: unknown): 'conflict' | 'away' | undefined;
}
