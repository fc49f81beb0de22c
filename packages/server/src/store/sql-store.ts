import { type Store, StoreUnavailableError } from '@turnwise/domain';
import { type Kysely, sql } from 'kysely';
import { migrate } from './migrate.ts';
import type { SqlEngine, Tables } from './schema.ts';
import { SqlReader, stored } from './sql-reader.ts';
import { SqlWriter } from './sql-writer.ts';

type Work<R> = (connection: Kysely<Tables>) => Promise<R>;

/** The store on any SQL database. It migrates the schema first. */
export async function openSqlStore(engine: SqlEngine): Promise<Store> {
  async function connected<R>(work: Work<R>): Promise<R> {
    try {
      return await engine.db.connection().execute(work);
    } catch (cause) {
      throw engine.isUnavailable(cause) ? new StoreUnavailableError('The database is unavailable.', { cause }) : cause;
    }
  }

  // Kysely's own transactions cannot begin with SQLite's write lock.
  const transaction = <R>(lock: string, work: Work<R>): Promise<R> =>
    connected(async (connection) => {
      await sql.raw(engine.begin).execute(connection);
      try {
        await engine.lock(connection, stored(lock));
        const result = await work(connection);
        await sql`commit`.execute(connection);
        return result;
      } catch (error) {
        // If this fails too, the database has ended the transaction itself, and the first error says why.
        await sql`rollback`.execute(connection).catch(() => undefined);
        throw error;
      }
    });

  try {
    await transaction('schema', (connection) => migrate(connection, engine));
  } catch (error) {
    await engine.db.destroy();
    throw error;
  }

  return {
    read: (work) => connected((connection) => work(new SqlReader(connection))),
    async write(lock, work) {
      const { result, writer } = await transaction(lock, async (connection) => {
        const writer = new SqlWriter(connection, engine);
        return { result: await work(writer), writer };
      });
      for (const action of writer.committed) action();
      return result;
    },
    close: () => engine.db.destroy(),
  };
}
