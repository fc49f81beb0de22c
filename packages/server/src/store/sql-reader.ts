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
import { type RawBuilder, sql } from 'kysely';
import type { SqlConnection } from './sql-connection.ts';
import { stored } from './stored-name.ts';

type Data = { data: string };
type Total = { total: number };
type MessageRow = Data & { position: number };

const NO_LIMIT = Number.MAX_SAFE_INTEGER;

const parse = <T>({ data }: Data): T => JSON.parse(data);
const place = <T>({ data, position }: MessageRow, conversationId: string): Placed<T> =>
  Object.assign(JSON.parse(data), { conversationId, position: Number(position) });

/** The store's reads, on one connection. */
export class SqlReader implements Reader {
  protected readonly db: SqlConnection;

  constructor(db: SqlConnection) {
    this.db = db;
  }

  async get<T extends Identified>({ name }: Collection<T>, id: string): Promise<T | undefined> {
    const [row] = await this.db.query<Data>`select data from records where collection = ${name} and id = ${stored(id)}`;
    return row && parse<T>(row);
  }

  async all<T extends Identified>({ name }: Collection<T>): Promise<T[]> {
    const rows = await this.db.query<Data>`select data from records where collection = ${name} order by serial`;
    return rows.map(parse<T>);
  }

  async find<T extends Identified>({ name }: Collection<T>, query: RecordFilter & Page): Promise<T[]> {
    if (query.keys.length === 0) return [];
    const { limit = NO_LIMIT, offset = 0 } = query;
    const order = sql.raw(query.order === 'descending' ? 'desc' : 'asc');
    const rows = await this.db.query<Data>`
      select (select data from records where records.serial = page.serial) as data
      from (${matching(name, query)} order by rank ${order}, serial ${order} limit ${limit} offset ${offset}) page
      order by rank ${order}, serial ${order}`;
    return rows.map(parse<T>);
  }

  async count<T extends Identified>({ name }: Collection<T>, filter: RecordFilter): Promise<number> {
    if (filter.keys.length === 0) return 0;
    const [row] = await this.db.query<Total>`select count(*) as total from (${matching(name, filter)}) matches`;
    return Number(row?.total);
  }

  async message<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<Placed<T> | undefined> {
    const [row] = await this.db.query<MessageRow & { conversation: string }>`
      select conversation, position, data from messages where log = ${name} and id = ${stored(id)}`;
    return row && place<T>(row, JSON.parse(row.conversation));
  }

  async messages<T extends Identified>(
    { name }: MessageLog<T>,
    conversationId: string,
    { after = -(2 ** 53), before = 2 ** 53, limit = NO_LIMIT, offset = 0, order }: MessageRange = {},
  ): Promise<Placed<T>[]> {
    const conversation = JSON.stringify(conversationId);
    const rows =
      order === 'descending'
        ? await this.db.query<MessageRow>`
            select position, data from messages
            where log = ${name} and conversation = ${conversation} and position > ${after} and position < ${before}
            order by position desc limit ${limit} offset ${offset}`
        : await this.db.query<MessageRow>`
            select position, data from messages
            where log = ${name} and conversation = ${conversation} and position > ${after} and position < ${before}
            order by position limit ${limit} offset ${offset}`;
    return rows.map((row) => place<T>(row, conversationId));
  }

  async countMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<number> {
    const [row] = await this.db.query<Total>`
      select total from message_counts where log = ${name} and conversation = ${JSON.stringify(conversationId)}`;
    return Number(row?.total ?? 0);
  }
}

function matching(collection: string, { keys, maxRank }: RecordFilter): RawBuilder<unknown> {
  return sql`select ${sql.raw(keys.length > 1 ? 'distinct' : '')} rank, serial from record_keys
    where collection = ${collection} and key in (${sql.join(keys.map(stored))})
    ${maxRank === undefined ? sql`` : sql`and rank <= ${maxRank}`}`;
}
