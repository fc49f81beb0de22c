import { type CompiledQuery, createQueryId, type DatabaseConnection, type Dialect, type RawBuilder, sql } from 'kysely';

/** A parameter, or a fragment made with Kysely's `sql`. */
type Value = string | number | RawBuilder<unknown>;

export type Compile = (strings: TemplateStringsArray, values: Value[]) => CompiledQuery;

/** Compiling costs more than SQLite takes to answer, so a statement that has only parameters is compiled once. */
export function createCompiler(dialect: Dialect): Compile {
  const compiler = dialect.createQueryCompiler();
  const compiled = new WeakMap<TemplateStringsArray, CompiledQuery>();
  return (strings, values) => {
    const known = compiled.get(strings);
    if (known) return { ...known, parameters: values };
    const query = compiler.compileQuery(sql(strings, ...values).toOperationNode(), createQueryId());
    if (values.every((value) => typeof value !== 'object')) compiled.set(strings, { ...query, parameters: [] });
    return query;
  };
}

/** One connection of a Kysely driver. */
export class SqlConnection {
  readonly #connection: DatabaseConnection;
  readonly #compile: Compile;

  constructor(connection: DatabaseConnection, compile: Compile) {
    this.#connection = connection;
    this.#compile = compile;
  }

  /** A template tag that runs a statement. A driver may return a big integer as a string. */
  async query<Row>(strings: TemplateStringsArray, ...values: Value[]): Promise<Row[]> {
    return (await this.#connection.executeQuery<Row>(this.#compile(strings, values))).rows;
  }
}
