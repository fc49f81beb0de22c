import pg from 'pg';
import { onTestFinished, type TestContext } from 'vitest';

const cluster = process.env.TURNWISE_TEST_POSTGRES;
const NO_CLUSTER = 'TURNWISE_TEST_POSTGRES is not set. Run: scripts/with-postgres.sh npm test';
let told = false;

/** Skips a test where there is no PostgreSQL, and says so. */
export function needsPostgres({ skip, task }: Pick<TestContext, 'skip' | 'task'>): void {
  if (cluster) return;
  if (!told) process.stderr.write(`Skipping the PostgreSQL tests of ${task.file.name}: ${NO_CLUSTER}\n`);
  told = true;
  skip(NO_CLUSTER);
}

export async function queryPostgres(url: string, statement: string): Promise<any[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(statement)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of an empty database, which is dropped when the test ends. */
export async function freshPostgres(options = ''): Promise<string> {
  const name = `turnwise_${crypto.randomUUID().replaceAll('-', '')}`;
  await queryPostgres(cluster!, `create database ${name} ${options}`);
  onTestFinished(async () => void (await queryPostgres(cluster!, `drop database ${name} with (force)`)));
  return Object.assign(new URL(cluster!), { pathname: `/${name}` }).href;
}
