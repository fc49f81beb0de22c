import type { Page, RecordFilter } from '../ports/store.ts';
import { firstIndex, pageOf } from './sorted.ts';

export interface RecordRow {
  readonly id: string;
  readonly serial: number;
  readonly rank: number;
  readonly keys: readonly string[];
  readonly json: string;
}

const compare = (a: RecordRow, b: RecordRow): number => a.rank - b.rank || a.serial - b.serial;
const placeOf = (rows: RecordRow[], row: RecordRow): number => firstIndex(rows, (other) => compare(other, row) >= 0);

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

  find(query: RecordFilter & Page): RecordRow[] {
    const { rows, end } = this.#matching(query);
    return pageOf(rows, 0, end, query);
  }

  count(filter: RecordFilter): number {
    return this.#matching(filter).end;
  }

  #matching({ keys, maxRank = Number.POSITIVE_INFINITY }: RecordFilter): { rows: RecordRow[]; end: number } {
    const lists = keys.map((key) => this.#byKey.get(key) ?? []);
    const rows = lists.length > 1 ? [...new Set(lists.flat())].sort(compare) : (lists[0] ?? []);
    return { rows, end: firstIndex(rows, (row) => row.rank > maxRank) };
  }

  #unlist(row: RecordRow): void {
    for (const key of row.keys) {
      const rows = this.#byKey.get(key) ?? [];
      rows.splice(placeOf(rows, row), 1);
      if (rows.length === 0) this.#byKey.delete(key);
    }
  }
}
