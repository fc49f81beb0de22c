/** A stream that sends nothing until the test says so. Each method waits for the request, if it has yet to come. */
export interface HeldStream<Event> {
  /** Sends one event, and resolves to it. After the last, it resolves to `undefined`. */
  next(): Promise<Event | undefined>;
  /** Sends all the rest, and resolves to them. */
  finish(): Promise<Event[]>;
  /** Breaks the connection. */
  drop(): Promise<void>;
}

export interface Order {
  drop: boolean;
  /** Reports the event that was sent, if any. */
  done(event?: unknown): void;
}

/** Carries a test's orders to the stream that it holds. */
export class StreamGate {
  readonly #orders: Order[] = [];
  #wake = () => {};
  #isClosed = false;

  readonly controls: HeldStream<unknown> = {
    next: () => this.#order(false),
    drop: async () => void (await this.#order(true)),
    finish: async () => {
      const events: unknown[] = [];
      for (let event = await this.#order(false); event !== undefined; event = await this.#order(false)) {
        events.push(event);
      }
      return events;
    },
  };

  /** Waits for an order. Resolves to none once the gate is closed. */
  async take(): Promise<Order | undefined> {
    while (this.#orders.length === 0 && !this.#isClosed) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#orders.shift();
  }

  close(): void {
    this.#isClosed = true;
    for (const order of this.#orders.splice(0)) order.done();
    this.#wake();
  }

  #order(drop: boolean): Promise<unknown> {
    if (this.#isClosed) return Promise.resolve();
    return new Promise((done) => {
      this.#orders.push({ drop, done });
      this.#wake();
    });
  }
}
