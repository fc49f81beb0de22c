import { type RawBuilder, sql } from 'kysely';
import type { SqlEngine } from '../sql-engine.ts';
import type { Builder } from '../statement.ts';
import { nameType, required } from './columns.ts';

// The lists that are shown with a total. Others are counted when asked, so that writers of jobs share no counter.
const COUNTED = ['soat/conversations', 'velents/tickets', 'domus/conversations'];

/** Triggers keep the totals, so they stay right while a process of version 1 is still writing. */
export async function keepCounts(db: Builder, kind: SqlEngine['kind']): Promise<void> {
  await db.schema
    .createTable('record_counts')
    .addColumn('collection', nameType(kind), required)
    .addColumn('key', nameType(kind), required)
    .addColumn('total', 'bigint', required)
    .addPrimaryKeyConstraint('record_counts_pkey', ['collection', 'key'])
    .execute();

  const up = sql`
    insert into record_counts (collection, key, total) values (new.collection, new.key, 1)
    on conflict (collection, key) do update set total = record_counts.total + 1;`;
  const down = sql`
    update record_counts set total = total - 1 where collection = old.collection and key = old.key;
    delete from record_counts where collection = old.collection and key = old.key and total = 0;`;
  await createTrigger(db, kind, 'insert', up);
  await createTrigger(db, kind, 'delete', down);

  const totals = db
    .selectFrom('record_keys')
    .select((eb) => ['collection', 'key', eb.fn.countAll().as('total')])
    .where('collection', 'in', COUNTED)
    .groupBy(['collection', 'key']);
  await db.insertInto('record_counts').columns(['collection', 'key', 'total']).expression(totals).execute();
  // Version 1 left one of these behind for each webhook outbox that it had emptied.
  await db.deleteFrom('message_counts').where('total', '=', 0).execute();
}

/** Kysely has no builder for triggers. */
async function createTrigger(
  db: Builder,
  kind: SqlEngine['kind'],
  event: 'insert' | 'delete',
  body: RawBuilder<unknown>,
) {
  const name = sql.id(`record_counts_on_${event}`);
  const collection = sql.raw(event === 'insert' ? 'new.collection' : 'old.collection');
  const head = sql`
    create trigger ${name} after ${sql.raw(event)} on record_keys
    for each row when (${collection} in (${sql.join(COUNTED.map((counted) => sql.lit(counted)))}))`;
  if (kind === 'sqlite') return void (await sql`${head} begin ${body} end`.execute(db));
  await sql`create function ${name}() returns trigger language plpgsql as $$ begin ${body} return null; end $$`.execute(
    db,
  );
  await sql`${head} execute function ${name}()`.execute(db);
}
