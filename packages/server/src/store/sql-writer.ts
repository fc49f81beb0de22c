import type { Collection, Identified, MessageLog, Placed, Writer } from '@turnwise/domain';
import type { SqlConnection } from './sql-connection.ts';
import type { SqlEngine } from './sql-engine.ts';
import { SqlReader } from './sql-reader.ts';
import { stored } from './stored-name.ts';

type Serial = { serial: number };

/** The store's writes, in one open transaction. */
export class SqlWriter extends SqlReader implements Writer {
  readonly committed: (() => void)[] = [];
  readonly #engine: SqlEngine;

  constructor(db: SqlConnection, engine: SqlEngine) {
    super(db);
    this.#engine = engine;
  }

  async lock(name: string): Promise<void> {
    await this.#engine.lock(this.db, stored(name));
  }

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }

  async put<T extends Identified>(collection: Collection<T>, record: T): Promise<void> {
    const { db } = this;
    const { name } = collection;
    const keys = [...new Set(collection.keys?.(record))];
    const rank = collection.rank?.(record) ?? 0;
    // `listing` remembers how the record is listed, so most updates leave record_keys alone.
    const listing = keys.length === 0 ? '' : JSON.stringify([rank, keys]);
    const [row] = await db.query<Serial & { listing: string }>`
      insert into records (collection, id, listing, data)
      values (${name}, ${stored(record.id)}, '', ${JSON.stringify(record)})
      on conflict (collection, id) do update set data = excluded.data returning serial, listing`;
    if (!row || row.listing === listing) return;

    await db.query`update records set listing = ${listing} where serial = ${row.serial}`;
    if (row.listing !== '') await db.query`delete from record_keys where serial = ${row.serial}`;
    for (const key of keys) {
      await db.query`
        insert into record_keys (collection, key, rank, serial) values (${name}, ${stored(key)}, ${rank}, ${row.serial})`;
    }
  }

  async delete<T extends Identified>({ name }: Collection<T>, id: string): Promise<void> {
    const [row] = await this.db.query<Serial>`
      delete from records where collection = ${name} and id = ${stored(id)} returning serial`;
    if (row) await this.db.query`delete from record_keys where serial = ${row.serial}`;
  }

  async addMessage<T extends Identified>(
    log: MessageLog<T>,
    conversationId: string,
    message: T,
    wanted?: number,
  ): Promise<Placed<T>> {
    const conversation = JSON.stringify(conversationId);
    if (wanted !== undefined) await this.#makeRoom(log.name, conversation, wanted);
    const position = wanted ?? (await this.#nextPosition(log.name, conversation)) ?? log.firstPosition;
    await this.db.query`
      insert into messages (log, id, conversation, position, data)
      values (${log.name}, ${stored(message.id)}, ${conversation}, ${position}, ${JSON.stringify(message)})`;
    await this.#count(log.name, conversation, 1);
    return { ...message, conversationId, position };
  }

  async replaceMessage<T extends Identified>({ name }: MessageLog<T>, message: T): Promise<void> {
    await this.db.query`
      update messages set data = ${JSON.stringify(message)} where log = ${name} and id = ${stored(message.id)}`;
  }

  async deleteMessage<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<void> {
    const [row] = await this.db.query<{ conversation: string }>`
      delete from messages where log = ${name} and id = ${stored(id)} returning conversation`;
    if (row) await this.#count(name, row.conversation, -1);
  }

  async deleteMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<void> {
    const conversation = JSON.stringify(conversationId);
    await this.db.query`delete from messages where log = ${name} and conversation = ${conversation}`;
    await this.db.query`delete from message_counts where log = ${name} and conversation = ${conversation}`;
  }

  async #nextPosition(log: string, conversation: string): Promise<number | undefined> {
    const [last] = await this.db.query<{ position: number }>`
      select position from messages where log = ${log} and conversation = ${conversation}
      order by position desc limit 1`;
    return last && Number(last.position) + 1;
  }

  async #makeRoom(log: string, conversation: string, position: number): Promise<void> {
    const taken = await this.db.query`
      select 1 from messages where log = ${log} and conversation = ${conversation} and position = ${position}`;
    if (taken.length === 0) return;
    await this.db.query`
      update messages set position = position + 1
      where log = ${log} and conversation = ${conversation} and position >= ${position}`;
  }

  async #count(log: string, conversation: string, change: number): Promise<void> {
    await this.db.query`
      insert into message_counts (log, conversation, total) values (${log}, ${conversation}, ${change})
      on conflict (conversation, log) do update set total = message_counts.total + excluded.total`;
  }
}
