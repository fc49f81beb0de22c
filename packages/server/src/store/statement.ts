import type { Compilable, CompiledQuery, Kysely } from 'kysely';
import type { Tables } from './tables.ts';

export type Builder = Kysely<Tables>;
export type Values = Record<string, string | number>;

/** A query with named values. Building and compiling cost more than SQLite takes to answer, so they happen once. */
export type Statement<Given extends Values, Row> = (builder: Builder, values: Given) => CompiledQuery<Row>;

/** Stands for a value while a query is built. Kysely takes it for a parameter like any other. */
class Placeholder {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

const placeholders = new Proxy({}, { get: (_target, name) => new Placeholder(String(name)) });

/** `build` gets placeholders, so it may only pass its values on to the builder, and never look at them. */
export function statement<Given extends Values, Row>(
  build: (db: Builder, values: Given) => Compilable<Row>,
): Statement<Given, Row> {
  const compiled = new WeakMap<Builder, CompiledQuery<Row>>();
  return (builder, values) => {
    let query = compiled.get(builder);
    if (!query) {
      query = build(builder, placeholders as Given).compile();
      compiled.set(builder, query);
    }
    const parameters = query.parameters.map((value) => (value instanceof Placeholder ? values[value.name] : value));
    return { sql: query.sql, query: query.query, queryId: query.queryId, parameters };
  };
}

/** A family of statements, of which each is made when its shape is first asked for. */
export function byShape<Shape extends (string | number | boolean)[], Made>(
  make: (...shape: Shape) => Made,
): (...shape: Shape) => Made {
  const made = new Map<string, Made>();
  return (...shape) => {
    const name = shape.join();
    if (!made.has(name)) made.set(name, make(...shape));
    return made.get(name) as Made;
  };
}
