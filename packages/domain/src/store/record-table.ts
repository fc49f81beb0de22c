import type { RecordBookmark, RecordFilter, RecordQuery } from '../ports/store.ts';
import { firstIndex, pageOf } from './sorted.ts';

export interface RecordRow {
  readonly id: string;
  readonly serial: number;
  readonly rank: number;
  readonly keys: readonly string[];
  readonly json: string;
}

const compare = (a: RecordBookmark, b: RecordBookmark): number => a.rank - b.rank || a.serial - b.serial;
const placeOf = (rows: RecordRow[], row: RecordBookmark): number =>
  firstIndex(rows, (other) => compare(other, row) >= 0);
const endOf = (rows: RecordRow[], { maxRank = Number.POSITIVE_INFINITY }: RecordFilter): number =>
  firstIndex(rows, (row) => row.rank > maxRank);

/** One collection in memory, with a sorted list of rows for each key. */
export class RecordTable {
  rows = new Map<string, RecordRow>();
  lastSerial = 0;
  #byKey = new Map<string, RecordRow[]>();

  copy(): RecordTable {
    const table = new RecordTable();
    table.rows = new Map(this.rows);
    table.lastSerial = this.lastSerial;
    for (const [key, rows] of this.#byKey) table.#byKey.set(key, rows.slice());
    return table;
  }

  /** Sets or, with `undefined`, removes a row. */
  set(id: string, row: RecordRow | undefined): void {
    const old = this.rows.get(id);
    if (old) this.#unlist(old);
    if (!row) return void this.rows.delete(id);
    this.rows.set(id, row);
    for (const key of row.keys) {
      const rows = this.#byKey.get(key);
      if (rows) rows.splice(placeOf(rows, row), 0, row);
      else this.#byKey.set(key, [row]);
    }
  }

  find(query: RecordQuery): RecordRow[] {
    const { keys, limit = Number.POSITIVE_INFINITY, offset = 0 } = query;
    if (keys.length === 1) return this.#pageUnder(keys[0] as string, query);
    // No key's list can give the page more than its own start.
    const starts = keys.flatMap((key) => this.#pageUnder(key, { ...query, offset: 0, limit: offset + limit }));
    const rows = [...new Set(starts)].sort(compare);
    return pageOf(rows, 0, rows.length, query);
  }

  count(filter: RecordFilter): number {
    const { keys, maxRank } = filter;
    if (keys.length !== 1) return this.find({ keys, maxRank }).length;
    return endOf(this.#byKey.get(keys[0] as string) ?? [], filter);
  }

  #pageUnder(key: string, query: RecordQuery): RecordRow[] {
    const rows = this.#byKey.get(key) ?? [];
    const { from } = query;
    const end = endOf(rows, query);
    if (!from) return pageOf(rows, 0, end, query);
    if (query.order === 'descending') return pageOf(rows, 0, Math.min(end, placeOf(rows, from)), query);
    const start = firstIndex(rows, (row) => compare(row, from) > 0);
    return pageOf(rows, start, end, query);
  }

  #unlist(row: RecordRow): void {
    for (const key of row.keys) {
      const rows = this.#byKey.get(key) ?? [];
      rows.splice(placeOf(rows, row), 1);
      if (rows.length === 0) this.#byKey.delete(key);
    }
  }
}
