import type { Store } from '../ports/store.ts';
import { MemorySession, type MemoryState } from './memory-session.ts';
import { MessageTable } from './message-table.ts';
import { RecordTable } from './record-table.ts';
import { SharedTables } from './shared-tables.ts';
import { TransactionLines } from './transaction-lines.ts';

/** The contents of a memory store at one moment. It can be restored any number of times. */
export type MemorySnapshot = MemoryState;

export interface MemoryStore extends Store {
  /** Costs the same whatever is stored. Take it between transactions. */
  snapshot(): MemorySnapshot;
  /** Without a snapshot, empties the store. Work that was asked for earlier no longer shows. */
  restore(snapshot?: MemorySnapshot): void;
}

const fork = ({ records, messages }: MemoryState): MemoryState => ({
  records: records.fork(),
  messages: messages.fork(),
});
const empty = (): MemoryState => ({
  records: new SharedTables(new RecordTable()),
  messages: new SharedTables(new MessageTable()),
});

/** A store in this process's memory. No work of its own waits for a timer. */
export function createMemoryStore(): MemoryStore {
  let state = empty();
  const lines = new TransactionLines();

  function run<R>(work: (session: MemorySession) => Promise<R>): Promise<R> {
    const asked = state;
    return lines.run('', async (activity) => {
      const session = new MemorySession(asked, activity);
      let value: R;
      try {
        value = await work(session);
      } catch (error) {
        session.rollBack();
        throw error;
      }
      for (const action of session.committed) action();
      return value;
    });
  }

  return {
    read: run,
    write: (_lock, work) => run(work),
    close: () => run(async () => {}),
    snapshot: () => fork(state),
    restore(snapshot) {
      state = snapshot ? fork(snapshot) : empty();
    },
  };
}
