import { type Clock, deadline } from '../ports/clock.ts';
import type { Reader, Store, Writer } from '../ports/store.ts';
import type { Ports } from '../services.ts';

const POLL_MS = 250;

// Watchers in the process that made a change hear of it here, with no timer. Those in other processes poll.
const watchers = new WeakMap<Store, Map<string, Set<() => void>>>();

/** Makes those who watch `topic` look again once this transaction has committed. */
export function announce(db: Writer, store: Store, topic: string): void {
  db.afterCommit(() => {
    for (const wake of watchers.get(store)?.get(topic) ?? []) wake();
  });
}

/** Resolves to the first thing that `look` finds in the store, or rejects with the signal's reason. */
export async function watch<T>(
  { store, clock }: Pick<Ports, 'store' | 'clock'>,
  topic: string,
  look: (db: Reader) => Promise<T | undefined>,
  signal: AbortSignal,
): Promise<T> {
  let resume = () => {};
  const wake = () => resume();
  const unsubscribe = subscribe(store, topic, wake);
  signal.addEventListener('abort', wake);
  try {
    for (;;) {
      signal.throwIfAborted();
      // Made before the look, so that a change during it is not missed.
      const woken = new Promise<void>((resolve) => {
        resume = resolve;
      });
      const found = await store.read(look);
      if (found !== undefined) return found;
      const cancel = clock.after(POLL_MS, wake);
      await woken;
      cancel();
    }
  } finally {
    signal.removeEventListener('abort', wake);
    unsubscribe();
  }
}

/** The result of `wait`, or nothing if that takes longer than `ms`. */
export async function atMost<T>(
  { clock, signal }: { clock: Clock; signal: AbortSignal },
  ms: number,
  wait: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  const over = new Error('The wait is over.');
  const limit = deadline(clock, ms, () => over, signal);
  try {
    return await wait(limit.signal);
  } catch (error) {
    if (error === over) return undefined;
    throw error;
  } finally {
    limit.end();
  }
}

function subscribe(store: Store, topic: string, wake: () => void): () => void {
  const topics = watchers.get(store) ?? new Map<string, Set<() => void>>();
  const wakes = topics.get(topic) ?? new Set();
  watchers.set(store, topics.set(topic, wakes.add(wake)));
  return () => {
    wakes.delete(wake);
    if (wakes.size === 0) topics.delete(topic);
  };
}
