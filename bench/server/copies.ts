import type { Database } from './databases.ts';

// A list gets its first item through the API. The rest are copies made in SQL, since so many requests would take
// many minutes. A copy's id ends in its number, which keeps the id's format.

const MESSAGES_PER_STATEMENT = 2000;
// Each changes its list's total, which PostgreSQL does ever more slowly within one transaction.
const RECORDS_PER_STATEMENT = 250;
const BYTES_PER_STATEMENT = 40_000_000;

const numbers = (from: number, to: number): string =>
  `with recursive copies (n) as (select ${from} union all select n + 1 from copies where n + 1 < ${to})`;

/** An expression for a column's text, with the copy's id in place of the original's. */
const renamed = (column: string, id: string): string =>
  `replace(${column}, '${id}', '${id.slice(0, -8)}' || substr(cast(100000000 + n as text), 2))`;

/** Copies a conversation's only message until it has `length` of them. */
export async function copyMessage({ query }: Database, conversationId: string, length: number): Promise<void> {
  const conversation = `conversation = '"${conversationId}"'`;
  const [first] = await query(`select id, octet_length(data) as size from messages where ${conversation}`);
  if (!first) throw new Error(`The conversation ${conversationId} has no message to copy.`);
  const id = JSON.parse(String(first.id));
  const step = Math.min(MESSAGES_PER_STATEMENT, Math.ceil(BYTES_PER_STATEMENT / Number(first.size)));
  for (let from = 1; from < length; from += step) {
    await query(`
      ${numbers(from, Math.min(from + step, length))}
      insert into messages (log, id, conversation, position, data)
      select log, ${renamed('id', id)}, conversation, position + n, ${renamed('data', id)}
      from copies, messages where id = '"${id}"'`);
  }
  await query(`update message_counts set total = ${length} where ${conversation}`);
}

/** Copies a record, with its keys, until there are `length` of it. */
export async function copyRecord({ query }: Database, collection: string, id: string, length: number): Promise<void> {
  const [first] = await query(`select serial from records where collection = '${collection}' and id = '"${id}"'`);
  if (!first) throw new Error(`There is no record ${id} in ${collection} to copy.`);
  for (let from = 1; from < length; from += RECORDS_PER_STATEMENT) {
    const [last] = await query('select max(serial) as serial from records');
    await query(`
      ${numbers(from, Math.min(from + RECORDS_PER_STATEMENT, length))}
      insert into records (collection, id, listing, data)
      select collection, ${renamed('id', id)}, listing, ${renamed('data', id)}
      from copies, records where serial = ${first.serial}`);
    await query(`
      insert into record_keys (collection, key, rank, serial)
      select k.collection, k.key, k.rank, r.serial from record_keys k, records r
      where k.serial = ${first.serial} and r.serial > ${last?.serial}`);
  }
}
