/** What a test has planned under each key: things for one use, in order, ahead of one for all further uses. */
export class Plans<T> {
  readonly #once = new Map<string, T[]>();
  readonly #always = new Map<string, T>();

  once(key: string, plan: T): void {
    this.#once.set(key, [...(this.#once.get(key) ?? []), plan]);
  }

  /** Returns a function that withdraws the plan. */
  always(key: string, plan: T): () => void {
    this.#always.set(key, plan);
    return () => {
      if (this.#always.get(key) === plan) this.#always.delete(key);
    };
  }

  take(key: string): T | undefined {
    return this.#once.get(key)?.shift() ?? this.#always.get(key);
  }

  /** The plans for one use that nothing has taken. */
  waiting(): T[] {
    return [...this.#once.values()].flat();
  }
}
