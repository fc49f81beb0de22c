import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';

export type Kind = 'SQLite' | 'PostgreSQL';

/** An empty database for one server, with a connection of the benchmark's own. */
export interface Database {
  /** For `--db`. */
  name: string;
  query(statement: string): Promise<Record<string, unknown>[]>;
  drop(): Promise<void>;
}

// biome-ignore lint/suspicious/noUndeclaredEnvVars: no turbo task runs a benchmark
const cluster = process.env.TURNWISE_TEST_POSTGRES;

/** The kinds that can be measured here. */
export function kinds(): Kind[] {
  if (cluster) return ['SQLite', 'PostgreSQL'];
  console.log('PostgreSQL is left out. To measure it too, run this through scripts/with-postgres.sh.');
  return ['SQLite'];
}

export const freshDatabase = async (kind: Kind): Promise<Database> => (kind === 'SQLite' ? sqlite() : postgres());

function sqlite(): Database {
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-bench-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  const name = join(folder, 'bench.db');
  let connection: Sqlite.Database | undefined;
  return {
    name,
    async query(statement) {
      connection ??= new Sqlite(name);
      const prepared = connection.prepare<[], Record<string, unknown>>(statement);
      if (prepared.reader) return prepared.all();
      prepared.run();
      return [];
    },
    async drop() {
      connection?.close();
      process.off('exit', remove);
      remove();
    },
  };
}

async function postgres(): Promise<Database> {
  const own = `turnwise_${randomUUID().replaceAll('-', '')}`;
  const name = Object.assign(new URL(String(cluster)), { pathname: `/${own}` }).href;
  const [admin, client] = [new pg.Client(cluster), new pg.Client(name)];
  await admin.connect();
  await admin.query(`create database ${own}`);
  await client.connect();
  return {
    name,
    query: async (statement) => (await client.query(statement)).rows,
    async drop() {
      await client.end();
      await admin.query(`drop database ${own} with (force)`);
      await admin.end();
    },
  };
}
