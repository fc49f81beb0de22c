import type {
  Collection,
  Identified,
  MessageLog,
  MessageRange,
  Page,
  Placed,
  Reader,
  RecordFilter,
} from '@turnwise/domain';
import { type Kysely, type RawBuilder, sql } from 'kysely';
import type { Tables } from './schema.ts';

type Data = { data: string };
type MessageRow = Pick<Tables['messages'], 'conversation' | 'position' | 'data'>;

/** An id or a key as it is stored. */
export const stored = (text: string): string => JSON.stringify(text);

const parse = <T>({ data }: Data): T => JSON.parse(data);
const place = <T>({ data, conversation, position }: MessageRow): Placed<T> => ({
  ...JSON.parse(data),
  conversationId: JSON.parse(conversation),
  position: Number(position),
});
const direction = ({ order }: Page) => sql.raw(order === 'descending' ? 'desc' : 'asc');
const slice = ({ limit = Number.MAX_SAFE_INTEGER, offset = 0 }: Page) => sql`limit ${limit} offset ${offset}`;

/** The store's reads, on one connection. */
export class SqlReader implements Reader {
  protected readonly db: Kysely<Tables>;

  constructor(db: Kysely<Tables>) {
    this.db = db;
  }

  protected async rows<Row>(query: RawBuilder<Row>): Promise<Row[]> {
    return (await query.execute(this.db)).rows;
  }

  async get<T extends Identified>({ name }: Collection<T>, id: string): Promise<T | undefined> {
    const [row] = await this.rows(
      sql<Data>`select data from records where collection = ${name} and id = ${stored(id)}`,
    );
    return row && parse<T>(row);
  }

  async all<T extends Identified>({ name }: Collection<T>): Promise<T[]> {
    const rows = await this.rows(sql<Data>`select data from records where collection = ${name} order by serial`);
    return rows.map(parse<T>);
  }

  async find<T extends Identified>({ name }: Collection<T>, query: RecordFilter & Page): Promise<T[]> {
    if (query.keys.length === 0) return [];
    const order = direction(query);
    const rows = await this.rows(sql<Data>`
      select data from (${matching(name, query)} order by rank ${order}, serial ${order} ${slice(query)}) page
      join records on records.serial = page.serial order by page.rank ${order}, page.serial ${order}`);
    return rows.map(parse<T>);
  }

  async count<T extends Identified>({ name }: Collection<T>, filter: RecordFilter): Promise<number> {
    return filter.keys.length === 0 ? 0 : this.#count(sql`(${matching(name, filter)}) matches`);
  }

  async message<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<Placed<T> | undefined> {
    const [row] = await this.rows(
      sql<MessageRow>`select conversation, position, data from messages where log = ${name} and id = ${stored(id)}`,
    );
    return row && place<T>(row);
  }

  async messages<T extends Identified>(
    { name }: MessageLog<T>,
    conversationId: string,
    range: MessageRange = {},
  ): Promise<Placed<T>[]> {
    const { after = -(2 ** 53), before = 2 ** 53 } = range;
    const rows = await this.rows(sql<MessageRow>`
      select conversation, position, data from messages
      where log = ${name} and conversation = ${stored(conversationId)} and position > ${after} and position < ${before}
      order by position ${direction(range)} ${slice(range)}`);
    return rows.map(place<T>);
  }

  countMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<number> {
    return this.#count(sql`messages where log = ${name} and conversation = ${stored(conversationId)}`);
  }

  async #count(source: RawBuilder<unknown>): Promise<number> {
    const [row] = await this.rows(sql<{ total: number }>`select count(*) as total from ${source}`);
    return Number(row?.total);
  }
}

function matching(collection: string, { keys, maxRank }: RecordFilter): RawBuilder<unknown> {
  return sql`select ${sql.raw(keys.length > 1 ? 'distinct' : '')} rank, serial from record_keys
    where collection = ${collection} and key in (${sql.join(keys.map(stored))})
    ${maxRank === undefined ? sql`` : sql`and rank <= ${maxRank}`}`;
}
