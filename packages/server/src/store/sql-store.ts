import { setTimeout as delay } from 'node:timers/promises';
import { Lines, type Store, StoreUnavailableError } from '@turnwise/domain';
import { migrate } from './schema.ts';
import { createCompiler, SqlConnection } from './sql-connection.ts';
import type { SqlEngine } from './sql-engine.ts';
import { SqlReader } from './sql-reader.ts';
import { SqlWriter } from './sql-writer.ts';
import { stored } from './stored-name.ts';

const RETRY_FOR_MS = 3000;
const MAX_PAUSE_MS = 20;

type Work<R> = (db: SqlConnection) => Promise<R>;

/** The store on any SQL database. It migrates the schema first. */
export async function openSqlStore(engine: SqlEngine): Promise<Store> {
  const driver = engine.dialect.createDriver();
  const compile = createCompiler(engine.dialect);
  const lines = new Lines();
  let closed = false;

  async function attempt<R>(lock: string | undefined, work: Work<R>): Promise<R> {
    if (closed) throw new StoreUnavailableError('The store is closed.');
    const connection = await driver.acquireConnection();
    const db = new SqlConnection(connection, compile);
    try {
      await (lock === undefined ? engine.beginRead(db) : engine.beginWrite(db));
      if (lock !== undefined) await engine.lock(db, stored(lock));
      const result = await work(db);
      await db.query`commit`;
      return result;
    } catch (error) {
      // If this fails too, the database has ended the transaction itself, and the first error says why.
      await db.query`rollback`.catch(() => undefined);
      throw error;
    } finally {
      await driver.releaseConnection(connection);
    }
  }

  /** Reads without a lock, and writes with one. Waiting happens here, where it holds no connection. */
  async function transaction<R>(lock: string | undefined, work: Work<R>): Promise<R> {
    const line = engine.singleConnection ? '' : lock;
    let giveUpAt: number | undefined;
    for (;;) {
      try {
        return await (line === undefined ? attempt(lock, work) : lines.run(line, () => attempt(lock, work)));
      } catch (cause) {
        const fault = engine.diagnose(cause);
        if (!fault) throw cause;
        giveUpAt ??= Date.now() + RETRY_FOR_MS;
        if (fault === 'away' || Date.now() > giveUpAt) {
          throw new StoreUnavailableError(`The database is unavailable: ${(cause as Error).message}`, { cause });
        }
        await delay(Math.random() * MAX_PAUSE_MS);
      }
    }
  }

  await driver.init();
  try {
    await transaction('schema', (db) => migrate(db, engine.columns));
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
      lines.run('', () => {
        closed = true;
        return driver.destroy();
      }),
  };
}
