import { type Clock, systemClock } from '@turnwise/domain';

// A longer timeout would fire at once.
const LONGEST_MS = 2 ** 31 - 1;

/** A clock whose timers can all be cancelled, so that none outlives its test. */
export class Timers implements Clock {
  readonly now: () => number;
  readonly #pending = new Set<() => void>();
  #isClosed = false;

  constructor(now: () => number) {
    this.now = now;
  }

  after(ms: number, action: () => void): () => void {
    if (this.#isClosed || ms > LONGEST_MS) return () => {};
    const cancel = () => {
      this.#pending.delete(cancel);
      clear();
    };
    const clear = systemClock.after(ms, () => {
      this.#pending.delete(cancel);
      action();
    });
    this.#pending.add(cancel);
    return cancel;
  }

  close(): void {
    this.#isClosed = true;
    for (const cancel of this.#pending) cancel();
  }
}
