/** Named tables that are shared with snapshots, and copied on the first write after one. */
export class SharedTables<Table extends { copy(): Table }> {
  readonly #empty: Table;
  readonly #tables: Map<string, Table>;
  readonly #own = new Set<string>();

  constructor(empty: Table, tables = new Map<string, Table>()) {
    this.#empty = empty;
    this.#tables = tables;
  }

  toRead(name: string): Table {
    return this.#tables.get(name) ?? this.#empty;
  }

  entries(): Iterable<[string, Table]> {
    return this.#tables.entries();
  }

  toWrite(name: string): Table {
    if (!this.#own.has(name)) {
      this.#tables.set(name, this.toRead(name).copy());
      this.#own.add(name);
    }
    return this.toRead(name);
  }

  /** An independent twin. The cost is the number of tables, whatever they hold. */
  fork(): SharedTables<Table> {
    this.#own.clear();
    return new SharedTables(this.#empty, new Map(this.#tables));
  }
}
