import type { Exchange } from './exchange.ts';

export interface Aside<T> {
  value: T;
  exchanges: Exchange[];
}

/** The exchanges that a finding would show if a check failed now. */
export class Trail {
  /** How many requests the trial has sent. */
  sent = 0;
  /** How many have been shown, its own or not. */
  cited = 0;
  readonly #frames: Exchange[][] = [[]];
  #bursts = 0;

  add(exchange: Exchange): void {
    this.sent++;
    this.cite([exchange]);
  }

  /** Shows exchanges that were made aside. */
  cite(exchanges: Exchange[]): void {
    this.cited += exchanges.length;
    this.#frames.at(-1)?.push(...exchanges);
  }

  /** Runs a part whose exchanges show in its own findings, and in later ones only if they are cited. */
  async aside<T>(run: () => Promise<T>): Promise<Aside<T>> {
    const exchanges: Exchange[] = [];
    this.#frames.push(exchanges);
    try {
      return { value: await run(), exchanges };
    } finally {
      this.#frames.pop();
    }
  }

  /** Marks the exchanges that `run` makes as having been in flight together. */
  async burst<T>(run: () => Promise<T>): Promise<T> {
    const { value, exchanges } = await this.aside(run);
    this.#bursts++;
    for (const exchange of exchanges) exchange.burst = this.#bursts;
    this.cite(exchanges);
    return value;
  }

  shown(): Exchange[] {
    return [...new Set(this.#frames.flat())].sort((a, b) => a.startedAt - b.startedAt);
  }
}
