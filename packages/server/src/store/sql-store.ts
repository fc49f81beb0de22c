import { type Activity, type Store, StoreUnavailableError, TransactionLines } from '@turnwise/domain';
import { CompiledQuery, Kysely } from 'kysely';
import { migrate } from './migrate.ts';
import { retryConflicts } from './retry-conflicts.ts';
import { SqlConnection } from './sql-connection.ts';
import type { SqlEngine } from './sql-engine.ts';
import { SqlReader } from './sql-reader.ts';
import { SqlWriter } from './sql-writer.ts';
import { stored } from './stored-name.ts';
import type { Tables } from './tables.ts';

const RETRY_FOR_MS = 3000;
const COMMIT = CompiledQuery.raw('commit');
const ROLLBACK = CompiledQuery.raw('rollback');

type Work<R> = (db: SqlConnection) => Promise<R>;

/**
 * The store on any SQL database. It migrates the schema first. Kysely builds the queries, and they run on its driver,
 * since its own transactions cannot begin as SQLite's `immediate`.
 */
export async function openSqlStore(engine: SqlEngine): Promise<Store> {
  const builder = new Kysely<Tables>({ dialect: engine.dialect });
  const driver = engine.dialect.createDriver();
  const lines = new TransactionLines();
  let closed = false;

  async function attempt<R>(lock: string | undefined, work: Work<R>, activity: Activity): Promise<R> {
    if (closed) throw new StoreUnavailableError('The store is closed.');
    activity.pending++;
    const connection = await driver.acquireConnection().finally(() => activity.pending--);
    const db = new SqlConnection(connection, builder, activity);
    try {
      await db.execute(lock === undefined ? engine.beginRead : engine.beginWrite);
      if (lock !== undefined && engine.lock) await db.run(engine.lock, { name: stored(lock) });
      const result = await work(db);
      await db.execute(COMMIT);
      return result;
    } catch (error) {
      // If this fails too, the database has ended the transaction itself, and the first error says why.
      await db.execute(ROLLBACK).catch(() => undefined);
      throw error;
    } finally {
      await driver.releaseConnection(connection);
    }
  }

  /** Reads without a lock, and writes with one. Waiting happens here, where it holds no connection. */
  function transaction<R>(lock: string | undefined, work: Work<R>): Promise<R> {
    const line = engine.singleConnection ? '' : lock;
    const run = (activity: Activity) => attempt(lock, work, activity);
    return retryConflicts(engine, RETRY_FOR_MS, () =>
      line === undefined ? run({ steps: 0, pending: 0 }) : lines.run(line, run),
    );
  }

  await driver.init();
  try {
    await migrate(engine);
  } catch (error) {
    await driver.destroy();
    throw error;
  }

  return {
    read: (work) => transaction(undefined, (db) => work(new SqlReader(db))),
    async write(lock, work) {
      const { result, writer } = await transaction(lock, async (db) => {
        const writer = new SqlWriter(db, engine);
        return { result: await work(writer), writer };
      });
      for (const action of writer.committed) action();
      return result;
    },
    close: () =>
      lines.run('', (activity) => {
        closed = true;
        activity.pending++;
        return driver.destroy();
      }),
  };
}
