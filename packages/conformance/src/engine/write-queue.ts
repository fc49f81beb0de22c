import { setTimeout as delay } from 'node:timers/promises';
import pLimit from 'p-limit';

/** A write that takes this long no longer holds up the others. */
const longestHoldMs = 2000;

/**
 * Lets one write go at a time. A server on SQLite fails some of any writes that overlap, and a failure that another
 * scenario set off could be neither told apart nor repeated.
 */
export class WriteQueue {
  readonly #limit = pLimit(1);

  run<T>(write: () => Promise<T>): Promise<T> {
    return new Promise((resolve) => {
      void this.#limit(async () => {
        const [writing, done] = [write(), new AbortController()];
        resolve(writing);
        await Promise.race([writing, delay(longestHoldMs, undefined, done)]).catch(() => {});
        done.abort();
      });
    });
  }
}
