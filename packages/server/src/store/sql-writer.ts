import type { Collection, Identified, MessageLog, Placed, Writer } from '@turnwise/domain';
import { type Kysely, sql } from 'kysely';
import type { SqlEngine, Tables } from './schema.ts';
import { SqlReader, stored } from './sql-reader.ts';

type Serial = { serial: number };

/** The store's writes, in one open transaction. */
export class SqlWriter extends SqlReader implements Writer {
  readonly committed: (() => void)[] = [];
  readonly #engine: SqlEngine;

  constructor(db: Kysely<Tables>, engine: SqlEngine) {
    super(db);
    this.#engine = engine;
  }

  lock(name: string): Promise<void> {
    return this.#engine.lock(this.db, stored(name));
  }

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }

  async put<T extends Identified>(collection: Collection<T>, record: T): Promise<void> {
    const { name } = collection;
    const keys = [...new Set(collection.keys?.(record))];
    const rank = collection.rank?.(record) ?? 0;
    // `listing` remembers how the record is listed, so most updates leave record_keys alone.
    const listing = JSON.stringify([rank, keys]);
    const [row] = await this.rows(sql<Serial & { listing: string }>`
      insert into records (collection, id, listing, data)
      values (${name}, ${stored(record.id)}, '', ${JSON.stringify(record)})
      on conflict (collection, id) do update set data = excluded.data returning serial, listing`);
    if (!row || row.listing === listing) return;

    await this.rows(sql`update records set listing = ${listing} where serial = ${row.serial}`);
    if (row.listing !== '') await this.rows(sql`delete from record_keys where serial = ${row.serial}`);
    for (const key of keys) {
      await this.rows(sql`
        insert into record_keys (collection, key, rank, serial) values (${name}, ${stored(key)}, ${rank}, ${row.serial})`);
    }
  }

  async delete<T extends Identified>({ name }: Collection<T>, id: string): Promise<void> {
    const [row] = await this.rows(
      sql<Serial>`delete from records where collection = ${name} and id = ${stored(id)} returning serial`,
    );
    if (row) await this.rows(sql`delete from record_keys where serial = ${row.serial}`);
  }

  async addMessage<T extends Identified>(
    log: MessageLog<T>,
    conversationId: string,
    message: T,
    wanted?: number,
  ): Promise<Placed<T>> {
    const conversation = stored(conversationId);
    const within = sql`log = ${log.name} and conversation = ${conversation}`;
    let position = wanted;
    if (position === undefined) {
      const [last] = await this.rows(
        sql<{ position: number }>`select position from messages where ${within} order by position desc limit 1`,
      );
      position = last ? Number(last.position) + 1 : log.firstPosition;
    } else if ((await this.rows(sql`select 1 from messages where ${within} and position = ${position}`)).length > 0) {
      await this.rows(sql`update messages set position = position + 1 where ${within} and position >= ${position}`);
    }
    await this.rows(sql`
      insert into messages (log, id, conversation, position, data)
      values (${log.name}, ${stored(message.id)}, ${conversation}, ${position}, ${JSON.stringify(message)})`);
    return { ...message, conversationId, position };
  }

  async replaceMessage<T extends Identified>({ name }: MessageLog<T>, message: T): Promise<void> {
    await this.rows(
      sql`update messages set data = ${JSON.stringify(message)} where log = ${name} and id = ${stored(message.id)}`,
    );
  }

  async deleteMessage<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<void> {
    await this.rows(sql`delete from messages where log = ${name} and id = ${stored(id)}`);
  }

  async deleteMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<void> {
    await this.rows(sql`delete from messages where log = ${name} and conversation = ${stored(conversationId)}`);
  }
}
