import type { Activity } from '@turnwise/domain';
import type { CompiledQuery, DatabaseConnection } from 'kysely';
import type { Builder, Statement, Values } from './statement.ts';

/** One connection of a Kysely driver, for the length of one transaction. */
export class SqlConnection {
  readonly #connection: DatabaseConnection;
  readonly #builder: Builder;
  readonly #activity: Activity;

  constructor(connection: DatabaseConnection, builder: Builder, activity: Activity) {
    this.#connection = connection;
    this.#builder = builder;
    this.#activity = activity;
  }

  run<Given extends Values, Row>(statement: Statement<Given, Row>, values: NoInfer<Given>): Promise<Row[]> {
    return this.execute(statement(this.#builder, values));
  }

  async execute<Row>(query: CompiledQuery<Row>): Promise<Row[]> {
    this.#activity.pending++;
    try {
      return (await this.#connection.executeQuery<Row>(query)).rows;
    } finally {
      this.#activity.pending--;
      this.#activity.steps++;
    }
  }
}
