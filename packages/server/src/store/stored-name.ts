import { createHash } from 'node:crypto';

// An entry of a PostgreSQL index holds about 2,700 bytes, and a character takes up to three.
const MAX_LENGTH = 600;

/** An id, a key or a lock as the database knows it. */
export function stored(text: string): string {
  const json = JSON.stringify(text);
  return json.length <= MAX_LENGTH ? json : createHash('sha256').update(json).digest('hex');
}
