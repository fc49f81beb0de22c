import { type Collection, lockOf, type Reader, type Writer } from '../ports/store.ts';

const counters: Collection<{ id: string; value: number }> = { name: 'counters' };

/** A counter's value, which starts at 0. */
export async function readCounter(db: Reader, name: string): Promise<number> {
  return (await db.get(counters, name))?.value ?? 0;
}

/** Adds to a counter under its lock, and returns the new value. */
export async function addToCounter(db: Writer, name: string, amount = 1): Promise<number> {
  await db.lock(lockOf(counters, name));
  const value = (await readCounter(db, name)) + amount;
  await db.put(counters, { id: name, value });
  return value;
}
