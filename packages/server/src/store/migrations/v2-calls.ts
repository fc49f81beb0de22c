import { countWithin } from '@turnwise/domain';
import { sql } from 'kysely';
import type { Builder } from '../statement.ts';
import { stored } from '../stored-name.ts';

const CALLS = 'velents/calls';
const STEP = { items: 500, size: 8_000_000 };

/** A Velents call as version 1 stored it. */
interface Call {
  state: string;
  createdAt: number;
  history: { timestamp: string }[];
  webhook?: { id: string };
}

/** Lists each stored call under its webhook, and a finished one by its end, so that it can be pruned. */
export async function listCalls(db: Builder): Promise<void> {
  let lastId = '';
  for (;;) {
    const following = db.selectFrom('records').where('collection', '=', CALLS).where('id', '>', lastId).orderBy('id');
    const measured = await following.select(sql<number>`octet_length(data)`.as('size')).limit(STEP.items).execute();
    const sizes = measured.map(({ size }) => size);
    const rows = await following.select(['id', 'serial', 'data']).limit(countWithin(sizes, STEP)).execute();
    const last = rows.at(-1);
    if (!last) return;
    lastId = last.id;
    const listings = rows.map(({ serial, data }) => ({ serial, ...listingOf(JSON.parse(data)) }));
    await store(
      db,
      listings.filter(({ keys }) => keys.length > 0),
    );
  }
}

function listingOf({ state, createdAt, history, webhook }: Call): { rank: number; keys: string[] } {
  const keys = webhook ? [`webhook/${webhook.id}`] : [];
  if (state !== 'ended') return { rank: 0, keys };
  return { rank: Date.parse(history.at(-1)?.timestamp ?? '') || createdAt, keys: [...keys, 'ended'] };
}

async function store(db: Builder, listings: { serial: number; rank: number; keys: string[] }[]): Promise<void> {
  if (listings.length === 0) return;
  const cases = listings.map(({ serial, rank, keys }) => sql`when ${serial} then ${JSON.stringify([rank, keys])}`);
  const serials = listings.map(({ serial }) => serial);
  await db
    .updateTable('records')
    .set({ listing: sql`case serial ${sql.join(cases, sql` `)} end` })
    .where('serial', 'in', serials)
    .execute();
  const entries = listings.flatMap(({ serial, rank, keys }) =>
    keys.map((key) => ({ collection: CALLS, key: stored(key), rank, serial })),
  );
  await db.insertInto('record_keys').values(entries).execute();
}
