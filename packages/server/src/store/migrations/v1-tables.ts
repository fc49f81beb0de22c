import type { SqlEngine } from '../sql-engine.ts';
import type { Builder } from '../statement.ts';
import { nameType, required } from './columns.ts';

export async function createTables({ schema }: Builder, kind: SqlEngine['kind']): Promise<void> {
  const name = nameType(kind);
  const records =
    kind === 'postgres'
      ? schema.createTable('records').addColumn('serial', 'bigint', (it) => it.generatedAlwaysAsIdentity().primaryKey())
      : schema.createTable('records').addColumn('serial', 'integer', (it) => it.primaryKey());
  const steps = [
    schema.createTable('schema_version').addColumn('version', 'integer', required),
    records
      .addColumn('collection', name, required)
      .addColumn('id', name, required)
      .addColumn('listing', 'text', required)
      .addColumn('data', 'text', required),
    schema.createIndex('records_by_id').unique().on('records').columns(['collection', 'id']),
    schema
      .createTable('record_keys')
      .addColumn('collection', name, required)
      .addColumn('key', name, required)
      .addColumn('rank', 'double precision', required)
      .addColumn('serial', 'bigint', required),
    schema
      .createIndex('record_keys_in_order')
      .unique()
      .on('record_keys')
      .columns(['collection', 'key', 'rank', 'serial']),
    schema.createIndex('record_keys_by_record').on('record_keys').column('serial'),
    schema
      .createTable('messages')
      .addColumn('log', name, required)
      .addColumn('id', name, required)
      .addColumn('conversation', name, required)
      .addColumn('position', 'bigint', required)
      .addColumn('data', 'text', required),
    schema.createIndex('messages_by_id').unique().on('messages').columns(['id', 'log']),
    // Not unique: moving messages up would collide with itself, row by row.
    schema.createIndex('messages_in_order').on('messages').columns(['conversation', 'log', 'position']),
    schema
      .createTable('message_counts')
      .addColumn('log', name, required)
      .addColumn('conversation', name, required)
      .addColumn('total', 'bigint', required)
      .addPrimaryKeyConstraint('message_counts_pkey', ['conversation', 'log']),
  ];
  for (const step of steps) await step.execute();
}
