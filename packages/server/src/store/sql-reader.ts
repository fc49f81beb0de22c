import {
  type Batch,
  type Budget,
  type Collection,
  countWithin,
  type Identified,
  type MessageBookmark,
  type MessageLog,
  type MessageQuery,
  type MessageRange,
  type Page,
  type Placed,
  type Reader,
  type RecordBookmark,
  type RecordFilter,
  type RecordQuery,
  rangeAfter,
  rowsToLookAt,
  toBatch,
} from '@turnwise/domain';
import { getCount, getMessage, messagePage, positionOf } from './message-queries.ts';
import { allRecords, countMatches, getRecord, keptCount, type Matching, recordPage } from './record-queries.ts';
import type { SqlConnection } from './sql-connection.ts';
import { stored } from './stored-name.ts';

type Json = { json: string };
type Sized = { size: number; json: string | null };
type Loaded<Row> = Row & Json;

const NO_LIMIT = Number.MAX_SAFE_INTEGER;
const ANY_SIZE = 2 ** 31 - 1;
// Rows up to this size come along with the first look at a batch, so an ordinary page takes one query.
const SMALL_BYTES = 4096;

const parse = <T>({ json }: Json): T => JSON.parse(json);
const place = <T>({ json, position }: Json & { position: number }, conversationId: string): Placed<T> =>
  Object.assign(JSON.parse(json), { conversationId, position: Number(position) });
const direction = ({ order }: Page) => (order === 'descending' ? 'desc' : 'asc');

/** The store's reads, on one connection. */
export class SqlReader implements Reader {
  protected readonly db: SqlConnection;

  constructor(db: SqlConnection) {
    this.db = db;
  }

  async get<T extends Identified>({ name }: Collection<T>, id: string): Promise<T | undefined> {
    const [row] = await this.db.run(getRecord, { collection: name, id: stored(id) });
    return row && parse<T>(row);
  }

  async all<T extends Identified>({ name }: Collection<T>): Promise<T[]> {
    const rows = await this.db.run(allRecords, { collection: name });
    return rows.sort((a, b) => a.serial - b.serial).map(parse<T>);
  }

  async find<T extends Identified>({ name }: Collection<T>, query: RecordFilter & Page): Promise<T[]> {
    const rows = await this.#records(name, query, query.limit ?? NO_LIMIT, ANY_SIZE);
    return (rows as Json[]).map(parse<T>);
  }

  async findBatch<T extends Identified>(
    { name }: Collection<T>,
    query: RecordQuery,
    budget: Budget,
  ): Promise<Batch<T, RecordBookmark>> {
    const { taken, found } = await within(query, budget, (limit, largest) =>
      this.#records(name, query, limit, largest),
    );
    return toBatch(taken, found, parse<T>, ({ rank, serial }) => ({ rank, serial: Number(serial) }));
  }

  async count<T extends Identified>({ name }: Collection<T>, { keys, maxRank }: RecordFilter): Promise<number> {
    const [key] = keys;
    if (key === undefined) return 0;
    if (keys.length === 1 && maxRank === undefined) {
      const [kept] = await this.db.run(keptCount, { collection: name, key: stored(key) });
      if (kept) return Number(kept.total);
    }
    const [counted] = await this.db.run(countMatches(keys.length), matching(name, { keys, maxRank }));
    return Number(counted?.total);
  }

  async message<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<Placed<T> | undefined> {
    const [row] = await this.db.run(getMessage, { log: name, id: stored(id) });
    return row && place<T>(row, JSON.parse(row.conversation));
  }

  async messages<T extends Identified>(
    { name }: MessageLog<T>,
    conversationId: string,
    range: MessageRange = {},
  ): Promise<Placed<T>[]> {
    const rows = await this.#messages(name, conversationId, range, range.limit ?? NO_LIMIT, ANY_SIZE);
    return rows.map((row) => place<T>(row as Loaded<typeof row>, conversationId));
  }

  async messageBatch<T extends Identified>(
    { name }: MessageLog<T>,
    conversationId: string,
    query: MessageQuery,
    budget: Budget,
  ): Promise<Batch<Placed<T>, MessageBookmark>> {
    const { from } = query;
    const [moved] = from ? await this.db.run(positionOf, { log: name, id: stored(from.id) }) : [];
    const range = rangeAfter(query, from && Number((moved ?? from).position));
    const { taken, found } = await within(query, budget, (limit, largest) =>
      this.#messages(name, conversationId, range, limit, largest),
    );
    const toItem = (row: (typeof taken)[number]) => place<T>(row, conversationId);
    return toBatch(taken, found, toItem, (_row, { id, position }) => ({ id, position }));
  }

  async countMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<number> {
    const [row] = await this.db.run(getCount, { log: name, conversation: JSON.stringify(conversationId) });
    return Number(row?.total ?? 0);
  }

  async #records(collection: string, query: RecordQuery, limit: number, largest: number) {
    const { keys, offset = 0 } = query;
    if (keys.length === 0) return [];
    const page = { limit, offset, reach: Math.min(offset + limit, NO_LIMIT), largest };
    return this.db.run(recordPage(keys.length, direction(query)), Object.assign(matching(collection, query), page));
  }

  #messages(log: string, conversationId: string, range: MessageRange, limit: number, largest: number) {
    const { after = -(2 ** 53), before = 2 ** 53, offset = 0 } = range;
    const values = { log, conversation: JSON.stringify(conversationId), after, before, limit, offset, largest };
    return this.db.run(messagePage(direction(range)), values);
  }
}

/** Looks at the rows' sizes first, so that a large row is loaded only if it belongs to the batch. */
async function within<Row extends Sized>(
  page: Page,
  budget: Budget,
  select: (limit: number, largest: number) => Promise<Row[]>,
): Promise<{ taken: Loaded<Row>[]; found: number }> {
  const rows = await select(rowsToLookAt(page, budget), SMALL_BYTES);
  const sizes = rows.map(({ size }) => size);
  const fitting = rows.slice(0, countWithin(sizes, budget));
  const taken = fitting.every(({ json }) => json !== null) ? fitting : await select(fitting.length, ANY_SIZE);
  // In a write on PostgreSQL, others may have deleted the rows between the two queries.
  return { taken: taken as Loaded<Row>[], found: taken.length < fitting.length ? taken.length : rows.length };
}

function matching(collection: string, { keys, maxRank = Number.MAX_VALUE, from, order }: RecordQuery): Matching {
  const low = (order !== 'descending' && from) || { rank: -Number.MAX_VALUE, serial: 0 };
  const high = (order === 'descending' && from) || { rank: maxRank, serial: NO_LIMIT };
  const values: Matching = {
    collection,
    lowRank: low.rank,
    lowSerial: low.serial,
    highRank: high.rank,
    highSerial: high.serial,
  };
  for (const [index, key] of keys.entries()) values[`key${index}`] = stored(key);
  return values;
}
