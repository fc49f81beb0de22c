const MAX_WEIGHT = 32 * 1024 * 1024;

/** What has arrived, in order, with a way to wait for more. Past its memory limit it forgets the oldest. */
export class Arrivals<T> {
  readonly entries: T[] = [];
  readonly #weights: number[] = [];
  readonly #waiters = new Set<() => void>();
  readonly #closed: AbortSignal;
  #weight = 0;

  constructor(closed: AbortSignal) {
    this.#closed = closed;
  }

  add(entry: T, weight: number): void {
    this.entries.push(entry);
    this.#weights.push(weight);
    this.#weight += weight;
    while (this.#weight > MAX_WEIGHT) {
      this.entries.shift();
      this.#weight -= this.#weights.shift() ?? 0;
    }
    this.changed();
  }

  changed(): void {
    for (const wake of this.#waiters) wake();
  }

  /** True as soon as `predicate` holds. False after `ms`, or when the listener closes. */
  readonly until = async (predicate: (entries: T[]) => unknown, ms: number): Promise<boolean> => {
    const deadline = performance.now() + ms;
    while (!predicate(this.entries)) {
      const left = deadline - performance.now();
      if (left <= 0 || this.#closed.aborted) return false;
      await this.#nextChange(left);
    }
    return true;
  };

  #nextChange(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.#waiters.delete(wake);
        this.#closed.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      this.#waiters.add(wake);
      this.#closed.addEventListener('abort', wake);
    });
  }
}
