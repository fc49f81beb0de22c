import type { Collection, Identified, MessageLog, Placed, Writer } from '@turnwise/domain';
import * as messages from './message-queries.ts';
import * as records from './record-queries.ts';
import type { SqlConnection } from './sql-connection.ts';
import type { SqlEngine } from './sql-engine.ts';
import { SqlReader } from './sql-reader.ts';
import { stored } from './stored-name.ts';

/** The store's writes, in one open transaction. */
export class SqlWriter extends SqlReader implements Writer {
  readonly committed: (() => void)[] = [];
  readonly #engine: SqlEngine;

  constructor(db: SqlConnection, engine: SqlEngine) {
    super(db);
    this.#engine = engine;
  }

  async lock(name: string): Promise<void> {
    if (this.#engine.lock) await this.db.run(this.#engine.lock, { name: stored(name) });
  }

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }

  async put<T extends Identified>(collection: Collection<T>, record: T): Promise<void> {
    const { name } = collection;
    const keys = [...new Set(collection.keys?.(record))];
    const rank = collection.rank?.(record) ?? 0;
    // `listing` remembers how the record is listed, so most updates leave record_keys alone.
    const listing = keys.length === 0 ? '' : JSON.stringify([rank, keys]);
    const values = { collection: name, id: stored(record.id), data: JSON.stringify(record) };
    const [row] = await this.db.run(records.putRecord, values);
    if (!row || row.listing === listing) return;
    await this.db.run(records.setListing, { serial: row.serial, listing });
    await this.#relist(name, row, rank, keys);
  }

  async delete<T extends Identified>({ name }: Collection<T>, id: string): Promise<void> {
    const [row] = await this.db.run(records.deleteRecord, { collection: name, id: stored(id) });
    if (row) await this.#relist(name, row, 0, []);
  }

  async addMessage<T extends Identified>(
    { name: log, firstPosition }: MessageLog<T>,
    conversationId: string,
    message: T,
    wanted?: number,
  ): Promise<Placed<T>> {
    const conversation = JSON.stringify(conversationId);
    if (wanted !== undefined) await this.#makeRoom(log, conversation, wanted);
    const position = wanted ?? (await this.#nextPosition(log, conversation)) ?? firstPosition;
    const data = JSON.stringify(message);
    await this.db.run(messages.insertMessage, { log, id: stored(message.id), conversation, position, data });
    await this.db.run(messages.countUp, { log, conversation });
    return { ...message, conversationId, position };
  }

  async replaceMessage<T extends Identified>({ name: log }: MessageLog<T>, message: T): Promise<void> {
    await this.db.run(messages.replaceMessage, { log, id: stored(message.id), data: JSON.stringify(message) });
  }

  async deleteMessage<T extends Identified>({ name: log }: MessageLog<T>, id: string): Promise<void> {
    const [row] = await this.db.run(messages.deleteMessage, { log, id: stored(id) });
    if (!row) return;
    const within = { log, conversation: row.conversation };
    const [left] = await this.db.run(messages.countDown, within);
    if (Number(left?.total) === 0) await this.db.run(messages.deleteCount, within);
  }

  async deleteMessages<T extends Identified>({ name: log }: MessageLog<T>, conversationId: string): Promise<void> {
    const within = { log, conversation: JSON.stringify(conversationId) };
    await this.db.run(messages.deleteMessages, within);
    await this.db.run(messages.deleteCount, within);
  }

  /** Touches only the keys that change, in the collection's order, since each takes the lock on its key's count. */
  async #relist(collection: string, old: { serial: number; listing: string }, rank: number, keys: string[]) {
    const { serial } = old;
    const [oldRank, oldKeys]: [number, string[]] = old.listing === '' ? [rank, []] : JSON.parse(old.listing);
    const added = new Set(keys);
    for (const key of oldKeys) {
      if (added.delete(key)) continue;
      await this.db.run(records.removeKey, { collection, key: stored(key), rank: oldRank, serial });
    }
    if (rank !== oldRank && added.size < keys.length) await this.db.run(records.setRank, { serial, rank });
    for (const key of added) await this.db.run(records.addKey, { collection, key: stored(key), rank, serial });
  }

  async #nextPosition(log: string, conversation: string): Promise<number | undefined> {
    const [last] = await this.db.run(messages.lastPosition, { log, conversation });
    return last && Number(last.position) + 1;
  }

  async #makeRoom(log: string, conversation: string, position: number): Promise<void> {
    const at = { log, conversation, position };
    if ((await this.db.run(messages.holderOf, at)).length > 0) await this.db.run(messages.moveUpFrom, at);
  }
}
