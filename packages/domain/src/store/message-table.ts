import type { MessageRange } from '../ports/store.ts';
import { firstIndex, pageOf } from './sorted.ts';

export interface MessageRow {
  readonly id: string;
  readonly conversationId: string;
  readonly position: number;
  readonly json: string;
}

const placeOf = (rows: readonly MessageRow[], position: number): number =>
  firstIndex(rows, (row) => row.position >= position);

/** One message log in memory, with a list in position order for each conversation. */
export class MessageTable {
  rows = new Map<string, MessageRow>();
  #byConversation = new Map<string, MessageRow[]>();

  copy(): MessageTable {
    const table = new MessageTable();
    table.rows = new Map(this.rows);
    for (const [id, rows] of this.#byConversation) table.#byConversation.set(id, rows.slice());
    return table;
  }

  /** Sets or, with `undefined`, removes a row. No other row may hold its position. */
  set(id: string, row: MessageRow | undefined): void {
    const old = this.rows.get(id);
    const rows = this.#listOf(row ?? old);
    if (
      old &&
      row &&
      placeOf(rows, row.position) === placeOf(rows, old.position) + Number(row.position > old.position)
    ) {
      // It keeps its place in the list, so moving many messages up stays linear.
      rows[placeOf(rows, old.position)] = row;
    } else {
      if (old) rows.splice(placeOf(rows, old.position), 1);
      if (row) rows.splice(placeOf(rows, row.position), 0, row);
    }
    if (row) this.rows.set(id, row);
    else this.rows.delete(id);
    if (old && rows.length === 0) this.#byConversation.delete(old.conversationId);
  }

  of(conversationId: string): readonly MessageRow[] {
    return this.#byConversation.get(conversationId) ?? [];
  }

  range(conversationId: string, range: MessageRange): MessageRow[] {
    const rows = this.of(conversationId);
    const { after = Number.NEGATIVE_INFINITY, before = Number.POSITIVE_INFINITY } = range;
    return pageOf(rows, placeOf(rows, after + 1), placeOf(rows, before), range);
  }

  #listOf(row: MessageRow | undefined): MessageRow[] {
    if (!row) return [];
    const rows = this.#byConversation.get(row.conversationId) ?? [];
    this.#byConversation.set(row.conversationId, rows);
    return rows;
  }
}
