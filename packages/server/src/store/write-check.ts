import { randomBytes } from 'node:crypto';
import { type Collection, lockOf, type Store, StoreUnavailableError } from '@turnwise/domain';

const probes: Collection<{ id: string; filling: string }> = { name: 'write-checks' };
const SMALL_BYTES = 16;
// A full disk often still has room for a small write, in space that the database has taken earlier.
const LARGE_BYTES = 512 * 1024;

export interface CheckedStore extends Store {
  /** Tries a write. Callers at the same time share one. */
  isWritable(): Promise<boolean>;
}

/** After any write has failed, the store counts as writable again only once it has taken a large one. */
export function withWriteCheck(store: Store): CheckedStore {
  let failures = 0;
  let answeredFailures = 0;
  let checking: Promise<boolean> | undefined;

  const write: Store['write'] = (lock, work) =>
    store.write(lock, work).catch((error) => {
      if (error instanceof StoreUnavailableError) failures++;
      throw error;
    });

  function put(bytes: number): Promise<void> {
    // Random, so that it cannot be compressed, and is never skipped as unchanged.
    const record = { id: 'last', filling: randomBytes(bytes).toString('hex') };
    return write(lockOf(probes, record.id), (db) => db.put(probes, record));
  }

  async function check(): Promise<boolean> {
    const known = failures;
    try {
      if (known > answeredFailures) await put(LARGE_BYTES);
      await put(SMALL_BYTES);
      answeredFailures = known;
      return true;
    } catch {
      return false;
    } finally {
      checking = undefined;
    }
  }

  return { ...store, write, isWritable: () => (checking ??= check()) };
}
