import { StoreUnavailableError } from '@turnwise/domain';
import type { PostgresPool, PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { Watchdog } from './watchdog.ts';

const CONNECTIONS = 10;
const PROBE_MS = 2000;
// For a database that answers new connections, but not this one. The watchdog notices all else much sooner.
const LAST_RESORT_MS = 30_000;

const unavailable = (cause: unknown) =>
  new StoreUnavailableError(`The database is unavailable: ${(cause as Error).message}`, { cause });

/** A pg pool in which every way of losing the database is a prompt `StoreUnavailableError`. */
export function createPool(connectionString: string): PostgresPool {
  const settings = { connectionString, fallback_application_name: 'turnwise', keepAlive: true };
  const pool = new pg.Pool({
    ...settings,
    max: CONNECTIONS,
    connectionTimeoutMillis: LAST_RESORT_MS,
    query_timeout: LAST_RESORT_MS,
  });
  // A broken connection fails its next query, or leaves the pool. Unheard, its error would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const watchdog = new Watchdog(() => answers(settings));

  return {
    async connect() {
      let connecting: Promise<pg.PoolClient> | undefined;
      try {
        return guarded(await watchdog.guard(() => (connecting = pool.connect())), watchdog);
      } catch (cause) {
        connecting?.then((client) => client.release(), ignore);
        throw unavailable(cause);
      }
    },
    async end() {
      const ended = pool.end();
      // A silent database would never confirm that its connections are closed.
      await watchdog.guard(() => ended).catch(ignore);
      watchdog.stop();
    },
  };
}

function guarded(client: pg.PoolClient, watchdog: Watchdog): PostgresPoolClient {
  let lost: StoreUnavailableError | undefined;
  const query = async (text: string, values: unknown[]) => {
    if (lost) throw lost;
    try {
      return await watchdog.guard(() => client.query(text, values));
    } catch (error) {
      if (error instanceof pg.DatabaseError && error.severity !== 'FATAL') throw error;
      lost = unavailable(error);
      throw lost;
    }
  };
  // Kysely's type also has a form with a cursor, which the store never uses.
  return { query: query as unknown as PostgresPoolClient['query'], release: () => client.release(lost) };
}

/** Whether the database responds to a new connection. A refusal, such as "too many clients", is a response. */
async function answers(settings: pg.ClientConfig): Promise<boolean> {
  const client = new pg.Client({ ...settings, connectionTimeoutMillis: PROBE_MS }).on('error', ignore);
  try {
    await client.connect();
    client.end().catch(ignore);
    return true;
  } catch (error) {
    return error instanceof pg.DatabaseError;
  }
}

function ignore(): void {}
