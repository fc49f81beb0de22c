import { setImmediate as nextTurn } from 'node:timers/promises';
import { Lines, type Store } from '@turnwise/domain';

const SLICE_MS = 2;

/**
 * Memory and SQLite answer without waiting for I/O, so a job that goes from one transaction to the next would keep
 * every request out. Once the event loop has been held for a slice, new work waits until sockets have been served.
 */
export function yielding(store: Store): Store {
  let slice: { endsAt: number; next: Promise<void> } | undefined;

  function inTurn<R>(work: () => Promise<R>): Promise<R> {
    const now = performance.now();
    slice ??= {
      endsAt: now + SLICE_MS,
      next: nextTurn().then(() => {
        slice = undefined;
      }),
    };
    return now < slice.endsAt ? work() : slice.next.then(() => inTurn(work));
  }

  return {
    // A background read has had its own wait, and must not use up the slice of the requests that follow it.
    read: (work, options) => (options?.background ? store.read(work) : inTurn(() => store.read(work))),
    write: (lock, work) => inTurn(() => store.write(lock, work)),
    close: () => inTurn(() => store.close()),
  };
}

/**
 * Background reads run one at a time, each after sockets have been served. However many long answers are under way,
 * they then hold one connection, and a request waits for one batch at most.
 */
export function withBackgroundLine(store: Store): Store {
  const lines = new Lines();
  return {
    ...store,
    read: (work, options) =>
      options?.background ? lines.run('', () => nextTurn().then(() => store.read(work, options))) : store.read(work),
  };
}
