import { type ExpressionBuilder, type SelectQueryBuilder, sql } from 'kysely';
import { type Builder, byShape, statement } from './statement.ts';
import type { Tables } from './tables.ts';

type Named = { collection: string; id: string };
type Keyed = { collection: string; key: string };
type Listed = Keyed & { rank: number; serial: number };

/** The keys are `key0`, `key1` and so on. Both bounds are exclusive. */
export type Matching = {
  collection: string;
  lowRank: number;
  lowSerial: number;
  highRank: number;
  highSerial: number;
  [key: `key${number}`]: string;
};
/** `reach` is `offset` plus `limit`. A record of more than `largest` bytes comes without its JSON. */
export type Paged = Matching & { limit: number; offset: number; reach: number; largest: number };

type Entries = SelectQueryBuilder<Tables, never, { rank: number; serial: number }>;

// SQLite joins at most 500 queries into one.
const MAX_MERGED_KEYS = 200;

const keysOf = (values: Matching, count: number): string[] =>
  Array.from({ length: count }, (_, index) => values[`key${index}`] as string);

const place = (eb: ExpressionBuilder<Tables, 'record_keys'>) => eb.refTuple('rank', 'serial');

const entries = (db: Builder, values: Matching, keys: string[]) =>
  db
    .selectFrom('record_keys')
    .select(['rank', 'serial'])
    .$if(keys.length > 1, (query) => query.distinct())
    .where('collection', '=', values.collection)
    .where('key', 'in', keys)
    .where((eb) => eb(place(eb), '>', eb.tuple(values.lowRank, values.lowSerial)))
    .where((eb) => eb(place(eb), '<', eb.tuple(values.highRank, values.highSerial)));

/** Only the start of each key's list can be on the page, so no more of it is read. */
function candidates(db: Builder, values: Paged, keys: string[], order: 'asc' | 'desc'): Entries {
  if (keys.length === 1 || keys.length > MAX_MERGED_KEYS) return entries(db, values, keys);
  const starts = keys.map((key): Entries => {
    const start = entries(db, values, [key]).orderBy('rank', order).orderBy('serial', order).limit(values.reach);
    return db.selectFrom(start.as('start')).select(['rank', 'serial']);
  });
  return starts.reduce((merged, start) => merged.union(start));
}

export const recordPage = byShape((keys: number, order: 'asc' | 'desc') =>
  statement((db, values: Paged) => {
    const page = db
      .selectFrom(candidates(db, values, keysOf(values, keys), order).as('candidates'))
      .select(['rank', 'serial'])
      .orderBy('rank', order)
      .orderBy('serial', order)
      .limit(values.limit)
      .offset(values.offset);
    const size = sql<number>`octet_length(data)`;
    return db
      .selectFrom(page.as('page'))
      .leftJoin('records', 'records.serial', 'page.serial')
      .select(['page.rank', 'page.serial', size.as('size')])
      .select((eb) => eb.case().when(size, '<=', values.largest).then(eb.ref('data')).end().as('json'))
      .orderBy('page.rank', order)
      .orderBy('page.serial', order);
  }),
);

export const countMatches = byShape((keys: number) =>
  statement((db, values: Matching) =>
    db.selectFrom(entries(db, values, keysOf(values, keys)).as('matches')).select((eb) => eb.fn.countAll().as('total')),
  ),
);

export const keptCount = statement((db, { collection, key }: Keyed) =>
  db.selectFrom('record_counts').select('total').where('collection', '=', collection).where('key', '=', key),
);

export const getRecord = statement((db, { collection, id }: Named) =>
  db.selectFrom('records').select('data as json').where('collection', '=', collection).where('id', '=', id),
);

export const allRecords = statement((db, { collection }: { collection: string }) =>
  db.selectFrom('records').select(['serial', 'data as json']).where('collection', '=', collection),
);

/** A new record has no listing yet, and one that is replaced keeps its own. */
export const putRecord = statement((db, { collection, id, data }: Named & { data: string }) =>
  db
    .insertInto('records')
    .values({ collection, id, listing: '', data })
    .onConflict((on) => on.columns(['collection', 'id']).doUpdateSet((eb) => ({ data: eb.ref('excluded.data') })))
    .returning(['serial', 'listing']),
);

export const deleteRecord = statement((db, { collection, id }: Named) =>
  db.deleteFrom('records').where('collection', '=', collection).where('id', '=', id).returning(['serial', 'listing']),
);

export const setListing = statement((db, { serial, listing }: { serial: number; listing: string }) =>
  db.updateTable('records').set({ listing }).where('serial', '=', serial),
);

export const addKey = statement((db, { collection, key, rank, serial }: Listed) =>
  db.insertInto('record_keys').values({ collection, key, rank, serial }),
);

export const removeKey = statement((db, { collection, key, rank, serial }: Listed) =>
  db.deleteFrom('record_keys').where((eb) => eb.and({ collection, key, rank, serial })),
);

export const setRank = statement((db, { serial, rank }: { serial: number; rank: number }) =>
  db.updateTable('record_keys').set({ rank }).where('serial', '=', serial),
);
