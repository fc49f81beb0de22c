import type { RestOfList } from '../http/long-json.ts';
import type {
  Budget,
  Collection,
  Identified,
  MessageLog,
  MessageQuery,
  Placed,
  Reader,
  RecordQuery,
  Store,
} from '../ports/store.ts';

// An ordinary list fits into its first batch, and so is read at one moment. Each later batch is a read of its own,
// so that a slow client holds no transaction open, and is small, so that other callers hardly wait for it.
const FIRST: Budget = { items: 500, size: 1024 * 1024 };
const LATER: Budget = { items: 125, size: 256 * 1024 };

/** A batch of a list that may be of any length, and the way to the next. */
export interface LongList<T> {
  items: T[];
  /** The characters of their stored JSON. */
  size: number;
  next?(db: Reader): Promise<LongList<T>>;
}

const less = (limit: number | undefined, taken: number) => (limit === undefined ? undefined : limit - taken);

export async function listRecords<T extends Identified>(
  db: Reader,
  collection: Collection<T>,
  query: RecordQuery,
): Promise<LongList<T>> {
  const { items, size, next: from } = await db.findBatch(collection, query, query.from ? LATER : FIRST);
  if (!from) return { items, size };
  const rest = { ...query, from, offset: 0, limit: less(query.limit, items.length) };
  return { items, size, next: (db) => listRecords(db, collection, rest) };
}

/** It never grows past the length that the conversation had at its start. */
export async function listMessages<T extends Identified>(
  db: Reader,
  log: MessageLog<T>,
  conversationId: string,
  query: MessageQuery = {},
): Promise<LongList<Placed<T>>> {
  const { items, size, next: from } = await db.messageBatch(log, conversationId, query, query.from ? LATER : FIRST);
  if (!from) return { items, size };
  const { limit = Number.POSITIVE_INFINITY, offset = 0 } = query;
  const most = query.from ? limit : Math.min(limit, (await db.countMessages(log, conversationId)) - offset);
  const rest = { ...query, from, offset: 0, limit: most - items.length };
  return { items, size, next: (db) => listMessages(db, log, conversationId, rest) };
}

/** The records with these ids, in their order, less those that do not exist. */
export async function listByIds<T extends Identified>(
  db: Reader,
  collection: Collection<T>,
  ids: string[],
  start = 0,
): Promise<LongList<T>> {
  const items: T[] = [];
  const end = Math.min(ids.length, start + LATER.items);
  let [at, size] = [start, 0];
  while (at < end && size < LATER.size) {
    const record = await db.get(collection, ids[at++] as string);
    if (!record) continue;
    items.push(record);
    size += JSON.stringify(record).length;
  }
  return at === ids.length ? { items, size } : { items, size, next: (db) => listByIds(db, collection, ids, at) };
}

/** The batches that `next` leads to. Read them outside any transaction. */
export async function* batchesFrom<T>(store: Store, next: LongList<T>['next']): AsyncGenerator<LongList<T>, void> {
  while (next) {
    const batch: LongList<T> = await store.read(next, { background: true });
    next = batch.next;
    yield batch;
  }
}

/** `first`, and the batches after it. Read them outside any transaction. */
export async function* batchesOf<T>(store: Store, first: LongList<T>): AsyncGenerator<LongList<T>, void> {
  yield first;
  yield* batchesFrom(store, first.next);
}

/** A list for a reply: the items for its body, at the path `at`, and the reply's `rest`. */
export function showList<T, Shown>(
  store: Store,
  { items, next }: LongList<T>,
  at: string[],
  show: (items: T[]) => Shown[],
): { items: Shown[]; rest: RestOfList | undefined } {
  async function* batches() {
    for await (const batch of batchesFrom(store, next)) yield show(batch.items);
  }
  return { items: show(items), rest: next && { at, batches: batches() } };
}
