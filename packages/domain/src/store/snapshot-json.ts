import type { MemorySnapshot } from './memory-store.ts';
import { type MessageRow, MessageTable } from './message-table.ts';
import { type RecordRow, RecordTable } from './record-table.ts';
import { SharedTables } from './shared-tables.ts';

const VERSION = 1;

/** A memory store's contents as plain JSON: the rows of each collection and of each message log, by its name. */
export interface SnapshotJson {
  version: number;
  records: Record<string, RecordRow[]>;
  messages: Record<string, MessageRow[]>;
}

export function snapshotToJson({ records, messages }: MemorySnapshot): SnapshotJson {
  return { version: VERSION, records: rowsByTable(records), messages: rowsByTable(messages) };
}

/** Throws a `TypeError` for anything that `snapshotToJson` did not make. */
export function snapshotFromJson(json: unknown): MemorySnapshot {
  if (!isObject(json) || typeof json.version !== 'number') throw new TypeError('The stored data has no version.');
  if (json.version !== VERSION) {
    throw new TypeError(`The stored data has version ${json.version}, and this Turnwise reads version ${VERSION}.`);
  }
  const records = new SharedTables(new RecordTable());
  for (const [name, rows] of tablesIn(json.records, 'records', isRecordRow)) {
    const table = records.toWrite(name);
    for (const row of rows) {
      table.set(row.id, { ...row, keys: [...row.keys] });
      table.lastSerial = Math.max(table.lastSerial, row.serial);
    }
  }
  const messages = new SharedTables(new MessageTable());
  for (const [name, rows] of tablesIn(json.messages, 'messages', isMessageRow)) {
    const table = messages.toWrite(name);
    for (const row of rows) table.set(row.id, { ...row });
  }
  return { records, messages };
}

/** The rows are copies, so that changing the JSON cannot change the store. */
function rowsByTable<Row>(tables: { entries(): Iterable<[string, { rows: Map<string, Row> }]> }) {
  const copies = [...tables.entries()].map(([name, { rows }]) => [name, [...rows.values()]]);
  return JSON.parse(JSON.stringify(Object.fromEntries(copies))) as Record<string, Row[]>;
}

function tablesIn<Row>(tables: unknown, kind: string, isRow: (row: unknown) => row is Row): [string, Row[]][] {
  if (!isObject(tables)) throw new TypeError(`The stored data has no "${kind}".`);
  return Object.entries(tables).map(([name, rows]) => {
    if (Array.isArray(rows) && rows.every(isRow)) return [name, rows];
    throw new TypeError(`The stored ${kind} of "${name}" are damaged.`);
  });
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isText = (value: unknown): value is string => typeof value === 'string';

function holdsObject(json: unknown): boolean {
  try {
    return isText(json) && isObject(JSON.parse(json));
  } catch {
    return false;
  }
}

function isRecordRow(row: unknown): row is RecordRow {
  if (!isObject(row) || !isText(row.id) || !holdsObject(row.json)) return false;
  const hasKeys = Array.isArray(row.keys) && row.keys.every(isText);
  return hasKeys && Number.isInteger(row.serial) && Number.isFinite(row.rank);
}

function isMessageRow(row: unknown): row is MessageRow {
  if (!isObject(row) || !isText(row.id) || !holdsObject(row.json)) return false;
  return isText(row.conversationId) && Number.isInteger(row.position);
}
