import type {
  Batch,
  Budget,
  Collection,
  Identified,
  MessageBookmark,
  MessageLog,
  MessageQuery,
  MessageRange,
  Page,
  Placed,
  RecordBookmark,
  RecordFilter,
  RecordQuery,
  Writer,
} from '../ports/store.ts';
import { countWithin, rangeAfter, rowsToLookAt, toBatch } from './batch.ts';
import type { MessageRow, MessageTable } from './message-table.ts';
import type { RecordRow, RecordTable } from './record-table.ts';
import type { SharedTables } from './shared-tables.ts';
import type { Activity } from './transaction-lines.ts';

export interface MemoryState {
  readonly records: SharedTables<RecordTable>;
  readonly messages: SharedTables<MessageTable>;
}

const parse = <T>(row: RecordRow): T => JSON.parse(row.json);
const place = <T>({ json, conversationId, position }: MessageRow): Placed<T> =>
  Object.assign(JSON.parse(json), { conversationId, position });

function within<Row extends { json: string }>(rows: Row[], budget: Budget): Row[] {
  const sizes = rows.map(({ json }) => json.length);
  return rows.slice(0, countWithin(sizes, budget));
}

/** One read or transaction on the memory store. It changes the state directly, and remembers how to undo that. */
export class MemorySession implements Writer {
  readonly committed: (() => void)[] = [];
  readonly #undo: (() => void)[] = [];
  readonly #tables: MemoryState;
  readonly #activity: Activity;

  constructor(state: MemoryState, activity: Activity) {
    this.#tables = state;
    this.#activity = activity;
  }

  get #state(): MemoryState {
    this.#activity.steps++;
    return this.#tables;
  }

  rollBack(): void {
    for (const undo of this.#undo.reverse()) undo();
  }

  // Sessions run one at a time, so each holds every lock already.
  async lock(): Promise<void> {}

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }

  async get<T extends Identified>({ name }: Collection<T>, id: string): Promise<T | undefined> {
    const row = this.#state.records.toRead(name).rows.get(id);
    return row && parse<T>(row);
  }

  async all<T extends Identified>({ name }: Collection<T>): Promise<T[]> {
    return [...this.#state.records.toRead(name).rows.values()].sort((a, b) => a.serial - b.serial).map(parse<T>);
  }

  async find<T extends Identified>({ name }: Collection<T>, query: RecordFilter & Page): Promise<T[]> {
    const rows = this.#state.records.toRead(name).find(query);
    return rows.map(parse<T>);
  }

  async findBatch<T extends Identified>(
    { name }: Collection<T>,
    query: RecordQuery,
    budget: Budget,
  ): Promise<Batch<T, RecordBookmark>> {
    const rows = this.#state.records.toRead(name).find({ ...query, limit: rowsToLookAt(query, budget) });
    return toBatch(within(rows, budget), rows.length, parse<T>, ({ rank, serial }) => ({ rank, serial }));
  }

  async count<T extends Identified>({ name }: Collection<T>, filter: RecordFilter): Promise<number> {
    return this.#state.records.toRead(name).count(filter);
  }

  async put<T extends Identified>(collection: Collection<T>, record: T): Promise<void> {
    const table = this.#state.records.toWrite(collection.name);
    this.#setRecord(collection.name, record.id, {
      id: record.id,
      serial: table.rows.get(record.id)?.serial ?? ++table.lastSerial,
      rank: collection.rank?.(record) ?? 0,
      keys: [...new Set(collection.keys?.(record))],
      json: JSON.stringify(record),
    });
  }

  async delete<T extends Identified>({ name }: Collection<T>, id: string): Promise<void> {
    this.#setRecord(name, id, undefined);
  }

  async message<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<Placed<T> | undefined> {
    const row = this.#state.messages.toRead(name).rows.get(id);
    return row && place<T>(row);
  }

  async messages<T extends Identified>(
    { name }: MessageLog<T>,
    conversationId: string,
    range: MessageRange = {},
  ): Promise<Placed<T>[]> {
    const rows = this.#state.messages.toRead(name).range(conversationId, range);
    return rows.map(place<T>);
  }

  async messageBatch<T extends Identified>(
    { name }: MessageLog<T>,
    conversationId: string,
    query: MessageQuery,
    budget: Budget,
  ): Promise<Batch<Placed<T>, MessageBookmark>> {
    const table = this.#state.messages.toRead(name);
    const range = rangeAfter(query, query.from && (table.rows.get(query.from.id) ?? query.from).position);
    const rows = table.range(conversationId, { ...range, limit: rowsToLookAt(query, budget) });
    return toBatch(within(rows, budget), rows.length, place<T>, ({ id, position }) => ({ id, position }));
  }

  async countMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<number> {
    return this.#state.messages.toRead(name).of(conversationId).length;
  }

  async addMessage<T extends Identified>(
    { name, firstPosition }: MessageLog<T>,
    conversationId: string,
    message: T,
    wanted?: number,
  ): Promise<Placed<T>> {
    const table = this.#state.messages.toRead(name);
    if (table.rows.has(message.id)) throw new Error(`The log ${name} already has a message with this id.`);
    const last = table.of(conversationId).at(-1);
    const position = wanted ?? (last ? last.position + 1 : firstPosition);
    const later = table.range(conversationId, { after: position - 1, order: 'descending' });
    if (later.at(-1)?.position === position) {
      for (const row of later) this.#setMessage(name, row.id, { ...row, position: row.position + 1 });
    }
    this.#setMessage(name, message.id, { id: message.id, conversationId, position, json: JSON.stringify(message) });
    return { ...message, conversationId, position };
  }

  async replaceMessage<T extends Identified>({ name }: MessageLog<T>, message: T): Promise<void> {
    const row = this.#state.messages.toRead(name).rows.get(message.id);
    if (row) this.#setMessage(name, row.id, { ...row, json: JSON.stringify(message) });
  }

  async deleteMessage<T extends Identified>({ name }: MessageLog<T>, id: string): Promise<void> {
    this.#setMessage(name, id, undefined);
  }

  async deleteMessages<T extends Identified>({ name }: MessageLog<T>, conversationId: string): Promise<void> {
    const rows = this.#state.messages.toRead(name).of(conversationId);
    for (const row of rows.toReversed()) this.#setMessage(name, row.id, undefined);
  }

  #setRecord(name: string, id: string, row: RecordRow | undefined): void {
    const { records } = this.#state;
    const old = records.toRead(name).rows.get(id);
    this.#undo.push(() => records.toWrite(name).set(id, old));
    records.toWrite(name).set(id, row);
  }

  #setMessage(name: string, id: string, row: MessageRow | undefined): void {
    const { messages } = this.#state;
    const old = messages.toRead(name).rows.get(id);
    this.#undo.push(() => messages.toWrite(name).set(id, old));
    messages.toWrite(name).set(id, row);
  }
}
